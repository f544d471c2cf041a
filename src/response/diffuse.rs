//! Making a first-order diffuse field whose power follows a given envelope in each band.
//!
//! In a diffuse field the Ambisonic channels are uncorrelated, and X, Y and Z each have a third of
//! W's power. Plain noise is so only on average: in the bass a short decay holds so few independent
//! samples that its level, its slope and its coherence are all far off. So each band of the noise is
//! made orthogonal and given its envelope, again and again, until the sum of the bands keeps both.

use std::array::from_fn;

use realfft::num_complex::Complex32;

use super::filter_bank::{Band, FilterBank};
use crate::acoustics::frames_in;

const ROUNDS: usize = 4;
/// Envelopes are averaged over about this long, or the inverse of the band's width if that is more.
const ENVELOPE_SECONDS: f64 = 6e-3;
/// The channels are made orthogonal over this many times as long. Four need four samples or more.
const ORTHOGONAL_SPAN: usize = 8;
/// The reverberation fades in over this long, and out over this share of its length.
const RISE_SECONDS: f64 = 1e-3;
const FALL_SHARE: f64 = 0.01;
/// Far below any sound, and far above the slow denormal range. Envelopes peak near one.
const LEAST_POWER: f32 = 1e-24;

/// The most memory that a field of this length takes while it is made, with its envelopes.
pub fn working_bytes(frames: usize, sample_rate: u32) -> usize {
    /// Two sets of four spectra, the envelopes, the weights, the plans and the work on one band.
    const TRANSFORMS: usize = 22;
    TRANSFORMS * FilterBank::size(frames, sample_rate) * size_of::<f32>()
}

/// Uniform noise with a power of one.
pub fn noise(frames: usize, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| (random.f32() - 0.5) * 12f32.sqrt()).collect()
}

/// Four AmbiX channels. `powers` holds W's power for each sample of each band.
///
/// W starts from `omni`, and keeps what it has of detail finer than the envelopes.
pub fn field(
    bank: &mut FilterBank,
    mut powers: Vec<Vec<f32>>,
    omni: Vec<f32>,
    sample_rate: u32,
) -> Vec<Vec<f32>> {
    let bands = bank.bands();
    let reaches: Vec<usize> = bands.iter().map(|band| reach(bank, band)).collect();
    let peak = powers.iter().flatten().fold(f32::MIN_POSITIVE, |peak, &power| peak.max(power));
    for (powers, &reach) in powers.iter_mut().zip(&reaches) {
        powers.iter_mut().for_each(|power| *power /= peak);
        smooth(powers, reach);
    }
    let mut channels = vec![omni];
    channels.extend((1..4).map(|seed| noise(bank.frames, seed)));
    for round in 0..=ROUNDS {
        let spectra: Vec<_> = channels.into_iter().map(|channel| bank.spectrum(&channel)).collect();
        let mut shaped: [_; 4] = from_fn(|_| bank.silence());
        for ((band, powers), &reach) in bands.iter().zip(&powers).zip(&reaches) {
            let mut parts: [_; 4] = from_fn(|channel| bank.split(&spectra[channel], band));
            if round < ROUNDS {
                shape(&mut parts, powers, reach);
            } else {
                parts.iter_mut().for_each(|part| match_energy(part, powers));
            }
            shaped.iter_mut().zip(parts).for_each(|(sum, part)| bank.join(sum, band, part));
        }
        drop(spectra);
        channels = shaped.into_iter().map(|spectrum| bank.signal(spectrum)).collect();
    }
    for (index, channel) in channels.iter_mut().enumerate() {
        let gain = (peak / if index == 0 { 1.0 } else { 3.0 }).sqrt();
        let rise = frames_in(RISE_SECONDS, sample_rate) as f32;
        let (frames, fall) = (channel.len(), (FALL_SHARE * channel.len() as f64) as f32 + 1.0);
        for (at, sample) in channel.iter_mut().enumerate() {
            let edge = ((at + 1) as f32 / rise).min((frames - at) as f32 / fall);
            *sample *= gain * edge.min(1.0);
        }
    }
    channels
}

/// How many samples to each side a band's envelope is averaged over.
fn reach(bank: &FilterBank, band: &Band) -> usize {
    let step = bank.seconds(band, 1) - bank.seconds(band, 0);
    ((ENVELOPE_SECONDS / step).max(band.resolution()) / 3.0).round().max(1.0) as usize
}

/// Makes one band of the four channels orthogonal at every moment, and gives each the envelope.
fn shape(parts: &mut [Vec<Complex32>; 4], powers: &[f32], reach: usize) {
    // Loud moments count for more, or an echo would be left with a direction by chance.
    let mut weights = powers.to_vec();
    smooth(&mut weights, ORTHOGONAL_SPAN * reach);
    for index in 0..parts.len() {
        let (done, [part, ..]) = parts.split_at_mut(index) else { continue };
        flatten(part, reach);
        for other in &*done {
            let products = part.iter().zip(other).zip(powers);
            let mut shared: Vec<_> = products.map(|((a, b), power)| a * b.conj() * power).collect();
            smooth(&mut shared, ORTHOGONAL_SPAN * reach);
            shared.iter_mut().zip(&weights).for_each(|(sum, w)| *sum /= w.max(LEAST_POWER));
            part.iter_mut().zip(other).zip(shared).for_each(|((a, b), share)| *a -= b * share);
        }
        if index > 0 {
            flatten(part, reach);
        }
    }
    for part in parts {
        part.iter_mut().zip(powers).for_each(|(sample, power)| *sample *= power.sqrt());
    }
}

/// Brings the average power to one throughout.
fn flatten(part: &mut [Complex32], reach: usize) {
    let mut powers: Vec<f32> = part.iter().map(|x| x.norm_sqr().max(LEAST_POWER)).collect();
    smooth(&mut powers, reach);
    part.iter_mut().zip(powers).for_each(|(sample, power)| *sample /= power.sqrt());
}

fn match_energy(part: &mut [Complex32], powers: &[f32]) {
    let wanted: f64 = powers.iter().copied().map(f64::from).sum();
    let held: f64 = part.iter().map(|sample| f64::from(sample.norm_sqr())).sum();
    let gain = (wanted / held.max(LEAST_POWER.into())).sqrt() as f32;
    part.iter_mut().for_each(|sample| *sample *= gain);
}

/// Averages with a triangular window, as two passes of a box that reaches `reach` to each side.
///
/// A running sum would keep the rounding errors of a response's loud start all through its end.
/// So each box is the end of one block plus the start of the next, and nothing is subtracted.
fn smooth<T>(values: &mut [T], reach: usize)
where
    T: Copy + Default + std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T>,
{
    let width = 2 * reach + 1;
    let scale = (width as f32).recip();
    let mut padded = vec![T::default(); values.len() + 2 * width];
    for _ in 0..2 {
        padded[reach..][..values.len()].copy_from_slice(values);
        for (block, means) in values.chunks_mut(width).enumerate() {
            let (this, next) = padded[block * width..].split_at(width);
            let mut sum = T::default();
            for (at, &value) in this.iter().enumerate().rev() {
                sum = sum + value;
                if let Some(mean) = means.get_mut(at) {
                    *mean = sum;
                }
            }
            sum = T::default();
            for (mean, &value) in means.iter_mut().zip(next) {
                *mean = (*mean + sum) * scale;
                sum = sum + value;
            }
        }
    }
}

/// Puts `lead_frames` of silence before a field, with a direct sound from the front within them.
pub fn add_direct_sound(
    channels: &mut [Vec<f32>],
    lead_frames: usize,
    direct_frame: usize,
    pressure: f32,
) {
    for (index, channel) in channels.iter_mut().enumerate() {
        let mut whole = Vec::with_capacity(lead_frames + channel.len());
        whole.resize(lead_frames, 0.0);
        // W and X.
        whole[direct_frame] = if matches!(index, 0 | 3) { pressure } else { 0.0 };
        whole.append(channel);
        *channel = whole;
    }
}
