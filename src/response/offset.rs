//! Removing a converter's constant offset, which would outlast the decay and thump where it is cut.

use crate::acoustics::energy;

/// The halves of the last quarter agree this well on an offset. A decay's own mean would fall.
const STEADY_SHARE: f64 = 0.05;
/// Fewer frames cannot tell an offset from a slow wave.
const FEWEST_FRAMES: usize = 1024;

/// Changes a channel only if its last quarter is more offset than signal.
pub fn remove(channel: &mut [f32]) {
    let end = &channel[channel.len() - channel.len() / 4..];
    let (first, second) = end.split_at(end.len() / 2);
    let offset = mean(end);
    if end.len() >= FEWEST_FRAMES
        && (mean(first) - mean(second)).abs() < STEADY_SHARE * offset.abs()
        && 2.0 * offset * offset * end.len() as f64 > energy(end)
    {
        channel.iter_mut().for_each(|sample| *sample -= offset as f32);
    }
}

/// Zero for no values.
pub fn mean(values: &[f32]) -> f64 {
    values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len().max(1) as f64
}
