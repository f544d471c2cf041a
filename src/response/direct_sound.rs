//! Finding the first real arrival, which is often not the loudest.

use super::offset::mean;
use crate::acoustics::{energy, frames_in};
use crate::dsp::biquad::{Biquad, filtered};

/// Rumble and hum lie below this, and say nothing about timing.
const LOWEST_HZ: f64 = 200.0;
const SMOOTHING_SECONDS: f64 = 0.2e-3;
/// An arrival may be this many decibels weaker than what follows within this many seconds.
/// Pre-ringing is strong just before a peak and fades away from it. Distortion products lie far
/// before the response, and lower still.
const ALLOWED_DEFICITS: [(f64, f32); 5] =
    [(0.6e-3, 6.0), (1.2e-3, 11.0), (4e-3, 18.0), (0.15, 24.0), (f64::INFINITY, 12.0)];
/// An arrival stands this far above the noise, and above the stretch `BEFORE_SECONDS` earlier.
const PROMINENCE_DB: f32 = 13.0;
const BEFORE_SECONDS: (f64, f64) = (6e-3, 1e-3);
/// From the onset to a loudspeaker's peak. Any longer would reach grazing floor reflections.
const RISE_SECONDS: f64 = 0.35e-3;

/// The frame of the direct sound's peak in the omnidirectional channel, which is not empty.
pub fn find(omni: &[f32], sample_rate: u32) -> usize {
    let frames = |seconds| frames_in(seconds, sample_rate);
    // An offset would be a step at the first frame.
    let offset = mean(omni) as f32;
    let centred: Vec<f32> = omni.iter().map(|sample| sample - offset).collect();
    let treble = filtered(&centred, &[Biquad::high_pass(LOWEST_HZ, sample_rate)]);
    let reach = frames(SMOOTHING_SECONDS / 2.0);
    let power: Vec<f32> = (0..treble.len())
        .map(|at| &treble[at.saturating_sub(reach)..treble.len().min(at + reach + 1)])
        .map(|around| (energy(around) / (2 * reach + 1) as f64) as f32)
        .collect();

    let onset = first_arrival(&power, sample_rate);
    let rise = onset.saturating_sub(reach)..omni.len().min(onset + frames(RISE_SECONDS) + 1);
    let mut peak = rise.start + strongest(&centred[rise]);
    while centred.get(peak + 1).is_some_and(|next| next.abs() > centred[peak].abs()) {
        peak += 1;
    }
    peak
}

fn first_arrival(power: &[f32], sample_rate: u32) -> usize {
    let frames = |seconds| frames_in(seconds, sample_rate);
    let ratio = |db: f32| 10f32.powf(db / 10.0);
    let loudest = strongest(power);
    let noise = quiet_level(power, frames(BEFORE_SECONDS.0));
    let widest_deficit = ALLOWED_DEFICITS.iter().fold(0f32, |widest, &(_, db)| widest.max(db));
    let least = (power[loudest] / ratio(widest_deficit)).max(noise * ratio(PROMINENCE_DB));
    let (far, near) = (frames(BEFORE_SECONDS.0), frames(BEFORE_SECONDS.1));
    let is_prominent = |at: usize| {
        // At the file's start, only what follows can tell a faint arrival from noise.
        let background = if at < far && power[at] * ratio(PROMINENCE_DB) < power[loudest] {
            at + near..(at + far).min(loudest.saturating_sub(near))
        } else {
            at.saturating_sub(far)..at.saturating_sub(near)
        };
        mean(power.get(background).unwrap_or_default()) as f32 * ratio(PROMINENCE_DB) <= power[at]
    };
    let limits = ALLOWED_DEFICITS.map(|(seconds, db)| (frames(seconds), ratio(db)));
    let is_strong = |at: usize| {
        let allows = |later: usize| {
            let limit = limits.iter().find(|&&(reach, _)| later - at < reach);
            limit.is_some_and(|(_, most)| power[later] <= power[at] * most)
        };
        allows(loudest) && (at..loudest.min(at + far)).all(allows)
    };
    (0..loudest)
        .find(|&at| power[at] >= least && is_strong(at) && is_prominent(at))
        .unwrap_or(loudest)
}

/// The power that a tenth of the blocks stay below.
fn quiet_level(power: &[f32], block_frames: usize) -> f32 {
    let mut blocks: Vec<f32> = power.chunks(block_frames).map(|block| mean(block) as f32).collect();
    blocks.sort_by(f32::total_cmp);
    blocks[blocks.len() / 10]
}

/// The index of the first value of the greatest magnitude.
fn strongest(values: &[f32]) -> usize {
    (0..values.len())
        .rev()
        .max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))
        .unwrap_or(0)
}
