//! Splitting a whole response into overlapping bands, and adding them up again.
//!
//! Each band is a complex signal at a rate that suits its width. The squares of the bands' weights
//! add up to one, so bands that are left unchanged give the response back.

use std::f32::consts::FRAC_PI_2;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;
use rustfft::FftPlanner;

use crate::acoustics::frames_in;

/// Bands lie a third of an octave apart, but within these distances. Narrower ones would ring for
/// longer than a small room does, and wider ones would leave the channels correlated at the
/// delays between two ears.
const SPACING_HZ: (f64, f64) = (24.0, 300.0);
const THIRD_OCTAVE: f64 = 0.26;
/// The silence on each side, which the narrowest band rings into.
const MARGIN_SECONDS: f64 = 0.1;

pub struct Band {
    pub centre_hz: f64,
    first_bin: usize,
    weights: Vec<f32>,
    /// The number of its samples.
    pub length: usize,
}

impl Band {
    /// How many of its samples last as long as the inverse of its width.
    pub fn resolution(&self) -> f64 {
        2.0 * self.length as f64 / self.weights.len() as f64
    }
}

pub struct FilterBank {
    /// The length of the responses.
    pub frames: usize,
    sample_rate: u32,
    size: usize,
    margin: usize,
    real: RealFftPlanner<f32>,
    complex: FftPlanner<f32>,
}

impl FilterBank {
    pub fn new(frames: usize, sample_rate: u32) -> Self {
        let (size, margin) =
            (Self::size(frames, sample_rate), frames_in(MARGIN_SECONDS, sample_rate));
        let (real, complex) = (RealFftPlanner::new(), FftPlanner::new());
        Self { frames, sample_rate, size, margin, real, complex }
    }

    /// The length of the transform for responses of `frames` frames.
    pub fn size(frames: usize, sample_rate: u32) -> usize {
        quick_size(frames + 2 * frames_in(MARGIN_SECONDS, sample_rate))
    }

    pub fn bands(&self) -> Vec<Band> {
        let (hz_per_bin, last) = (f64::from(self.sample_rate) / self.size as f64, self.size / 2);
        let mut centres = vec![0];
        while let Some(&bin) = centres.last().filter(|&&bin| bin < last) {
            let spacing =
                (THIRD_OCTAVE * bin as f64 * hz_per_bin).clamp(SPACING_HZ.0, SPACING_HZ.1);
            centres.push(last.min(bin + (spacing / hz_per_bin).round() as usize));
        }
        let band = |index: usize| {
            let [low, centre, high] = [index.saturating_sub(1), index, index + 1]
                .map(|at| centres[at.min(centres.len() - 1)]);
            let weight = |bin: usize| {
                let reach = if bin < centre { centre - low } else { high - centre };
                let away = bin.abs_diff(centre) as f32 / reach.max(1) as f32;
                // Vorbis's window, whose smooth ends keep a band's ringing short.
                (FRAC_PI_2 * (FRAC_PI_2 * away).cos().powi(2)).sin()
            };
            Band {
                centre_hz: centre as f64 * hz_per_bin,
                first_bin: low,
                weights: (low..=high).map(weight).collect(),
                // The spare bins take what a changing gain spreads to the sides.
                length: quick_size((high - low + 1) * 5 / 4),
            }
        };
        (0..centres.len()).map(band).collect()
    }

    /// When a band's sample sounds, from the response's first frame. Negative in the margin.
    pub fn seconds(&self, band: &Band, index: usize) -> f64 {
        let frame = index as f64 * self.size as f64 / band.length as f64 - self.margin as f64;
        frame / f64::from(self.sample_rate)
    }

    /// The power in a band of white noise whose own power is one.
    pub fn white_power(&self, band: &Band) -> f32 {
        band.weights.iter().map(|weight| weight * weight).sum::<f32>() / self.size as f32
    }

    pub fn silence(&self) -> Vec<Complex32> {
        vec![Complex32::ZERO; self.size / 2 + 1]
    }

    pub fn spectrum(&mut self, signal: &[f32]) -> Vec<Complex32> {
        let (mut padded, mut spectrum) = (vec![0.0; self.size], self.silence());
        let scale = (self.size as f32).recip();
        padded[self.margin..].iter_mut().zip(signal).for_each(|(to, sample)| *to = sample * scale);
        let transform = self.real.plan_fft_forward(self.size);
        transform.process(&mut padded, &mut spectrum).expect("the sizes are the plan's");
        spectrum
    }

    /// What lies in the margins is dropped.
    pub fn signal(&mut self, mut spectrum: Vec<Complex32>) -> Vec<f32> {
        (spectrum[0].im, spectrum[self.size / 2].im) = (0.0, 0.0);
        let mut padded = vec![0.0; self.size];
        let transform = self.real.plan_fft_inverse(self.size);
        transform.process(&mut spectrum, &mut padded).expect("the outer bins are real");
        drop(spectrum);
        padded[self.margin..][..self.frames].to_vec()
    }

    /// A signal with each frequency scaled by `gain`, which has to change slowly.
    pub fn equalized(&mut self, signal: &[f32], gain: impl Fn(f64) -> f32) -> Vec<f32> {
        let hz_per_bin = f64::from(self.sample_rate) / self.size as f64;
        let mut spectrum = self.spectrum(signal);
        (0..)
            .zip(&mut spectrum)
            .for_each(|(bin, value)| *value *= gain(f64::from(bin) * hz_per_bin));
        self.signal(spectrum)
    }

    /// One band of a spectrum, over time.
    pub fn split(&mut self, spectrum: &[Complex32], band: &Band) -> Vec<Complex32> {
        let mut samples = vec![Complex32::ZERO; band.length];
        let bins = spectrum[band.first_bin..].iter().zip(&band.weights);
        samples.iter_mut().zip(bins).for_each(|(to, (bin, weight))| *to = bin * weight);
        self.complex.plan_fft_inverse(band.length).process(&mut samples);
        samples
    }

    /// Adds one band to a spectrum.
    pub fn join(&mut self, spectrum: &mut [Complex32], band: &Band, mut samples: Vec<Complex32>) {
        self.complex.plan_fft_forward(band.length).process(&mut samples);
        let scale = (band.length as f32).recip();
        let bins = spectrum[band.first_bin..].iter_mut().zip(&band.weights);
        bins.zip(samples).for_each(|((sum, weight), bin)| *sum += bin * (weight * scale));
    }
}

/// The least even size from `least` up that is a power of two, or three quarters of one.
fn quick_size(least: usize) -> usize {
    let power = least.next_power_of_two().max(8);
    if power / 4 * 3 >= least { power / 4 * 3 } else { power }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unchanged_bands_give_the_signal_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let signal: Vec<f32> = (0..5_000).map(|_| random.f32() - 0.5).collect();
        let mut bank = FilterBank::new(signal.len(), 44_100);
        let (spectrum, mut sum) = (bank.spectrum(&signal), bank.silence());
        for band in bank.bands() {
            let samples = bank.split(&spectrum, &band);
            bank.join(&mut sum, &band, samples);
        }
        assert!(bank.signal(sum).iter().zip(&signal).all(|(a, b)| (a - b).abs() < 1e-5));
    }
}
