//! Gains on the bass and on the treble that may change while a signal sounds.

use super::row::{Row, Span};
use super::smoothing::{Ramp, Transition};

/// The corners of the two first-order shelves, in hertz.
const BASS_HZ: f32 = 250.0;
const TREBLE_HZ: f32 = 2500.0;

/// The share of its way that a one-pole low-pass with this corner goes in each frame.
pub fn low_pass_share(corner_hz: f32, sample_rate: u32) -> f32 {
    1.0 - (-std::f32::consts::TAU * corner_hz / sample_rate as f32).exp()
}

/// A low shelf and a high shelf. With both gains at 1 they change nothing, and cost nothing.
#[derive(Clone, Copy, Debug)]
pub struct Shelves {
    bass: Ramp,
    treble: Ramp,
    /// The coefficients of the low-passes at the two corners, and their states.
    coefficients: [f32; 2],
    low_passed: [f32; 2],
}

impl Shelves {
    /// Flat.
    pub fn new(sample_rate: u32) -> Self {
        let flat = Ramp { from: 1.0, to: 1.0 };
        Self {
            bass: flat,
            treble: flat,
            coefficients: [BASS_HZ, TREBLE_HZ].map(|hz| low_pass_share(hz, sample_rate)),
            low_passed: [0.0; 2],
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, bass_gain: f32, treble_gain: f32, transition: Transition) {
        self.bass.advance(bass_gain, transition);
        self.treble.advance(treble_gain, transition);
    }

    /// Keeps the gains that it has reached.
    pub fn hold(&mut self) {
        self.aim(self.bass.to, self.treble.to, Transition::Snap);
    }

    /// Filters a span in place.
    pub fn apply(&mut self, samples: &mut [f32], span: Span) {
        let ((mut bass, bass_slope), (mut treble, treble_slope)) =
            (self.bass.over(span), self.treble.over(span));
        if [bass, treble, bass_slope, treble_slope] == [1.0, 1.0, 0.0, 0.0] {
            return self.clear();
        }
        let ([low_share, high_share], [mut low, mut high]) = (self.coefficients, self.low_passed);
        for sample in &mut samples[..span.frames] {
            low = (1.0 - low_share) * low + low_share * *sample;
            high = (1.0 - high_share) * high + high_share * *sample;
            *sample = treble * *sample + (1.0 - treble) * high + (bass - 1.0) * low;
            (bass, treble) = (bass + bass_slope, treble + treble_slope);
        }
        self.low_passed = [low, high];
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.low_passed = [0.0; 2];
    }
}

/// The high shelf of [`Shelves`] for several signals, which is faster than one after another.
pub struct TrebleShelves<const N: usize> {
    gains: [Ramp; N],
    coefficient: f32,
    low_passed: [f32; N],
}

impl<const N: usize> TrebleShelves<N> {
    /// Flat.
    pub fn new(sample_rate: u32) -> Self {
        Self {
            gains: [Ramp { from: 1.0, to: 1.0 }; N],
            coefficient: low_pass_share(TREBLE_HZ, sample_rate),
            low_passed: [0.0; N],
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, gains: [f32; N], transition: Transition) {
        self.gains.iter_mut().zip(gains).for_each(|(ramp, gain)| ramp.advance(gain, transition));
    }

    /// Keeps the gains that it has reached.
    pub fn hold(&mut self) {
        self.gains.iter_mut().for_each(|ramp| ramp.from = ramp.to);
    }

    /// Filters a span of each signal in place.
    pub fn apply(&mut self, rows: &mut [Row; N], span: Span) {
        let (mut gains, mut lows) = (self.gains.map(|ramp| ramp.over(span)), self.low_passed);
        for frame in 0..span.frames {
            for ((row, low), (gain, slope)) in rows.iter_mut().zip(&mut lows).zip(&mut gains) {
                let high = row[frame] - *low;
                *low += self.coefficient * high;
                row[frame] = *low + *gain * (row[frame] - *low);
                *gain += *slope;
            }
        }
        self.low_passed = lows;
    }

    /// Forgets the signals.
    pub fn clear(&mut self) {
        self.low_passed = [0.0; N];
    }
}
