//! Fading and cutting a response where its decay ends in noise or silence.
//!
//! Each octave band sinks into its own floor at its own time. The cut waits for the last of them,
//! so that no band's level or reverberation time changes. Until then the treble, which ends first,
//! is faded on its own.

use std::f32::consts::PI;
use std::ops::Range;

use super::band_decay::{BLOCK_SECONDS, Band, block_energies, spent_at};
use crate::acoustics::{decibels, energy, frames_in, octave_centres_hz};
use crate::dsp::biquad::{Biquad, zero_phase};

/// What has less than this share of the energy still to come is silence.
const SILENT_SHARE: f64 = 1e-9;
/// The fade's length against the decay's, which lets it run for some 10 dB below the noise.
const FADE_SHARE: f64 = 0.2;
/// A band or two can look level by chance. Noise shows in more.
const FEWEST_FLOORS: usize = 3;
/// The response is low-passed at each of these once all bands from there up have ended.
const HISS_HZ: [f64; 3] = [500.0, 2e3, 8e3];
/// A response is warned of if the noise that was cut, over the length that was kept, or the last
/// tenth of an uncut response, has more than this share of its energy.
const NOISY_SHARE: f64 = 3e-3;
const UNFINISHED_SHARE: f64 = 3e-4;

/// Cuts all channels alike, and warns of a response that is noisy or stops too soon.
pub fn cut(channels: &mut [Vec<f32>], direct_frame: usize, sample_rate: u32) -> Option<String> {
    let block = frames_in(BLOCK_SECONDS, sample_rate);
    let length = channels[0].len();
    truncate(channels, direct_frame + (sounding_blocks(channels, direct_frame, block) + 1) * block);

    let omni = &channels[0][direct_frame..];
    let bands: Vec<Band> = octave_centres_hz(sample_rate)
        .map(|centre_hz| Band::new(omni, centre_hz, block, sample_rate))
        .collect();
    let floors: Vec<f64> = bands.iter().filter_map(|band| Some(band.floor?.energy)).collect();
    let last_tenth = energy(&omni[omni.len() - omni.len() / 10..]);
    let unfinished = (channels[0].len() == length && last_tenth > UNFINISHED_SHARE * energy(omni))
        .then(|| {
            "The response ends before it has died away, so its reverberation stops abruptly. \
             Use a longer export, and check that it is an impulse response and not a recording."
                .into()
        });
    if floors.len() < FEWEST_FLOORS {
        return unfinished;
    }

    let noise: f64 = floors.iter().sum();
    let end_of = |bands: &[Band]| bands.iter().map(|band| band.end(noise)).max().unwrap_or(0);
    let fade_after = |blocks: usize| {
        let start = direct_frame + blocks * block;
        start..start + (1 + (FADE_SHARE * blocks as f64) as usize) * block
    };
    let last_fade = fade_after(end_of(&bands));
    truncate(channels, last_fade.end);
    for (index, band) in
        bands.iter().enumerate().filter(|(_, band)| HISS_HZ.contains(&band.centre_hz))
    {
        let fade = fade_after(end_of(&bands[index..]));
        if fade.end < last_fade.start && bands[index..].iter().all(|band| band.floor.is_some()) {
            let low_pass = Biquad::low_pass(band.centre_hz, sample_rate);
            channels.iter_mut().for_each(|channel| fade_to_filtered(channel, &fade, low_pass));
        }
    }
    for tail in channels.iter_mut().filter_map(|channel| channel.get_mut(last_fade.start..)) {
        let frames = tail.len();
        tail.iter_mut().enumerate().for_each(|(at, sample)| *sample *= fade_gain(at, frames));
    }

    let total: f64 = bands.iter().flat_map(|band| &band.energies).sum();
    let noise_share = noise * end_of(&bands) as f64 / total;
    if noise_share > NOISY_SHARE {
        return Some(format!(
            "The response is noisy: its noise is only {:.0} dB below it, and will be heard as \
             part of the reverberation. Measure again with a longer or louder sweep.",
            -decibels(noise_share)
        ));
    }
    unfinished.filter(|_| last_fade.start >= length)
}

/// How many blocks from the direct sound on are not silence in every channel.
fn sounding_blocks(channels: &[Vec<f32>], direct_frame: usize, block: usize) -> usize {
    let silence = SILENT_SHARE * energy(&channels[0][direct_frame..]);
    let sounding =
        |channel: &Vec<f32>| spent_at(&block_energies(&channel[direct_frame..], block), silence);
    channels.iter().map(sounding).max().unwrap_or(0)
}

fn truncate(channels: &mut [Vec<f32>], frames: usize) {
    for channel in channels {
        channel.truncate(frames);
        channel.shrink_to_fit();
    }
}

/// Crossfades to the filtered signal, and stays there.
fn fade_to_filtered(channel: &mut [f32], fade: &Range<usize>, filter: Biquad) {
    let Some(tail) = channel.get_mut(fade.start..) else { return };
    let dull = zero_phase(tail, &[filter]);
    for (at, (sample, dull)) in tail.iter_mut().zip(dull).enumerate() {
        *sample = dull + (*sample - dull) * fade_gain(at, fade.len());
    }
}

/// Half a cosine, from one down to zero.
fn fade_gain(frame: usize, frames: usize) -> f32 {
    if frame < frames { 0.5 + 0.5 * (PI * (frame + 1) as f32 / frames as f32).cos() } else { 0.0 }
}
