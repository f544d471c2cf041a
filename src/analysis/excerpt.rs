//! A stretch of a response's first order, in the form that the steps of the analysis work on.

use std::array::from_fn;
use std::f32::consts::PI;
use std::ops::Range;

use glam::{DVec3, Vec3, Vec4};

use crate::acoustics::frames_in;
use crate::dsp::biquad::{Biquad, filtered, zero_phase};
use crate::response::Arir;

/// Kept before the direct sound, for zero-phase filters to ring into.
const LEAD_IN_SECONDS: f64 = 0.01;
/// Kept after it: the latest reflection that may be moved, and its segment.
const EARLY_SECONDS: f64 = 0.13;

/// First-order samples: x, y and z hold the figure-of-eight channels, and w the pressure.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub sample_rate: u32,
    /// The response's frame at which `samples` begins.
    pub start_frame: isize,
    pub samples: Vec<Vec4>,
}

impl Excerpt {
    /// The given frames of AmbiX channels, with silence where there are none.
    pub fn new(channels: &[Vec<f32>], sample_rate: u32, frames: Range<isize>) -> Self {
        let at = |channel: usize, frame: isize| {
            channels[channel].get(frame as usize).copied().unwrap_or(0.0)
        };
        let start_frame = frames.start;
        let samples = frames.map(|frame| [3, 1, 2, 0].map(|channel| at(channel, frame)).into());
        Self { sample_rate, start_frame, samples: samples.collect() }
    }

    /// The direct sound and the early reflections, with a peak of 1, and the scale that was taken
    /// out. Products of samples then stay in range whatever the file's level.
    pub fn early(response: &Arir) -> (Self, f32) {
        let frames = |seconds: f64| frames_in(seconds, response.sample_rate) as isize;
        let direct = response.direct_frame as isize;
        let range = direct - frames(LEAD_IN_SECONDS)..direct + frames(EARLY_SECONDS);
        let mut early = Self::new(&response.channels, response.sample_rate, range);
        let scale = early.normalize();
        (early, scale)
    }

    /// Brings the peak to 1, and returns what it was.
    pub fn normalize(&mut self) -> f32 {
        let peaks = self.samples.iter().map(|sample| sample.abs().max_element());
        let peak = peaks.fold(f32::MIN_POSITIVE, f32::max);
        self.samples.iter_mut().for_each(|sample| *sample /= peak);
        peak
    }

    /// Where the direct sound lies in an [`Excerpt::early`].
    pub fn direct_index(&self) -> usize {
        self.frames(LEAD_IN_SECONDS)
    }

    /// A duration in whole frames.
    pub fn frames(&self, seconds: f64) -> usize {
        frames_in(seconds, self.sample_rate)
    }

    /// The part between two frequencies, with nothing delayed.
    pub fn band(&self, band_hz: (f64, f64)) -> Self {
        self.through(zero_phase, band_hz)
    }

    /// The part between two frequencies, with nothing smeared into earlier frames.
    pub fn causal_band(&self, band_hz: (f64, f64)) -> Self {
        self.through(filtered, band_hz)
    }

    fn through(&self, filter: fn(&[f32], &[Biquad]) -> Vec<f32>, band_hz: (f64, f64)) -> Self {
        let (low_hz, high_hz) = band_hz;
        let rate = self.sample_rate;
        let sections = [Biquad::high_pass(low_hz, rate), Biquad::low_pass(high_hz, rate)];
        let lanes: [Vec<f32>; 4] = from_fn(|lane| {
            filter(&self.samples.iter().map(|s| s[lane]).collect::<Vec<_>>(), &sections)
        });
        let samples = (0..self.samples.len()).map(|i| from_fn(|lane| lanes[lane][i]).into());
        Self { samples: samples.collect(), ..*self }
    }
}

/// The first-order sample of a plane wave of unit pressure.
pub fn plane_wave(direction: Vec3) -> Vec4 {
    direction.extend(1.0)
}

/// The pseudo-intensity vector of one sample. It points towards the source.
pub fn intensity(sample: Vec4) -> Vec3 {
    sample.truncate() * sample.w
}

/// Where most of the sound in `samples` comes from, or the front if they are silent.
pub fn mean_direction(samples: &[Vec4]) -> Vec3 {
    let sum: Vec3 = samples.iter().copied().map(intensity).sum();
    sum.as_dvec3().normalize_or(DVec3::X).as_vec3()
}

/// The energy of a sample, weighted so that plane waves and diffuse sound give their pressure's.
pub fn energy(sample: Vec4) -> f32 {
    weighted(sample).dot(sample)
}

/// One side of the inner product under which [`beam`] is the best fit of a plane wave.
pub fn weighted(sample: Vec4) -> Vec4 {
    sample * Vec4::new(0.75, 0.75, 0.75, 0.25)
}

/// The hypercardioid beam towards `direction`, which passes a plane wave from there unchanged.
///
/// The paper's factor π belongs to orthonormal harmonics. In SN3D the weights are 1, 3, 3, 3 over 4.
pub fn beam(sample: Vec4, direction: Vec3) -> f32 {
    weighted(sample).dot(plane_wave(direction))
}

/// A window of `length` frames, with raised-cosine slopes of `rise` and `fall` frames.
pub fn taper(length: usize, rise: usize, fall: usize) -> impl Iterator<Item = f32> {
    let slope = |index: usize, frames: usize| {
        let phase = ((index as f32 + 0.5) / frames as f32).min(1.0);
        0.5 - 0.5 * (PI * phase).cos()
    };
    (0..length).map(move |index| slope(index, rise) * slope(length - 1 - index, fall))
}
