//! Gains on the bass and on the treble that may change while a signal sounds.

use glam::{Mat4, Vec4};

use super::row::{Row, Span};
use super::smoothing::{Ramp, Transition};

/// The corners of the two first-order shelves, in hertz.
const BASS_HZ: f32 = 250.0;
const TREBLE_HZ: f32 = 2500.0;

/// The share of its way that a one-pole low-pass with this corner goes in each frame.
pub fn low_pass_share(corner_hz: f32, sample_rate: u32) -> f32 {
    1.0 - (-std::f32::consts::TAU * corner_hz / sample_rate as f32).exp()
}

/// A one-pole low-pass that can take four frames at a time, without waiting for each.
#[derive(Clone, Copy, Debug)]
struct LowPass {
    /// What each of the four frames, and the output before them, add to the four outputs.
    of_input: Mat4,
    of_state: Vec4,
    state: f32,
}

impl LowPass {
    fn new(corner_hz: f32, sample_rate: u32) -> Self {
        let share = low_pass_share(corner_hz, sample_rate);
        let decay =
            |from: i32, to: i32| if to < from { 0.0 } else { (1.0 - share).powi(to - from) };
        let after = |from: i32| Vec4::from([0, 1, 2, 3].map(|to| decay(from, to)));
        let of_input = share * Mat4::from_cols(after(0), after(1), after(2), after(3));
        Self { of_input, of_state: after(-1), state: 0.0 }
    }

    /// Filters four frames, of which the one at `last` is the last that counts.
    #[inline(always)]
    fn next(&mut self, frames: Vec4, last: usize) -> Vec4 {
        let output = self.of_input * frames + self.of_state * self.state;
        self.state = output[last];
        output
    }
}

/// A low shelf and a high shelf. With both gains at 1 they change nothing, and cost nothing.
#[derive(Clone, Copy, Debug)]
pub struct Shelves {
    bass: Ramp,
    treble: Ramp,
    /// At the two corners.
    low_passes: [LowPass; 2],
}

impl Shelves {
    /// Flat.
    pub fn new(sample_rate: u32) -> Self {
        Self {
            bass: Ramp::ONE,
            treble: Ramp::ONE,
            low_passes: [BASS_HZ, TREBLE_HZ].map(|hz| LowPass::new(hz, sample_rate)),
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
        let ((bass, bass_slope), (treble, treble_slope)) =
            (self.bass.over(span), self.treble.over(span));
        if [bass, treble, bass_slope, treble_slope] == [1.0, 1.0, 0.0, 0.0] {
            return self.clear();
        }
        let ([mut low, mut high], mut frames) = (self.low_passes, Vec4::new(0.0, 1.0, 2.0, 3.0));
        let mut shelve = |four: &mut [f32; 4], last: usize| {
            let input = Vec4::from(*four);
            let (low, high) = (low.next(input, last), high.next(input, last));
            let (bass, treble) = (bass - 1.0 + bass_slope * frames, treble + treble_slope * frames);
            *four = (high + treble * (input - high) + bass * low).into();
            frames += 4.0;
        };
        let (fours, rest) = samples[..span.frames].as_chunks_mut();
        fours.iter_mut().for_each(|four| shelve(four, 3));
        if let Some(last) = rest.len().checked_sub(1) {
            let mut four = [0.0; 4];
            four[..=last].copy_from_slice(rest);
            shelve(&mut four, last);
            rest.copy_from_slice(&four[..=last]);
        }
        self.low_passes = [low, high];
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.low_passes.iter_mut().for_each(|low_pass| low_pass.state = 0.0);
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
            gains: [Ramp::ONE; N],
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_frames_at_a_time_equal_the_recursion_in_spans_of_any_length() {
        let (mut rng, mut shelves) = (fastrand::Rng::with_seed(1), Shelves::new(48_000));
        let shares = [BASS_HZ, TREBLE_HZ].map(|hz| low_pass_share(hz, 48_000));
        shelves.aim(2.0, 0.1, Transition::Snap);
        shelves.aim(0.5, 0.7, Transition::LINEAR);
        let (mut offset, mut low, mut high) = (0, 0.0, 0.0);
        while offset < 256 {
            let frames = rng.usize(1..14).min(256 - offset);
            let input: Vec<f32> = (0..frames).map(|_| rng.f32() - 0.5).collect();
            let mut output = input.clone();
            shelves.apply(&mut output, Span { offset, frames, tick_frames: 256 });
            for (x, got) in input.into_iter().zip(output) {
                let gone = offset as f32 / 256.0;
                (low, high) = (low + shares[0] * (x - low), high + shares[1] * (x - high));
                let expected = high + (0.1 + 0.6 * gone) * (x - high) + (1.0 - 1.5 * gone) * low;
                assert!((got - expected).abs() < 1e-6, "frame {offset}");
                offset += 1;
            }
        }
    }
}
