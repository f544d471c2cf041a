//! Room-acoustic measures of an impulse response, after ISO 3382-1.

use crate::dsp::biquad::{Biquad, OCTAVE_CENTRES_HZ, filtered};

/// In metres a second.
pub const SPEED_OF_SOUND: f32 = 343.0;

/// The sum of squares.
pub fn energy(signal: &[f32]) -> f64 {
    signal.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// A ratio of energies in decibels. Silence gives -300.
pub fn decibels(energy_ratio: f64) -> f64 {
    10.0 * energy_ratio.max(1e-30).log10()
}

/// The centres of the octave bands that lie whole below the Nyquist frequency.
pub fn octave_centres_hz(sample_rate: u32) -> impl Iterator<Item = f64> {
    OCTAVE_CENTRES_HZ.into_iter().filter(move |centre| centre * 3.0 < f64::from(sample_rate))
}

/// One octave band of a signal.
pub fn octave_band(signal: &[f32], centre_hz: f64, sample_rate: u32) -> Vec<f32> {
    filtered(signal, &Biquad::octave(centre_hz, sample_rate))
}

/// The energy of all channels together in each of [`octave_centres_hz`].
pub fn octave_levels_db(channels: &[impl AsRef<[f32]>], sample_rate: u32) -> Vec<f64> {
    let level = |centre_hz| {
        let bands =
            channels.iter().map(|channel| octave_band(channel.as_ref(), centre_hz, sample_rate));
        decibels(bands.map(|band| energy(&band)).sum())
    };
    octave_centres_hz(sample_rate).map(level).collect()
}

/// A response in the middle of the spectrum, where levels are judged, with the filters' ringing.
pub fn loudness_band(response: &[f32], sample_rate: u32) -> Vec<f32> {
    const BAND_HZ: (f64, f64) = (200.0, 4_000.0);
    let band =
        [Biquad::high_pass(BAND_HZ.0, sample_rate), Biquad::low_pass(BAND_HZ.1, sample_rate)];
    filtered(&[response, &vec![0.0; sample_rate as usize / 50]].concat(), &band)
}

/// The gain of a response for noise in the middle of the spectrum. Never zero.
pub fn loudness(response: &[f32], sample_rate: u32) -> f32 {
    let [response, impulse] =
        [response, &[1.0]].map(|taps| energy(&loudness_band(taps, sample_rate)));
    ((response / impulse).sqrt() as f32).max(1e-20)
}

/// Schroeder's decay curve: for each frame, the energy still to come against the whole.
pub fn decay_curve_db(signal: &[f32]) -> Vec<f32> {
    let total = energy(signal).max(f64::MIN_POSITIVE);
    let mut to_come = 0.0;
    let mut curve = vec![0.0; signal.len()];
    for (level, &sample) in curve.iter_mut().zip(signal).rev() {
        to_come += f64::from(sample).powi(2);
        *level = decibels(to_come / total) as f32;
    }
    curve
}

/// The reverberation time, from a line through the decay curve between -5 and -35 dB.
///
/// None if the signal does not decay through that range. Noise counts as decay, so cut it first.
pub fn t30_seconds(signal: &[f32], sample_rate: u32) -> Option<f64> {
    let curve = decay_curve_db(signal);
    let start = curve.iter().position(|&level| level <= -5.0)?;
    let end = curve.iter().position(|&level| level <= -35.0)?;
    let db_per_frame = slope(curve[start..end].iter().map(|&level| f64::from(level)));
    (db_per_frame < -1e-9).then(|| -60.0 / db_per_frame / f64::from(sample_rate))
}

/// Clarity: the energy up to 50 ms after the direct sound against the rest.
///
/// None if either part is silent.
pub fn c50_db(signal: &[f32], direct_frame: usize, sample_rate: u32) -> Option<f64> {
    early_to_late_db(signal, direct_frame, sample_rate, 0.05)
}

/// The energy within 2.5 ms of the direct sound's peak against all that follows.
///
/// None if either part is silent.
pub fn direct_to_reverberant_db(
    signal: &[f32],
    direct_frame: usize,
    sample_rate: u32,
) -> Option<f64> {
    early_to_late_db(signal, direct_frame, sample_rate, DIRECT_SECONDS)
}

/// How far the direct sound reaches to each side of its peak.
const DIRECT_SECONDS: f64 = 2.5e-3;

fn early_to_late_db(
    signal: &[f32],
    direct_frame: usize,
    sample_rate: u32,
    seconds: f64,
) -> Option<f64> {
    let start = direct_frame.saturating_sub(frames_in(DIRECT_SECONDS, sample_rate));
    let split = direct_frame + frames_in(seconds, sample_rate);
    let (early, late) = (energy(signal.get(start..split)?), energy(&signal[split..]));
    (early > 0.0 && late > 0.0).then(|| decibels(early / late))
}

/// The nearest number of frames to a duration.
pub fn frames_in(seconds: f64, sample_rate: u32) -> usize {
    (seconds * f64::from(sample_rate)).round() as usize
}

/// The slope of the least-squares line through evenly spaced values. Zero for fewer than two.
pub fn slope(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    let moment: f64 =
        values.enumerate().map(|(at, value)| (at as f64 - (count - 1.0) / 2.0) * value).sum();
    if count < 2.0 { 0.0 } else { 12.0 * moment / (count * (count * count - 1.0)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: u32 = 16_000;

    /// Noise of constant magnitude that falls by 60 dB in `t60` seconds.
    fn decay(t60: f64) -> Vec<f32> {
        let mut random = fastrand::Rng::with_seed(1);
        let level = |frame| 10f64.powf(-3.0 * frame as f64 / f64::from(RATE) / t60) as f32;
        (0..frames_in(2.0 * t60, RATE))
            .map(|at| if random.bool() { level(at) } else { -level(at) })
            .collect()
    }

    #[test]
    fn an_exponential_decay_has_the_textbook_measures() {
        let signal = decay(0.8);
        let ratio_db = |seconds: f64| decibels(10f64.powf(6.0 * seconds / 0.8) - 1.0);
        assert!((t30_seconds(&signal, RATE).unwrap() - 0.8).abs() < 1e-3);
        assert!((c50_db(&signal, 0, RATE).unwrap() - ratio_db(0.05)).abs() < 0.01);
        assert!(
            (direct_to_reverberant_db(&signal, 0, RATE).unwrap() - ratio_db(2.5e-3)).abs() < 0.01
        );
        assert!((decay_curve_db(&signal)[frames_in(0.4, RATE)] + 30.0).abs() < 0.01);
    }

    #[test]
    fn an_impulse_gains_three_decibels_an_octave_and_has_no_decay() {
        let mut impulse = vec![0.0; 48_000];
        impulse[10] = 1.0;
        let levels = octave_levels_db(&[&impulse], 48_000);
        assert!(
            levels[..6].windows(2).all(|pair| (pair[1] - pair[0] - 3.0).abs() < 0.3),
            "{levels:?}"
        );
        assert_eq!(t30_seconds(&impulse, 48_000), None);
        assert_eq!(c50_db(&impulse, 10, 48_000), None);
        assert_eq!(t30_seconds(&[], 48_000), None);
    }
}
