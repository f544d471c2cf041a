//! Loudspeaker layouts: amplitude panning, and the all-round decoder (AllRAD) that is built on it.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;

use super::format::OutputKind;
use crate::ambisonics::{channel_count, harmonics, order_of_channel, sphere_points};

/// Channels with their azimuths in degrees, from the front round to the left.
type Ring = &'static [(usize, f32)];

const QUAD: Ring = &[(0, 45.0), (2, 135.0), (3, 225.0), (1, 315.0)];
const FIVE: Ring = &[(2, 0.0), (0, 30.0), (4, 110.0), (5, 250.0), (1, 330.0)];
const SEVEN: Ring =
    &[(2, 0.0), (0, 30.0), (6, 90.0), (4, 145.0), (5, 215.0), (7, 270.0), (1, 330.0)];
const TOP: Ring = &[(8, 45.0), (10, 135.0), (11, 225.0), (9, 315.0)];
const TOP_ELEVATION: f32 = PI / 4.0;
/// The sine of the stereo pair's azimuth.
const STEREO_WIDTH: f32 = 0.5;
/// The virtual loudspeakers of the decoder.
const VIRTUAL_SPEAKERS: usize = 1000;

/// A ring at ear height, and perhaps one above. Stereo has neither.
pub struct SpeakerLayout {
    channels: usize,
    level: Ring,
    top: Ring,
}

impl SpeakerLayout {
    /// `None` for outputs that are not loudspeakers.
    pub fn of(kind: OutputKind) -> Option<Self> {
        let (level, top): (Ring, Ring) = match kind {
            OutputKind::Binaural | OutputKind::Ambix => return None,
            OutputKind::Stereo => (&[], &[]),
            OutputKind::Quad => (QUAD, &[]),
            OutputKind::Surround51 => (FIVE, &[]),
            OutputKind::Surround71 => (SEVEN, &[]),
            OutputKind::Surround714 => (SEVEN, TOP),
        };
        Some(Self { channels: kind.channels(0), level, top })
    }

    pub fn channels(&self) -> usize {
        self.channels
    }

    /// Gains of constant power for a unit vector.
    pub fn pan(&self, direction: Vec3, gains: &mut [f32]) {
        gains.fill(0.0);
        let elevation = direction.z.clamp(-1.0, 1.0).asin();
        let azimuth = direction.y.atan2(direction.x).to_degrees();
        if self.level.is_empty() {
            // The sine law, which folds the back onto the front.
            let side = (direction.y / STEREO_WIDTH).clamp(-1.0, 1.0);
            gains.copy_from_slice(&[(1.0 + side).powi(2), (1.0 - side).powi(2)]);
        } else if self.top.is_empty() || elevation <= 0.0 {
            add_ring(self.level, azimuth, elevation, 1.0, gains);
        } else {
            let height = (elevation / TOP_ELEVATION).min(1.0) * FRAC_PI_2;
            let above =
                (elevation - TOP_ELEVATION).max(0.0) / (FRAC_PI_2 - TOP_ELEVATION) * FRAC_PI_2;
            add_ring(self.level, azimuth, 0.0, height.cos().powi(2), gains);
            add_ring(self.top, azimuth, above, height.sin().powi(2), gains);
        }
        let total: f32 = gains.iter().sum();
        gains.iter_mut().for_each(|power| *power = (*power / total).sqrt());
    }

    /// For each loudspeaker, its gains on the Ambisonic channels. A diffuse field keeps its power.
    pub fn decoder(&self, order: usize) -> Vec<f32> {
        let channels = channel_count(order);
        let degeneracy = |channel: usize| (2 * order_of_channel(channel) + 1) as f32;
        // The max-rE weights are the zonal harmonics at this angle from the pole.
        let spread = (137.9 / (order as f32 + 1.51)).to_radians();
        let (mut zonal, mut y) = (vec![0.0; channels], vec![0.0; channels]);
        harmonics(Vec3::new(spread.sin(), 0.0, spread.cos()), &mut zonal);
        let weight = |channel: usize| {
            degeneracy(channel) * zonal[order_of_channel(channel) * (order_of_channel(channel) + 1)]
        };
        let (mut matrix, mut gains) =
            (vec![0.0; self.channels * channels], vec![0.0; self.channels]);
        for direction in sphere_points(VIRTUAL_SPEAKERS) {
            self.pan(direction, &mut gains);
            harmonics(direction, &mut y);
            for (index, sum) in matrix.iter_mut().enumerate() {
                *sum += gains[index / channels] * weight(index % channels) * y[index % channels];
            }
        }
        let power: f32 = matrix
            .iter()
            .enumerate()
            .map(|(index, gain)| gain * gain / degeneracy(index % channels))
            .sum();
        matrix.iter().map(|gain| gain / power.sqrt()).collect()
    }
}

/// Adds `power` to the two loudspeakers round an azimuth. Towards the poles it spreads over all.
fn add_ring(ring: Ring, azimuth: f32, elevation: f32, power: f32, powers: &mut [f32]) {
    let spread = elevation.sin().powi(4);
    ring.iter().for_each(|&(channel, _)| powers[channel] += power * spread / ring.len() as f32);
    let past = |index: usize| (azimuth - ring[index].1).rem_euclid(360.0);
    let first = (0..ring.len()).min_by(|&a, &b| past(a).total_cmp(&past(b))).unwrap_or(0);
    let second = (first + 1) % ring.len();
    let width = (ring[second].1 - ring[first].1).rem_euclid(360.0);
    let pair = [width - past(first), past(first)].map(|angle| angle.to_radians().sin().powi(2));
    for (index, share) in [first, second].into_iter().zip(pair) {
        powers[ring[index].0] += power * (1.0 - spread) * share / (pair[0] + pair[1]);
    }
}
