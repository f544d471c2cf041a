//! A source's direct sound: its colour, its occlusion, and its own way to the output.

use std::sync::Arc;

use super::clusters::Clusters;
use super::groups::Buses;
use super::occlusion::{Occlusion, OcclusionFilter};
use super::spatializer::Spatializer;
use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{LANES, Row, Span};
use crate::dsp::shelves::Shelves;
use crate::dsp::smoothing::{Ramp, Smoother, Transition};
use crate::prepare::{DIRECT_REACH_SECONDS, Panner, PreparedRoom, RenderFormat};
use crate::propagation::{DirectPath, Timing};

/// What the rooms that the listener is in make of every direct sound.
#[derive(Default)]
pub struct Colours {
    /// The gain on the direct filter of each room, by its slot.
    pub rooms: Vec<(usize, Ramp)>,
    /// The rooms' filters, by their slots.
    pub filters: Vec<Option<Arc<PreparedRoom>>>,
    /// The gain on the share that belongs to no room.
    pub dry: Ramp,
    /// What the rooms' shares come to when they have no colour.
    pub neutral: Ramp,
}

/// A source's signal at the listener, and its way from there to the output channels.
pub struct DirectSound {
    latency_frames: usize,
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
            history: History::new(format.frames(DIRECT_REACH_SECONDS) + LANES),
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

    /// The spans that it was given.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// Takes a span, and adds it to its group. `work` is four rows of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        signal: &Row,
        colours: &Colours,
        work: &mut [Row],
        outputs: (&mut Buses, &mut Clusters),
        span: Span,
    ) {
        self.history.push(&signal[..span.frames]);
        let (mono, work) = work.split_at_mut(1);
        let (coloured, frames) = (&mut work[..1], span.frames);
        mono[0].clear(frames);
        for &(slot, gain) in &colours.rooms {
            let Some(room) = &colours.filters[slot] else { continue };
            let gain = gain.times(self.coloured);
            let focused = room.focused.as_ref().map(|filter| (filter, gain.times(self.focused)));
            let taken = focused.map_or(Ramp::default(), |(_, gain)| gain);
            let main =
                (&room.direct, Ramp { from: gain.from - taken.from, to: gain.to - taken.to });
            for (filter, gain) in focused.into_iter().chain([main]).filter(|it| !it.1.is_zero()) {
                coloured[0].clear(frames);
                filter.add(kernels, &self.history, &mut coloured[0][..]);
                kernels.mix(coloured, &[gain.from], &[gain.to], mono, span);
            }
        }
        let (dry, neutral) = (colours.dry.times(self.whole), colours.neutral.times(self.neutral));
        let plain = Ramp {
            from: dry.from + neutral.from + self.steady.from,
            to: dry.to + neutral.to + self.steady.to,
        };
        if !plain.is_zero() {
            let delayed = self.history.since(self.latency_frames);
            coloured[0][..frames].copy_from_slice(&delayed[..frames]);
            kernels.mix(coloured, &[plain.from], &[plain.to], mono, span);
        }
        self.occlusion.apply(&mut mono[0][..], span);
        self.shelves.apply(&mut mono[0][..], span);
        self.spatializer.render(kernels, mono, work, outputs, span);
    }

    pub fn clear(&mut self) {
        self.occlusion.clear();
        self.history.clear();
        self.shelves.clear();
        self.spatializer.clear();
    }
}
