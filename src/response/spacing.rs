//! Corrects a tetrahedral microphone for the spacing of its capsules.
//!
//! Cardioids on a sphere of radius r give a pressure of 1 + s r / 3c and a velocity of 1 + s r / c, to
//! first order in the frequency s. So the velocity leads, and in the treble is three times too strong.
//! No file states the radius, but that lead shows it in the direct sound.

use crate::acoustics::{SPEED_OF_SOUND, frames_in};
use crate::dsp::biquad::{Biquad, filtered};

/// The first order holds well within this band.
const BAND_HZ: (f64, f64) = (400.0, 2_000.0);
/// The direct sound is taken this long before and after its peak.
const DIRECT_SECONDS: (f64, f64) = (1e-3, 0.7e-3);
/// Capsules that seem nearer than this to the middle are coincident, or have been corrected.
const LEAST_METRES: f64 = 0.004;
/// The radii that microphones are made with.
const USUAL_METRES: (f64, f64) = (0.008, 0.025);

/// Brings the velocity of AmbiX channels that were mixed from capsules in line with their pressure.
pub fn correct(channels: &mut [Vec<f32>], direct_frame: usize, sample_rate: u32) {
    let radius =
        radius(channels, direct_frame, sample_rate).filter(|&metres| metres > LEAST_METRES);
    let Some(radius) = radius.map(|metres| metres.clamp(USUAL_METRES.0, USUAL_METRES.1)) else {
        return;
    };
    // The bilinear transform of (1 + s r / 3c) / (1 + s r / c).
    let pole = (2.0 * f64::from(sample_rate) * radius) as f32 / SPEED_OF_SOUND;
    let zero = pole / 3.0;
    for channel in &mut channels[1..] {
        let (mut input, mut output) = (0.0, 0.0);
        for sample in channel {
            output = ((1.0 + zero) * *sample + (1.0 - zero) * input - (1.0 - pole) * output)
                / (1.0 + pole);
            input = std::mem::replace(sample, output);
        }
    }
}

/// From the least-squares fit of the velocity along the direct sound to the pressure and its slope.
fn radius(channels: &[Vec<f32>], direct_frame: usize, rate: u32) -> Option<f64> {
    let start = direct_frame.saturating_sub(frames_in(DIRECT_SECONDS.0, rate));
    let end = direct_frame + frames_in(DIRECT_SECONDS.1, rate);
    let band = [Biquad::high_pass(BAND_HZ.0, rate), Biquad::low_pass(BAND_HZ.1, rate)];
    let part = |channel: &Vec<f32>| -> Option<Vec<f64>> {
        Some(filtered(channel.get(start..end)?, &band).into_iter().map(f64::from).collect())
    };
    let parts = channels.iter().map(part).collect::<Option<Vec<_>>>()?;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let slope: Vec<f64> = parts[0].windows(3).map(|near| (near[2] - near[0]) / 2.0).collect();
    let pressure = &parts[0][1..=slope.len()];
    let (level, cross, steepness) =
        (dot(pressure, pressure), dot(pressure, &slope), dot(&slope, &slope));
    let fits = parts[1..].iter().map(|velocity| {
        let (with_pressure, with_slope) =
            (dot(&velocity[1..], pressure), dot(&velocity[1..], &slope));
        (steepness * with_pressure - cross * with_slope, level * with_slope - cross * with_pressure)
    });
    let (lead, whole) = fits
        .fold((0.0, 0.0), |(lead, whole), (own, ahead)| (lead + own * ahead, whole + own * own));
    let seconds = lead / whole / f64::from(rate);
    seconds.is_finite().then_some(1.5 * seconds * f64::from(SPEED_OF_SOUND))
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::acoustics::{decibels, energy};
    use crate::ambisonics::conventions::{a_format_rows, mixed};
    use crate::dsp::sinc::windowed_sinc;

    const RATE: u32 = 48_000;
    const DIRECT: usize = 200;

    fn recorded(radius: f32, from: Vec3) -> Vec<Vec<f32>> {
        let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
        let capsules = corners.map(|corner| {
            let facing = Vec3::from(corner).normalize().dot(from);
            let peak =
                DIRECT as f64 - f64::from(facing * radius / SPEED_OF_SOUND) * f64::from(RATE);
            (0..800)
                .map(|frame| (1.0 + facing) / 2.0 * windowed_sinc(frame as f64 - peak, 16.0) as f32)
                .collect()
        });
        mixed(&capsules, &a_format_rows())
    }

    /// What the velocity has that a plane wave would not, below 5 kHz and along the sound's way.
    fn misfit_db(channels: &[Vec<f32>], from: Vec3) -> f64 {
        let along =
            |frame: usize| from.dot([3, 1, 2].map(|channel| channels[channel][frame]).into());
        let rest: Vec<f32> = (0..800).map(|frame| along(frame) - channels[0][frame]).collect();
        let band = [Biquad::low_pass(5e3, RATE); 2];
        decibels(energy(&filtered(&rest, &band)) / energy(&filtered(&channels[0], &band)))
    }

    #[test]
    fn spaced_capsules_give_a_plane_wave_and_coincident_ones_are_left_alone() {
        for from in [Vec3::X, Vec3::new(0.6, -0.8, 0.0), Vec3::new(-0.3, 0.95, 0.1).normalize()] {
            for radius in [0.01, 0.0147, 0.02] {
                let mut channels = recorded(radius, from);
                let before = misfit_db(&channels, from);
                correct(&mut channels, DIRECT, RATE);
                let after = misfit_db(&channels, from);
                println!("{radius} m: {before:.1} dB becomes {after:.1} dB");
                assert!(after < before - 10.0);
            }
            let mut channels = recorded(0.0, from);
            correct(&mut channels, DIRECT, RATE);
            assert_eq!(channels, recorded(0.0, from));
        }
    }
}
