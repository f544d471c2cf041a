//! What air takes from a sound on its way: ISO 9613-1 at 20 °C, 50% humidity and sea level.

use std::f32::consts::PI;

use crate::dsp::row::Span;
use crate::dsp::shelves::low_pass_share;
use crate::dsp::smoothing::{Ramp, Smoother, SmoothingRate, Transition};

/// The relaxation of nitrogen takes this many decibels a metre, above this frequency.
const NITROGEN_DB: f32 = 3.33e-3;
const NITROGEN_HZ: f32 = 332.0;
/// That of oxygen and the classical loss take this many a metre, times the frequency squared.
const SQUARE_LAW_DB: f32 = 1.62e-9;
/// A row of low-passes follows the square law. It is exact where that has taken this much, or at
/// this frequency if that is lower.
const POLES: usize = 8;
const MATCHED_DB: f32 = 9.0;
const MATCHED_HZ: f32 = 10_000.0;
/// Little is left of a sound that has come further.
const MAX_METRES: f32 = 10_000.0;

/// With no way to go it changes nothing, and costs nothing.
pub struct Air {
    sample_rate: u32,
    /// The root of the way's length, with which the filters move evenly.
    root_metres: Smoother<f32>,
    /// The gain of nitrogen's shelf and its coefficient, and the low-passes' pole.
    shelf_gain: Ramp,
    shelf_share: Ramp,
    pole: Ramp,
    shelf_state: f32,
    states: [f32; POLES],
}

impl Air {
    pub fn new(sample_rate: u32) -> Self {
        let still = |value| Ramp { from: value, to: value };
        Self {
            sample_rate,
            root_metres: Smoother::default(),
            shelf_gain: still(1.0),
            shelf_share: still(low_pass_share(NITROGEN_HZ, sample_rate)),
            pole: still(0.0),
            shelf_state: 0.0,
            states: [0.0; POLES],
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, metres: f32, rate: SmoothingRate, snap: bool) {
        if metres == 0.0 && self.pole.is_zero() {
            return;
        }
        let metres = self.root_metres.gain(metres.min(MAX_METRES).sqrt(), rate, snap).powi(2);
        let (gain, rate_hz) = (10f32.powf(-NITROGEN_DB * metres / 20.0), self.sample_rate as f32);
        let hz = (MATCHED_DB / (SQUARE_LAW_DB * metres)).sqrt().min(MATCHED_HZ).min(0.3 * rate_hz);
        let each_db = SQUARE_LAW_DB * metres * hz * hz / POLES as f32;
        // A pole p passes the power 1 / (1 + k · 4 sin²(ω / 2)), where k is p / (1 - p)².
        let k = (10f32.powf(each_db / 10.0) - 1.0) / (2.0 * (PI * hz / rate_hz).sin()).powi(2);
        let transition = Transition::snap_if(snap);
        self.pole.advance(2.0 * k / (2.0 * k + 1.0 + (4.0 * k + 1.0).sqrt()), transition);
        self.shelf_gain.advance(gain, transition);
        self.shelf_share
            .advance(low_pass_share(NITROGEN_HZ * gain.sqrt(), self.sample_rate), transition);
    }

    /// Filters a span in place.
    pub fn apply(&mut self, samples: &mut [f32], span: Span) {
        if self.pole.is_zero() {
            return self.clear();
        }
        let mut ramps = [self.shelf_gain, self.shelf_share, self.pole].map(|ramp| ramp.over(span));
        let (mut low, mut states) = (self.shelf_state, self.states);
        for sample in &mut samples[..span.frames] {
            let [gain, share, pole] = ramps.map(|(value, _)| value);
            low += share * (*sample - low);
            *sample = states.iter_mut().fold(low + gain * (*sample - low), |input, state| {
                *state = input + pole * (*state - input);
                *state
            });
            ramps.iter_mut().for_each(|(value, slope)| *value += *slope);
        }
        (self.shelf_state, self.states) = (low, states);
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        (self.shelf_state, self.states) = (0.0, [0.0; POLES]);
    }
}
