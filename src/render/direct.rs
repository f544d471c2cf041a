//! A source's direct sound: its colour, its occlusion, and its own way to the output.

use super::clusters::Clusters;
use super::colours::Colours;
use super::groups::Buses;
use super::occlusion::{Occlusion, OcclusionFilter};
use super::spatializer::Spatializer;
use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::shelves::Shelves;
use crate::dsp::smoothing::{Ramp, Smoother, Transition};
use crate::prepare::{Panner, RenderFormat};
use crate::propagation::{DirectPath, Timing};

/// A source's signal at the listener, and its way from there to the output channels.
pub struct DirectSound {
    latency_frames: usize,
    /// The signal after its occlusion and its shelves.
    history: History,
    neutrality: Smoother<f32>,
    steadiness: Smoother<f32>,
    /// At 1 it plays all beams of the rooms' direct sounds, and at 0 only the main one.
    focus: Smoother<f32>,
    focused: Ramp,
    /// The gains on the signal with the rooms' colours, without them, on both, and on the signal
    /// that no room changes.
    coloured: Ramp,
    neutral: Ramp,
    whole: Ramp,
    steady: Ramp,
    occlusion: OcclusionFilter,
    /// For what walls and corners do to it.
    shelves: Shelves,
    pub spatializer: Spatializer,
}

/// What the game wants of a direct sound, besides its path.
#[derive(Clone, Copy)]
pub struct DirectTargets {
    pub gain: f32,
    pub occlusion: Occlusion,
    pub is_neutral: bool,
    /// The share of what the microphone smeared over other directions that takes its own path.
    pub focus: f32,
    /// Whether it keeps its level and its colour from room to room.
    pub is_steady: bool,
}

impl DirectSound {
    pub fn new(format: &RenderFormat, panner: &Panner) -> Self {
        Self {
            latency_frames: format.latency_frames(),
            history: History::new(Colours::reach(format)),
            neutrality: Smoother::default(),
            steadiness: Smoother::default(),
            focus: Smoother::default(),
            focused: Ramp::default(),
            coloured: Ramp::default(),
            neutral: Ramp::default(),
            whole: Ramp::default(),
            steady: Ramp::default(),
            occlusion: OcclusionFilter::new(format.sample_rate),
            shelves: Shelves::new(format.sample_rate),
            spatializer: Spatializer::new(format, panner),
        }
    }

    /// Starts the next tick of all but its spatializer. Returns the gain on the direct sound's other
    /// beams, before distance.
    pub fn aim(&mut self, path: &DirectPath, targets: DirectTargets, timing: &Timing) -> f32 {
        let (snap, rate) = (path.transition == Transition::Snap, timing.gain);
        let neutrality = self.neutrality.gain(f32::from(targets.is_neutral), rate, snap);
        let steadiness = self.steadiness.gain(f32::from(targets.is_steady), timing.control, snap);
        let all = targets.gain * self.occlusion.aim(targets.occlusion, timing, snap);
        let (gain, transition) = (all * (1.0 - steadiness), Transition::snap_if(snap));
        self.whole.advance(gain, transition);
        self.coloured.advance(gain * (1.0 - neutrality), transition);
        self.neutral.advance(gain * neutrality, transition);
        self.steady.advance(all * steadiness, transition);
        self.focused.advance(self.focus.gain(targets.focus, rate, snap), transition);
        self.shelves.aim(path.bass_gain, path.treble_gain, transition);
        self.coloured.to * (1.0 - self.focused.to) * self.occlusion.unfiltered_gain()
    }

    /// Stays as it is from now on.
    pub fn hold(&mut self) {
        for ramp in [
            &mut self.whole,
            &mut self.coloured,
            &mut self.neutral,
            &mut self.steady,
            &mut self.focused,
        ] {
            ramp.from = ramp.to;
        }
        self.occlusion.hold();
        self.shelves.hold();
        self.spatializer.hold();
    }

    /// What the game's controls leave of it.
    pub fn gain(&self) -> f32 {
        self.whole.to + self.steady.to
    }

    /// Whether it takes the colour that a cluster gives all of its members.
    pub fn has_common_colour(&self) -> bool {
        self.focused.to == 1.0 || self.coloured.is_zero()
    }

    /// Takes a span, and adds it to its group. `work` is four rows of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        signal: &Row,
        colours: &Colours,
        work: &mut [Row],
        (buses, clusters): (&mut Buses, &mut Clusters),
        span: Span,
    ) {
        let ((mono, work), frames) = (work.split_at_mut(1), span.frames);
        mono[0][..frames].copy_from_slice(&signal[..frames]);
        self.occlusion.apply(&mut mono[0][..], span);
        self.shelves.apply(&mut mono[0][..], span);
        self.history.push(&mono[0][..frames]);
        for (cluster, gain) in self.spatializer.shares() {
            clusters.feed_uncoloured(cluster, mono, gain.times(self.coloured), span);
        }

        let (dry, neutral) = (colours.dry.times(self.whole), colours.neutral.times(self.neutral));
        let plain = Ramp {
            from: dry.from + neutral.from + self.steady.from,
            to: dry.to + neutral.to + self.steady.to,
        };
        if !plain.is_zero() {
            work[0][..frames].copy_from_slice(&self.history.since(self.latency_frames)[..frames]);
            for (cluster, gain) in self.spatializer.shares() {
                clusters.feed(cluster, &work[..1], gain.times(plain), span);
            }
        }
        if self.spatializer.pans_itself() {
            mono[0].clear(frames);
            if !plain.is_zero() {
                kernels.mix(&work[..1], &[plain.from], &[plain.to], mono, span);
            }
            colours.add(kernels, &self.history, (self.coloured, self.focused), work, mono, span);
            self.spatializer.render(kernels, mono, work, buses, span);
        }
    }

    pub fn clear(&mut self) {
        self.occlusion.clear();
        self.history.clear();
        self.shelves.clear();
        self.spatializer.clear();
    }
}
