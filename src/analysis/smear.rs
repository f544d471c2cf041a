//! The part of the direct sound that is not one plane wave.
//!
//! A real microphone smears it over other directions, most of all in the treble and the higher
//! orders. Left in the residual, that would be a ghost that stays behind when the listener walks
//! away or the direct sound is turned off. Short beams take it along with the direct sound.

use glam::Vec3;

use super::excerpt::taper;
use super::linear::solve;
use super::residual::uncorrected_residual;
use super::tetrahedron::corners;
use super::{Beam, MAX_LEAD_SECONDS, RoomModel};
use crate::acoustics::{energy, frames_in};
use crate::ambisonics::{channel_count, harmonics, order_of_channel, sphere_points};
use crate::response::Arir;

/// The smear ends this long after the peak.
const SMEAR_SECONDS: f64 = 1.5e-3;
/// A smear 25 dB below the direct sound stays in the residual, where it costs nothing.
const FAINT_SHARE: f64 = 0.003;
/// Each order needs more beams, and the ones above this are seldom played.
const HIGHEST_ORDER: usize = 4;

/// The beams that hold what the residual of `model` still has of the direct sound.
pub fn beams(model: &RoomModel) -> Vec<Beam> {
    let (response, main) = (&model.response, &model.events[0].beams[0]);
    let order = (response.channels.len().isqrt() - 1).min(HIGHEST_ORDER);
    let lead = (MAX_LEAD_SECONDS * f64::from(response.sample_rate)) as usize;
    let after = frames_in(SMEAR_SECONDS, response.sample_rate);
    let start_frame = response.direct_frame as isize - lead as isize;
    let windowed = |channel: &Vec<f32>| -> Vec<f32> {
        let at = |frame: isize| channel.get(frame as usize).copied().unwrap_or(0.0);
        let window = taper(lead + after, lead / 4, after / 3);
        (start_frame..).zip(window).map(|(frame, weight)| weight * at(frame)).collect()
    };
    let rest = uncorrected_residual(model, order, response.direct_frame + after);
    let smear: Vec<Vec<f32>> = rest.iter().map(windowed).collect();
    // The mean over the channels in N3D.
    let n3d = |(index, channel): (usize, &Vec<f32>)| {
        (2 * order_of_channel(index) + 1) as f64 * energy(channel) / smear.len() as f64
    };
    if smear.iter().enumerate().map(n3d).sum::<f64>() <= FAINT_SHARE * energy(&main.samples) {
        return Vec::new();
    }

    // The main beam has already taken what lies in the tetrahedron's first corner.
    let (directions, taken) = match order {
        1 => (corners(main.direction).to_vec(), 1),
        _ => (sphere_points((smear.len() * 5 / 4).next_multiple_of(8)).collect(), 0),
    };
    let steer = |(direction, weights): (Vec3, Vec<f64>)| {
        let at = |frame: usize| smear.iter().zip(&weights).map(|(c, &w)| c[frame] * w as f32).sum();
        Beam { direction, start_frame, samples: (0..lead + after).map(at).collect() }
    };
    let decoder = decoder(&directions, smear.len());
    directions.into_iter().zip(decoder).skip(taken).map(steer).collect()
}

/// The most samples that [`beams`] copies: the first order whole, and the start of the others.
pub fn copied_samples(response: &Arir) -> usize {
    let channels = response.channels.len().min(channel_count(HIGHEST_ORDER));
    let start = response.direct_frame + frames_in(SMEAR_SECONDS, response.sample_rate);
    channel_count(1) * response.channels[0].len()
        + channels.saturating_sub(channel_count(1)) * start
}

/// For each direction the weights of the channels, such that the beams add up to the channels.
fn decoder(directions: &[Vec3], channels: usize) -> Vec<Vec<f64>> {
    let encode = |&direction: &Vec3| -> Vec<f64> {
        let mut weights = vec![0.0; channels];
        harmonics(direction, &mut weights);
        weights.into_iter().map(f64::from).collect()
    };
    let encoder: Vec<Vec<f64>> = directions.iter().map(encode).collect();
    let gram = |i: usize, j: usize| encoder.iter().map(|row| row[i] * row[j]).sum();
    encoder.iter().map(|row| solve(gram, row.clone()).unwrap_or_default()).collect()
}
