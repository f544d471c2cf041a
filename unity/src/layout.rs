//! Unity's channel layouts, and the engine's outputs for them.

use std::f32::consts::FRAC_1_SQRT_2;

use roomwalk::OutputKind;

/// 7.1 is the most that Unity mixes.
pub const MAX_CHANNELS: usize = 8;
/// Where layouts of six or more channels have the subwoofer.
const LFE: usize = 3;

/// One sample for each of the engine's channels, and then zeros.
pub type Frame = [f32; MAX_CHANNELS];

/// The output for a mixer of so many channels.
pub fn kind(channels: usize, has_loudspeakers: bool) -> OutputKind {
    match channels {
        2.. if !has_loudspeakers => OutputKind::Binaural,
        ..=3 => OutputKind::Stereo,
        4 => OutputKind::Quad,
        5..=7 => OutputKind::Surround51,
        8.. => OutputKind::Surround71,
    }
}

/// The most engine channels that a mixer of so many channels can play.
pub fn engine_channels(channels: usize) -> usize {
    kind(channels, true).channels(1)
}

/// A frame as one sample, such that a sound in the front pair is as loud in every layout.
pub fn mono(frame: &[f32]) -> f32 {
    match frame {
        [only] => *only,
        _ if frame.len() < 6 => frame.iter().sum::<f32>() / 2.0,
        _ => frame[..LFE].iter().chain(&frame[LFE + 1..]).sum::<f32>() / 2.0,
    }
}

/// Adds a rendered frame to one of Unity's. The engine lacks two layouts: mono, and 5.1 without its
/// subwoofer.
pub fn add_fitted(mut rendered: Frame, frame: &mut [f32]) {
    match frame.len() {
        1 => rendered[0] = (rendered[0] + rendered[1]) * FRAC_1_SQRT_2,
        5 => rendered.copy_within(LFE + 1.., LFE),
        _ => {}
    }
    add_scaled(&rendered, 1.0, frame);
}

pub fn add_scaled(samples: &[f32], gain: f32, sums: &mut [f32]) {
    sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
}
