//! What the game's occlusion takes from a sound.

use glam::Vec4;

use crate::dsp::bands::Bands;
use crate::dsp::row::Span;
use crate::dsp::shelves::low_pass_share;
use crate::dsp::smoothing::{Ramp, Smoother, Transition};
use crate::propagation::Timing;

/// With no loss of the game's own, full occlusion takes this much, and low-passes twice at this corner.
const USUAL_LOSS_DB: f32 = 15.0;
const USUAL_CORNER_HZ: f32 = 700.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Occlusion {
    /// From 0 to 1.
    pub amount: f32,
    /// What the full amount takes from the bass, the middle and the treble.
    pub loss_db: Option<[f32; 3]>,
}

impl Occlusion {
    fn gain_for(&self, loss_db: f32) -> f32 {
        if self.amount == 0.0 { 1.0 } else { 10f32.powf(-loss_db / 20.0 * self.amount) }
    }

    /// In the band that it leaves loudest.
    pub fn gain(&self) -> f32 {
        self.gain_for(
            self.loss_db
                .map_or(USUAL_LOSS_DB, |[bass, middle, treble]| bass.min(middle).min(treble)),
        )
    }
}

/// With no occlusion and no loss of the game's own it changes nothing, and costs nothing.
pub struct OcclusionFilter {
    /// The amount that has the usual loss.
    usual: Smoother<f32>,
    /// Its low-pass: the coefficient at the full amount and now, and the two states.
    most_occluded: f32,
    openness: Ramp,
    low_pass: [f32; 2],
    band_gains: Smoother<Vec4>,
    bands: Bands,
}

impl OcclusionFilter {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            usual: Smoother::default(),
            most_occluded: low_pass_share(USUAL_CORNER_HZ, sample_rate),
            openness: Ramp::default(),
            low_pass: [0.0; 2],
            band_gains: Smoother::at(Vec4::X),
            bands: Bands::new(sample_rate),
        }
    }

    /// Starts the next tick. Returns a gain that it leaves to the caller, who has others to apply.
    pub fn aim(&mut self, occlusion: Occlusion, timing: &Timing, snap: bool) -> f32 {
        let (amount, targets) =
            match occlusion.loss_db.map(|loss| loss.map(|db| occlusion.gain_for(db))) {
                None => (occlusion.amount, [1.0, 0.0, 0.0, 0.0]),
                Some([bass, middle, treble]) => (0.0, [0.0, bass, middle, treble]),
            };
        let (amount, transition) =
            (self.usual.gain(amount, timing.gain, snap), Transition::snap_if(snap));
        self.bands.aim(self.band_gains.gains(targets, timing.control, snap), transition);
        self.openness
            .advance(if amount == 0.0 { 1.0 } else { self.most_occluded.powf(amount) }, transition);
        Occlusion { amount, loss_db: None }.gain()
    }

    /// The gain for a part of the sound that cannot be filtered, and so goes sooner.
    pub fn unfiltered_gain(&self) -> f32 {
        (1.0 - self.usual.value()) * self.band_gains.value().x
    }

    /// Stays as it is from now on.
    pub fn hold(&mut self) {
        self.openness.from = self.openness.to;
        self.bands.hold();
    }

    /// Filters a span in place.
    pub fn apply(&mut self, samples: &mut [f32], span: Span) {
        let (mut openness, slope) = self.openness.over(span);
        let [mut first, mut second] = self.low_pass;
        if openness == 1.0 && slope == 0.0 {
            (first, second) = (samples[span.frames - 1], samples[span.frames - 1]);
        } else {
            for sample in &mut samples[..span.frames] {
                first = (1.0 - openness) * first + openness * *sample;
                second = (1.0 - openness) * second + openness * first;
                *sample = second;
                openness += slope;
            }
        }
        self.low_pass = [first, second];
        self.bands.apply(samples, span);
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.low_pass = [0.0; 2];
        self.bands.clear();
    }
}
