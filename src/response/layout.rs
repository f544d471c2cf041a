//! The channel order and the gains of each convention, and converting them to AmbiX.

use crate::Format;
use crate::acoustics::decibels;
use crate::ambisonics::conventions::{fuma_to_acn_order, fuma_to_sn3d_gain, n3d_to_sn3d_gain};

pub fn has_fuma_order(format: Format) -> bool {
    matches!(format, Format::Fuma | Format::FumaSn3d)
}

/// Values of the second to fourth stored channel, as those of X, Y and Z.
pub fn xyz<T>([second, third, fourth]: [T; 3], format: Format) -> [T; 3] {
    if has_fuma_order(format) { [second, third, fourth] } else { [fourth, second, third] }
}

/// How far a convention's X, Y and Z together lie above its W.
pub fn dipole_gain_db(format: Format) -> f64 {
    decibels(f64::from(gain_to_sn3d(format, 0) / gain_to_sn3d(format, 1)).powi(2))
}

/// A-format has been mixed to AmbiX already.
pub fn convert_to_ambix(channels: &mut Vec<Vec<f32>>, format: Format) {
    if has_fuma_order(format) {
        fuma_to_acn_order(channels);
    }
    for (index, channel) in channels.iter_mut().enumerate() {
        let gain = gain_to_sn3d(format, index);
        channel.iter_mut().for_each(|sample| *sample *= gain);
    }
}

fn gain_to_sn3d(format: Format, acn: usize) -> f32 {
    match format {
        Format::Fuma => fuma_to_sn3d_gain(acn),
        Format::N3d => n3d_to_sn3d_gain(acn),
        _ => 1.0,
    }
}

/// Mirrors AmbiX channels in the horizontal plane.
pub fn flip_z(channels: &mut [Vec<f32>]) {
    for (acn, channel) in channels.iter_mut().enumerate() {
        // A harmonic of order n and degree m is odd in z where n + m is, and acn is n² + n + m.
        if (acn - acn.isqrt().pow(2)) % 2 == 1 {
            channel.iter_mut().for_each(|sample| *sample = -*sample);
        }
    }
}
