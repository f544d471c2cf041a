//! An equaliser of three bands, whose gains may lie far apart and change while a signal sounds.

use std::f32::consts::{PI, SQRT_2};

use super::row::Span;
use super::smoothing::{Ramp, Transition};

/// Where the middle band starts and ends, in hertz.
const CROSSOVERS_HZ: [f32; 2] = [250.0, 2500.0];

/// A Butterworth state-variable filter.
#[derive(Clone, Copy)]
struct Section {
    warped: f32,
    scale: f32,
    state: [f32; 2],
}

impl Section {
    fn new(corner_hz: f32, sample_rate: u32) -> Self {
        let warped = (PI * corner_hz / sample_rate as f32).tan();
        Self { warped, scale: 1.0 / (1.0 + warped * (warped + SQRT_2)), state: [0.0; 2] }
    }

    /// The low-pass, and the all-pass with the same poles.
    #[inline(always)]
    fn step(&mut self, sample: f32) -> (f32, f32) {
        let [first, second] = self.state;
        let band = self.scale * (first + self.warped * (sample - second));
        let low = second + self.warped * band;
        self.state = [2.0 * band - first, 2.0 * low - second];
        (low, sample - 2.0 * SQRT_2 * band)
    }
}

/// Two Linkwitz-Riley crossovers of 24 dB an octave. They turn the phase even where all gains are
/// alike, so the signal can pass them by, which costs nothing.
pub struct Bands {
    /// On what passes them by, and on the bass, the middle and the treble.
    gains: [Ramp; 4],
    crossovers: [[Section; 2]; 2],
}

impl Bands {
    /// Passed by.
    pub fn new(sample_rate: u32) -> Self {
        Self {
            gains: [1.0, 0.0, 0.0, 0.0].map(|gain| Ramp { from: gain, to: gain }),
            crossovers: CROSSOVERS_HZ.map(|hz| [Section::new(hz, sample_rate); 2]),
        }
    }

    /// Starts the next tick, with the gain on what passes by and then those of the bands.
    pub fn aim(&mut self, gains: [f32; 4], transition: Transition) {
        self.gains.iter_mut().zip(gains).for_each(|(ramp, gain)| ramp.advance(gain, transition));
    }

    /// Keeps the gains that it has reached.
    pub fn hold(&mut self) {
        self.aim(self.gains.map(|ramp| ramp.to), Transition::Snap);
    }

    /// Filters a span in place.
    pub fn apply(&mut self, samples: &mut [f32], span: Span) {
        let mut gains = self.gains.map(|ramp| ramp.over(span));
        if gains[0] == (1.0, 0.0) {
            return self.clear();
        }
        let mut crossovers = self.crossovers;
        for sample in &mut samples[..span.frames] {
            let (mut sum, mut above) = (gains[0].0 * *sample, *sample);
            for ([first, second], (gain, _)) in crossovers.iter_mut().zip(&gains[1..]) {
                let (low, all) = first.step(above);
                let (below, _) = second.step(low);
                (sum, above) = (sum + gain * below, all - below);
            }
            *sample = sum + gains[3].0 * above;
            gains.iter_mut().for_each(|(gain, slope)| *gain += *slope);
        }
        self.crossovers = crossovers;
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.crossovers.as_flattened_mut().iter_mut().for_each(|section| section.state = [0.0; 2]);
    }
}
