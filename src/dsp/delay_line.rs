//! A delay line with any number of moving, fractional taps.
//!
//! While it has [`Branches`], the signal goes through the [Farrow filters](super::farrow) as it is
//! written. A tap then keeps the treble, and costs four multiplications a sample however fast it
//! moves. Without them it touches a fifth of the memory, and its taps lose some of the top octave.

use std::array::from_fn;
use std::ops::Range;

use super::farrow::{BRANCH_FILTERS, MIN_DELAY, SINC_FRAMES};
use super::fir::History;
use super::kernels::{BRANCHES, Kernels};
use super::row::{LANES, MAX_SPAN, Row, resident};

/// The ring's start is repeated after its end, so that no read has to wrap.
const OVERHANG: usize = MAX_SPAN + LANES;
/// The samples that a cubic tap reads before its own, and after it.
const CUBIC_REACH: (usize, usize) = (2, 1);

/// Room for a signal. It fits any line of the same reach.
pub struct Samples(Vec<f32>);

impl Samples {
    /// For lines of this reach.
    pub fn new(reach: usize) -> Self {
        Self(resident(ring_frames(reach) + OVERHANG))
    }
}

/// Room for a signal after each of the Farrow filters. It fits any line of the same reach.
pub struct Branches {
    rings: [Vec<f32>; BRANCHES - 1],
    filters: &'static [[f32; SINC_FRAMES]; BRANCHES - 1],
    /// The number of the first frame that they hold.
    oldest: i64,
}

impl Branches {
    /// For lines of this reach.
    pub fn new(reach: usize) -> Self {
        let rings = from_fn(|_| resident(ring_frames(reach) + OVERHANG));
        Self { rings, filters: &BRANCH_FILTERS, oldest: 0 }
    }
}

fn ring_frames(reach: usize) -> usize {
    (reach + OVERHANG).next_multiple_of(MAX_SPAN)
}

fn write(ring: &mut [f32], start: usize, samples: &[f32]) {
    let (ring_frames, end) = (ring.len() - OVERHANG, start + samples.len());
    ring[start..end].copy_from_slice(samples);
    if end > ring_frames {
        ring.copy_within(ring_frames..end, 0);
    }
    if start < OVERHANG {
        ring.copy_within(start..end.min(OVERHANG), ring_frames + start);
    }
}

/// The recent past of a signal. Its frames are numbered from the first that was written.
pub struct DelayLine {
    /// Without them it only counts frames, and reads as silence.
    samples: Option<Samples>,
    branches: Option<Branches>,
    ring_frames: usize,
    /// Where the latest span starts, and its length.
    start: usize,
    frames: usize,
    /// The number of the latest span's first frame, and of the first frame that is not forgotten.
    now: i64,
    oldest: i64,
}

impl DelayLine {
    /// A line without samples or branches, which can be read up to `reach` frames before its latest span.
    pub fn new(reach: usize) -> Self {
        let ring_frames = ring_frames(reach);
        Self { samples: None, branches: None, ring_frames, start: 0, frames: 0, now: 0, oldest: 0 }
    }

    pub fn has_samples(&self) -> bool {
        self.samples.is_some()
    }

    /// Gives samples to a line that has none.
    pub fn lend_samples(&mut self, samples: Samples) {
        self.samples = Some(samples);
        self.clear();
    }

    /// Takes them back.
    pub fn take_samples(&mut self) -> Option<Samples> {
        self.samples.take()
    }

    /// Whether it holds all frames from this one on that are within its reach.
    pub fn holds_all_since(&self, frame: i64) -> bool {
        self.has_samples() && self.oldest <= frame.max(self.end() - self.ring_frames as i64)
    }

    /// Whether what is written now will keep its treble.
    pub fn has_branches(&self) -> bool {
        self.branches.is_some()
    }

    /// Gives branches to a line that has none.
    pub fn lend_branches(&mut self, branches: Branches) {
        self.branches = Some(Branches { oldest: self.end(), ..branches });
    }

    /// Takes them back.
    pub fn take_branches(&mut self) -> Option<Branches> {
        self.branches.take()
    }

    /// The number that the next frame will get.
    pub fn end(&self) -> i64 {
        self.now + self.frames as i64
    }

    /// Appends the latest span of `history`, which is `frames` long.
    pub fn push(&mut self, kernels: Kernels, history: &History, frames: usize) {
        self.start = (self.start + self.frames) % self.ring_frames;
        (self.now, self.frames) = (self.end(), frames);
        let Some(Samples(samples)) = &mut self.samples else { return };
        write(samples, self.start, &history.since(MIN_DELAY)[..frames + CUBIC_REACH.1]);
        let Some(Branches { rings, filters, .. }) = &mut self.branches else { return };
        let mut row = Row::default();
        for (ring, filter) in rings.iter_mut().zip(*filters) {
            row.clear(frames);
            kernels.add_filtered(history.since(SINC_FRAMES - 1), filter, &mut row[..], frames);
            write(ring, self.start, &row[..frames]);
        }
    }

    /// Writes `frames` frames, from `before` frames ahead of the latest span on, and up to a vector
    /// of scratch after them. At that span's start they are `delay` late, and `slope` more with
    /// every frame. The delay stays between [`MIN_DELAY`] and the line's reach. Frames whose
    /// numbers are not in `heard` read as silence.
    #[inline]
    pub fn read(
        &self,
        kernels: Kernels,
        (delay, slope): (f32, f32),
        before: usize,
        heard: &Range<i64>,
        output: &mut [f32],
        frames: usize,
    ) {
        let Some(Samples(samples)) = &self.samples else { return output[..frames].fill(0.0) };
        let first = delay - MIN_DELAY as f32 - slope * before as f32;
        let frames_per_step = 1.0 / slope.abs();
        let mut done = 0;
        while done < frames {
            let late = (first + slope * done as f32).max(0.0);
            let whole = late as usize;
            let fraction = late - whole as f32;
            // The run ends where the whole part changes.
            let left = if slope < 0.0 { fraction } else { 1.0 - fraction };
            let run = ((left * frames_per_step).min((MAX_SPAN - 1) as f32) as usize + 1)
                .min(frames - done);
            let ahead = self.start + done + self.ring_frames;
            let mut start = ahead - (whole + before).min(self.ring_frames);
            while start >= self.ring_frames {
                start -= self.ring_frames;
            }
            let (number, mut oldest) =
                (self.now + done as i64 - (whole + before) as i64, self.oldest.max(heard.start));
            let (position, output_run) = ((fraction, slope), &mut output[done..]);
            match self.branches.as_ref().filter(|it| number.max(oldest) >= it.oldest) {
                Some(Branches { rings: [a, b, c, d], .. }) => {
                    kernels.interpolate([samples, a, b, c, d], start, position, output_run, run);
                }
                None => {
                    let first = start.checked_sub(CUBIC_REACH.0);
                    let first = first.unwrap_or(start + self.ring_frames - CUBIC_REACH.0);
                    kernels.interpolate_cubic(&samples[first..], position, output_run, run);
                    oldest += CUBIC_REACH.0 as i64;
                }
            }
            if number < oldest || number + run as i64 > heard.end {
                let [first, end] = [oldest, heard.end]
                    .map(|edge| edge.saturating_sub(number).clamp(0, run as i64) as usize);
                output[done..done + first].fill(0.0);
                output[done + end..done + run].fill(0.0);
            }
            done += run;
        }
    }

    /// Forgets everything, without touching the memory.
    pub fn clear(&mut self) {
        self.oldest = self.end();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worst error of a moving tap on a sine, against the sine's own formula, in decibels.
    fn error_db(hz: f64, delay: f64, slope: f64) -> f64 {
        error_db_of(with_branches(1500), hz, delay, slope)
    }

    fn plain(reach: usize) -> DelayLine {
        let mut line = DelayLine::new(reach);
        line.lend_samples(Samples::new(reach));
        line
    }

    fn with_branches(reach: usize) -> DelayLine {
        let mut line = plain(reach);
        line.lend_branches(Branches::new(reach));
        line
    }

    fn error_db_of(mut line: DelayLine, hz: f64, delay: f64, slope: f64) -> f64 {
        let kernels = Kernels::best();
        let sine = |frame: f64| (std::f64::consts::TAU * hz * frame / 48e3).sin();
        let mut history = History::new(SINC_FRAMES);
        let (mut rng, mut now, mut worst) = (fastrand::Rng::with_seed(1), 0, 0f64);
        while now < 6000 {
            let frames = rng.usize(1..=MAX_SPAN);
            history.push(&(now..now + frames).map(|n| sine(n as f64) as f32).collect::<Vec<_>>());
            line.push(kernels, &history, frames);
            let (mut output, before) = ([0.0; 600], rng.usize(..300));
            let at = |frame: usize| delay + slope * frame as f64;
            line.read(
                kernels,
                (at(now) as f32, slope as f32),
                before,
                &(0..i64::MAX),
                &mut output,
                before + frames,
            );
            for (index, &got) in output[..before + frames].iter().enumerate().filter(|_| now > 1500)
            {
                let frame = now + index - before;
                worst = worst.max((f64::from(got) - sine(frame as f64 - at(frame))).abs());
            }
            now += frames;
        }
        20.0 * worst.log10()
    }

    #[test]
    fn whole_delays_are_exact() {
        assert!(error_db(23_000.0, MIN_DELAY as f64, 0.0) < -130.0);
        assert!(error_db(23_000.0, 700.0, 0.0) < -130.0);
    }

    #[test]
    fn what_is_forgotten_or_not_listened_to_reads_as_silence() {
        let kernels = Kernels::best();
        let (mut line, mut history) = (with_branches(500), History::new(SINC_FRAMES));
        history.push(&[1.0; 100]);
        history.push(&[1.0; 100]);
        for span in 0..3 {
            if span == 1 {
                line.clear();
            }
            line.push(kernels, &history, 100);
        }
        let sounding = |heard: Range<i64>| {
            let mut output = [0.0; 200];
            line.read(kernels, ((130 + MIN_DELAY) as f32, 0.0), 0, &heard, &mut output, 100);
            (0..100).filter(|&frame| output[frame] != 0.0).collect::<Vec<_>>()
        };
        assert_eq!(sounding(0..i64::MAX), Vec::from_iter(30..100));
        assert_eq!(sounding(110..150), Vec::from_iter(40..80));
    }

    #[test]
    fn without_branches_moving_taps_keep_all_but_the_top() {
        for (delay, slope) in [(400.5, 0.0), (400.3, -0.03), (MIN_DELAY as f64, 0.004)] {
            assert!(error_db_of(plain(1500), 1_000.0, delay, slope) < -70.0, "{slope}");
            assert!(error_db_of(plain(1500), 8_000.0, delay, slope) < -28.0, "{slope}");
        }
    }

    #[test]
    fn moving_taps_keep_the_treble() {
        for slope in [0.0, 0.004, -0.03, 0.1] {
            assert!(error_db(1_000.0, 400.5, slope) < -70.0, "{slope}");
            assert!(error_db(10_000.0, 400.3, slope) < -65.0, "{slope}");
            assert!(error_db(19_000.0, 400.3, slope) < -50.0, "{slope}");
        }
    }
}
