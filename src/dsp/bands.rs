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
    /// The gain on what passes them by.
    bypass: Ramp,
    /// From the lowest band to the highest.
    gains: [Ramp; 3],
    crossovers: [[Section; 2]; 2],
}

impl Bands {
    /// Passed by.
    pub fn new(sample_rate: u32) -> Self {
        Self {
            bypass: Ramp { from: 1.0, to: 1.0 },
            gains: Default::default(),
            crossovers: CROSSOVERS_HZ.map(|hz| [Section::new(hz, sample_rate); 2]),
        }
    }

    /// Starts the next tick, with the gain on what passes by and then those of the bands.
    pub fn aim(&mut self, [bypass, gains @ ..]: [f32; 4], transition: Transition) {
        self.bypass.advance(bypass, transition);
        self.gains.iter_mut().zip(gains).for_each(|(ramp, gain)| ramp.advance(gain, transition));
    }

    /// Keeps the gains that it has reached.
    pub fn hold(&mut self) {
        self.gains.iter_mut().chain([&mut self.bypass]).for_each(|ramp| ramp.from = ramp.to);
    }

    /// Filters a span in place.
    pub fn apply(&mut self, samples: &mut [f32], span: Span) {
        let (mut bypass, bypass_slope) = self.bypass.over(span);
        if (bypass, bypass_slope) == (1.0, 0.0) {
            return self.clear();
        }
        let (mut gains, mut crossovers) = (self.gains.map(|ramp| ramp.over(span)), self.crossovers);
        for sample in &mut samples[..span.frames] {
            let (mut sum, mut above) = (bypass * *sample, *sample);
            for ([first, second], (gain, _)) in crossovers.iter_mut().zip(&gains) {
                let (low, all) = first.step(above);
                let (below, _) = second.step(low);
                (sum, above) = (sum + gain * below, all - below);
            }
            let [.., (treble, _)] = gains;
            *sample = sum + treble * above;
            bypass += bypass_slope;
            gains.iter_mut().for_each(|(gain, slope)| *gain += *slope);
        }
        self.crossovers = crossovers;
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.crossovers.as_flattened_mut().iter_mut().for_each(|section| section.state = [0.0; 2]);
    }
}
