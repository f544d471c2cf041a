//! A delay line for a long delay with one or two fast taps.
//!
//! It keeps plain samples, and applies the [Farrow filters](super::farrow) to what a tap reads. That
//! takes a fifth of the memory of a [`DelayLine`](super::delay_line::DelayLine).

use std::ops::{Range, RangeInclusive};

use super::farrow::{BRANCH_FILTERS, MIN_DELAY, SINC_FRAMES};
use super::kernels::{BRANCHES, Kernels};
use super::row::{MAX_SPAN, STRIDE, resident};

/// How much a delay may change with each frame: the pitch is multiplied by one minus it.
pub const SLOPES: RangeInclusive<f32> = -2.0..=0.75;
/// The most frames that a tap passes over in one span, in whole strides.
const MAX_READ: usize = 3 * MAX_SPAN + STRIDE;

/// The recent past of a signal. Its frames are numbered from the first that was written.
pub struct LongDelay {
    ring: Vec<f32>,
    /// The numbers of the latest span's frames.
    span: Range<i64>,
}

/// Room for a tap's work, which any number of lines can share.
pub struct TapScratch {
    input: [f32; MAX_READ + SINC_FRAMES + STRIDE],
    branches: [[f32; MAX_READ]; BRANCHES - 1],
    filters: &'static [[f32; SINC_FRAMES]; BRANCHES - 1],
}

impl Default for TapScratch {
    fn default() -> Self {
        Self { input: [0.0; _], branches: [[0.0; _]; _], filters: &BRANCH_FILTERS }
    }
}

impl LongDelay {
    /// A line for delays of up to `reach` frames.
    pub fn new(reach: usize) -> Self {
        Self { ring: resident(reach + MAX_SPAN + 2 * SINC_FRAMES), span: 0..0 }
    }

    /// The number that the next frame will get.
    pub fn end(&self) -> i64 {
        self.span.end
    }

    /// Appends a span.
    pub fn push(&mut self, samples: &[f32]) {
        self.span = self.span.end..self.span.end + samples.len() as i64;
        let (start, before_wrap) = self.locate(self.span.start, samples.len());
        let (first, second) = samples.split_at(before_wrap);
        self.ring[start..][..first.len()].copy_from_slice(first);
        self.ring[..second.len()].copy_from_slice(second);
    }

    /// Where a frame lies in the ring, and how many of `frames` follow before the ring wraps.
    fn locate(&self, number: i64, frames: usize) -> (usize, usize) {
        let start = number.rem_euclid(self.ring.len() as i64) as usize;
        (start, frames.min(self.ring.len() - start))
    }

    /// Writes the latest span, `delay` frames late at its start and `slope` more with every frame.
    /// Frames whose numbers are not in `heard` read as silence.
    pub fn read(
        &self,
        kernels: Kernels,
        (delay, slope): (f32, f32),
        heard: &Range<i64>,
        scratch: &mut TapScratch,
        output: &mut [f32],
    ) {
        let (frames, late) = (output.len(), (delay - MIN_DELAY as f32).max(0.0));
        let (fraction, slope) = (late.fract(), slope.clamp(*SLOPES.start(), *SLOPES.end()));
        let more_whole = |frame: usize| (fraction + slope * frame as f32).floor();
        let count = (frames as f32 - more_whole(frames - 1)) as usize;

        let first = self.span.start - late as i64 - (SINC_FRAMES - 1) as i64;
        let input = &mut scratch.input[..count + SINC_FRAMES - 1];
        let [from, to] = [heard.start, heard.end.min(self.span.end)]
            .map(|edge| (edge - first).clamp(0, input.len() as i64) as usize);
        if from >= to {
            return output.fill(0.0);
        }
        input[..from].fill(0.0);
        input[to..].fill(0.0);
        let (start, before_wrap) = self.locate(first + from as i64, to - from);
        let (head, tail) = input[from..to].split_at_mut(before_wrap);
        head.copy_from_slice(&self.ring[start..][..before_wrap]);
        tail.copy_from_slice(&self.ring[..tail.len()]);

        for (branch, filter) in scratch.branches.iter_mut().zip(scratch.filters) {
            branch[..count.next_multiple_of(STRIDE)].fill(0.0);
            kernels.add_filtered(&scratch.input, filter, branch, count);
        }
        let (plain, branches) = (&scratch.input[SINC_FRAMES - 1 - MIN_DELAY..], &scratch.branches);
        kernels.vectorised(
            #[inline(always)]
            || {
                // In runs over which the whole part of the delay stays the same.
                let mut done = 0;
                while done < frames {
                    let whole = more_whole(done);
                    let start = fraction + slope * done as f32 - whole;
                    let left = if slope < 0.0 { start } else { 1.0 - start };
                    let run = ((left / slope.abs().max(1e-9)) as usize).min(frames - done - 1) + 1;
                    let index = (done as f32 - whole) as usize;
                    let plain = &plain[index..][..run];
                    let [c1, c2, c3, c4] =
                        branches.each_ref().map(|branch| &branch[index..][..run]);
                    for (n, sample) in output[done..][..run].iter_mut().enumerate() {
                        let u = start + slope * n as i32 as f32;
                        *sample = plain[n] + u * (c1[n] + u * (c2[n] + u * (c3[n] + u * c4[n])));
                    }
                    done += run;
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tap_follows_a_sines_own_formula_at_any_speed() {
        let sine = |frame: f64| (std::f64::consts::TAU * 3e3 * frame / 48e3).sin();
        for slope in [0.0, 0.004, -0.03, -0.4, -2.0, 0.75] {
            let (mut line, mut scratch) = (LongDelay::new(9000), TapScratch::default());
            let (mut rng, mut now) = (fastrand::Rng::with_seed(1), 0);
            while now < 22_000 {
                let frames = rng.usize(1..=MAX_SPAN);
                line.push(&(now..now + frames).map(|n| sine(n as f64) as f32).collect::<Vec<_>>());
                let at = |frame: usize| 5000.3 + slope * (frame as f64 - 20_000.0);
                let mut output = vec![0.0; frames];
                if now > 20_000 {
                    let delay = (at(now) as f32, slope as f32);
                    line.read(Kernels::best(), delay, &(0..i64::MAX), &mut scratch, &mut output);
                    for (frame, &got) in (now..).zip(&output) {
                        let error = (f64::from(got) - sine(frame as f64 - at(frame))).abs();
                        assert!(error < 1e-3, "{slope}: {error}");
                    }
                }
                now += frames;
            }
        }
    }
}
