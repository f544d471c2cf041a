//! A source's direct sound: its colour, its occlusion, and its own way to the output.

use std::sync::Arc;

use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{LANES, Row, Span};
use crate::dsp::shelves::Shelves;
use crate::dsp::smoothing::{Ramp, Smoother, SmoothingRate, Transition};
use crate::output::Panning;
use crate::prepare::{DIRECT_REACH_SECONDS, Panner, PreparedRoom, RenderFormat};
use crate::propagation::DirectPath;

/// Full occlusion lowers the direct sound by this much, and low-passes it twice at this corner.
const OCCLUDED_DB: f32 = -15.0;
const OCCLUDED_CORNER_HZ: f32 = 700.0;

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
    occlusion: Smoother<f32>,
    neutrality: Smoother<f32>,
    /// The gains on the signal with the rooms' colours, without them, and on both.
    coloured: Ramp,
    neutral: Ramp,
    whole: Ramp,
    /// The low-pass: its coefficient at full occlusion and now, and its two states.
    most_occluded: f32,
    openness: Ramp,
    low_pass: [f32; 2],
    /// For what walls and corners do to it.
    shelves: Shelves,
    panning: Panning,
}

/// What the game wants of a direct sound, besides its path.
#[derive(Clone, Copy)]
pub struct DirectTargets {
    pub gain: f32,
    pub occlusion: f32,
    pub is_neutral: bool,
}

impl DirectSound {
    pub fn new(format: &RenderFormat, panner: &Panner) -> Self {
        let corner = std::f32::consts::TAU * OCCLUDED_CORNER_HZ / format.sample_rate as f32;
        Self {
            latency_frames: format.latency_frames(),
            history: History::new(format.frames(DIRECT_REACH_SECONDS) + LANES),
            occlusion: Smoother::default(),
            neutrality: Smoother::default(),
            coloured: Ramp::default(),
            neutral: Ramp::default(),
            whole: Ramp::default(),
            most_occluded: 1.0 - (-corner).exp(),
            openness: Ramp::default(),
            low_pass: [0.0; 2],
            shelves: Shelves::new(format.sample_rate),
            panning: Panning::new(panner),
        }
    }

    /// Starts the next tick. Returns the gain on the direct sound's other beams, before distance.
    pub fn aim(
        &mut self,
        kernels: Kernels,
        panner: &Panner,
        path: &DirectPath,
        targets: DirectTargets,
        rate: SmoothingRate,
    ) -> f32 {
        let snap = path.transition == Transition::Snap;
        let occlusion = self.occlusion.gain(targets.occlusion, rate, snap);
        let neutrality = self.neutrality.gain(f32::from(targets.is_neutral), rate, snap);
        let (gain, openness) = if occlusion == 0.0 {
            (targets.gain, 1.0)
        } else {
            let loss = 10f32.powf(OCCLUDED_DB / 20.0 * occlusion);
            (targets.gain * loss, self.most_occluded.powf(occlusion))
        };
        let transition = Transition::snap_if(snap);
        self.whole.advance(gain, transition);
        self.coloured.advance(gain * (1.0 - neutrality), transition);
        self.neutral.advance(gain * neutrality, transition);
        self.openness.advance(openness, transition);
        self.shelves.aim(path.bass_gain, path.treble_gain, transition);
        self.panning.aim(kernels, panner, path);
        // The other beams are not low-passed, so they go sooner.
        self.coloured.to * (1.0 - occlusion)
    }

    /// Stays as it is from now on.
    pub fn hold(&mut self) {
        for ramp in [&mut self.whole, &mut self.coloured, &mut self.neutral, &mut self.openness] {
            ramp.from = ramp.to;
        }
        self.shelves.hold();
        self.panning.hold();
    }

    /// The spans that it was given.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// Takes a span, and adds it to the output. `work` is three rows of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        signal: &Row,
        colours: &Colours,
        work: &mut [Row],
        output: &mut [Row],
        span: Span,
    ) {
        self.history.push(&signal[..span.frames]);
        let (mono, work) = work.split_at_mut(1);
        let (coloured, frames) = (&mut work[..1], span.frames);
        mono[0].clear(frames);
        for &(slot, gain) in &colours.rooms {
            let gain = gain.times(self.coloured);
            if let Some(room) = colours.filters[slot].as_ref().filter(|_| !gain.is_zero()) {
                coloured[0].clear(frames);
                room.direct.add(kernels, &self.history, &mut coloured[0][..]);
                kernels.mix(coloured, &[gain.from], &[gain.to], mono, span);
            }
        }
        let (dry, neutral) = (colours.dry.times(self.whole), colours.neutral.times(self.neutral));
        let plain = Ramp { from: dry.from + neutral.from, to: dry.to + neutral.to };
        if !plain.is_zero() {
            let delayed = self.history.since(self.latency_frames);
            coloured[0][..frames].copy_from_slice(&delayed[..frames]);
            kernels.mix(coloured, &[plain.from], &[plain.to], mono, span);
        }
        self.occlude(&mut mono[0][..frames], span);
        self.shelves.apply(&mut mono[0][..], span);
        self.panning.render(kernels, mono, work, output, span);
    }

    fn occlude(&mut self, samples: &mut [f32], span: Span) {
        let (mut openness, slope) = self.openness.over(span);
        let [mut first, mut second] = self.low_pass;
        if openness == 1.0 && slope == 0.0 {
            (first, second) = (samples[span.frames - 1], samples[span.frames - 1]);
        } else {
            for sample in samples {
                first = (1.0 - openness) * first + openness * *sample;
                second = (1.0 - openness) * second + openness * first;
                *sample = second;
                openness += slope;
            }
        }
        self.low_pass = [first, second];
    }

    pub fn clear(&mut self) {
        self.low_pass = [0.0; 2];
        self.history.clear();
        self.shelves.clear();
        self.panning.clear();
    }
}
