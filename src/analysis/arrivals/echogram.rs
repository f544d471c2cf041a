//! The early response, filtered so that each copy of the direct sound becomes one narrow peak.

use std::ops::Range;

use glam::Vec4;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::wavefront::{LOWEST_HZ, Wavefront};
use crate::acoustics::SPEED_OF_SOUND;
use crate::analysis::excerpt::{Excerpt, energy, taper};

/// Frequencies at which the source is weaker than this share of its mean power are not raised.
const WHITENING_FLOOR: f32 = 0.1;
/// How far a peak's side lobes reach.
const PEAK_REACH_SECONDS: f64 = 2e-3;
/// The latest reflection that is looked for.
const SEARCH_SECONDS: f64 = 0.1;
/// The background at a moment is the median over this long to each side.
const BACKGROUND_SECONDS: f64 = 4e-3;
/// 50 dB below the direct sound: nothing fainter stands out, even from digital silence.
const LEAST_BACKGROUND: f32 = 0.003;

/// A plane wave with gain g against the direct sound shows as g times its first-order sample.
#[derive(Clone, Debug)]
pub struct Echogram {
    pub samples: Vec<Vec4>,
    /// The shape of one peak, with 1 in its middle.
    peak: Vec<f32>,
    /// The direct sound, and the end of the search.
    pub span: Range<usize>,
    pub metres_per_frame: f32,
    /// The time within which two peaks merge, in frames.
    pub resolution: usize,
    background_step: usize,
    background: Vec<f32>,
}

impl Echogram {
    /// Applies the matched filter of `wavefront`, whitened within the band that can be believed.
    pub fn new(early: &Excerpt, wavefront: &Wavefront) -> Self {
        let size = early.samples.len().next_power_of_two();
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let spectrum_of = |mut signal: Vec<f32>, lead_frames: usize| {
            signal.resize(size, 0.0);
            signal.rotate_left(lead_frames);
            let mut spectrum = forward.make_output_vec();
            forward.process(&mut signal, &mut spectrum).expect("the sizes are the plan's");
            spectrum
        };
        let source = spectrum_of(wavefront.samples.clone(), wavefront.lead_frames);
        let hz_per_bin = f64::from(early.sample_rate) / size as f64;
        let filter = matched_filter(&source, hz_per_bin, wavefront.top_hz);
        let filtered = |spectrum: &[Complex32]| {
            let mut product: Vec<_> = spectrum.iter().zip(&filter).map(|(a, b)| a * b).collect();
            let mut signal = inverse.make_output_vec();
            inverse.process(&mut product, &mut signal).expect("the outer bins are real");
            signal
        };

        let mut samples = early.samples.clone();
        for lane in 0..4 {
            let signal = filtered(&spectrum_of(samples.iter().map(|s| s[lane]).collect(), 0));
            samples.iter_mut().zip(signal).for_each(|(sample, value)| sample[lane] = value);
        }
        let reach = early.frames(PEAK_REACH_SECONDS);
        let mut shape = filtered(&source);
        shape.rotate_right(reach);
        let window = taper(2 * reach + 1, reach / 4, reach / 4);

        let direct = early.direct_index();
        let mut echogram = Self {
            samples,
            peak: shape.iter().zip(window).map(|(value, weight)| value * weight).collect(),
            span: direct..direct + early.frames(SEARCH_SECONDS),
            metres_per_frame: SPEED_OF_SOUND / early.sample_rate as f32,
            resolution: early.frames(0.5 / wavefront.top_hz),
            background_step: early.frames(BACKGROUND_SECONDS / 2.0),
            background: Vec::new(),
        };
        echogram.measure_background();
        echogram
    }

    /// Takes the background anew, from what has not been removed.
    pub fn measure_background(&mut self) {
        let step = self.background_step;
        let median_near = |centre: usize| {
            let start = centre.saturating_sub(2 * step).max(self.span.start);
            let near = self.samples.iter().skip(start).take(4 * step);
            let mut energies: Vec<f32> = near.copied().map(energy).collect();
            let middle = energies.len() / 2;
            let median = *energies.select_nth_unstable_by(middle, f32::total_cmp).1;
            // A beam gathers a quarter of a diffuse field's energy.
            (median / 4.0).sqrt().max(LEAST_BACKGROUND)
        };
        self.background = (0..self.samples.len()).step_by(step).map(median_near).collect();
    }

    /// The gain that a beam would typically show at `index` by chance.
    pub fn background(&self, index: f32) -> f32 {
        let step = (index / self.background_step as f32).round() as usize;
        self.background[step.min(self.background.len() - 1)]
    }

    /// The extra path, in metres, of what arrives at `index`.
    pub fn detour(&self, index: f32) -> f32 {
        (index - self.span.start as f32) * self.metres_per_frame
    }

    /// The inverse of [`Echogram::detour`].
    pub fn index(&self, detour: f32) -> f32 {
        self.span.start as f32 + detour / self.metres_per_frame
    }

    /// The value between frames.
    pub fn at(&self, index: f32) -> Vec4 {
        let near = &self.samples[index as usize - 1..];
        near.iter().zip(cubic_weights(index.fract())).map(|(sample, weight)| sample * weight).sum()
    }

    /// Adds a peak, or with a negative `value` removes it. Returns the frames that changed.
    pub fn add(&mut self, index: f32, value: Vec4) -> Range<usize> {
        let start = index as usize - 1 - self.peak.len() / 2;
        for (tap, weight) in cubic_weights(index.fract()).into_iter().enumerate() {
            let scaled = value * weight;
            let span = self.samples[start + tap..].iter_mut();
            span.zip(&self.peak).for_each(|(sample, shape)| *sample += scaled * shape);
        }
        start..start + self.peak.len() + 3
    }

    /// The top of the hill of `height` that `from` stands on, or where `reach` frames end.
    pub fn climb(&self, from: f32, reach: usize, height: impl Fn(Vec4) -> f32) -> f32 {
        let at = |index: usize| height(self.samples[index]);
        let mut top = (from.round() as usize).clamp(self.span.start, self.span.end);
        for _ in 0..reach {
            top =
                [top - 1, top + 1].into_iter().fold(top, |a, b| if at(b) > at(a) { b } else { a });
        }
        let (before, here, after) = (at(top - 1), at(top), at(top + 1));
        let curvature = (2.0 * here - before - after).max(f32::MIN_POSITIVE);
        top as f32 + (0.5 * (after - before) / curvature).clamp(-0.5, 0.5)
    }
}

/// Scaled so that the inverse transform of the filtered `source` peaks at 1.
fn matched_filter(source: &[Complex32], hz_per_bin: f64, top_hz: f64) -> Vec<Complex32> {
    let band = |bin: usize| {
        let hz = bin as f64 * hz_per_bin;
        let rise = (hz / LOWEST_HZ).powi(4);
        (rise / (1.0 + rise) / (1.0 + (hz / top_hz).powi(8))) as f32
    };
    let band: Vec<f32> = (0..source.len()).map(band).collect();
    let power: f32 = source.iter().zip(&band).map(|(bin, weight)| bin.norm_sqr() * weight).sum();
    let floor = (WHITENING_FLOOR * power / band.iter().sum::<f32>()).max(1e-12);
    let whitened =
        |(bin, weight): (&Complex32, &f32)| bin.conj() * weight / (bin.norm_sqr() + floor);
    let filter: Vec<Complex32> = source.iter().zip(&band).map(whitened).collect();
    let height: f32 = source.iter().zip(&filter).map(|(a, b)| 2.0 * (a * b).re).sum();
    filter.iter().map(|bin| bin / height.max(1e-6)).collect()
}

/// Lagrange's weights of the frames at -1, 0, 1 and 2 for a place `t` between the middle two.
fn cubic_weights(t: f32) -> [f32; 4] {
    let (a, b, c) = (t + 1.0, t - 1.0, t - 2.0);
    [-t * b * c / 6.0, a * b * c / 2.0, -a * t * c / 2.0, a * t * b / 6.0]
}
