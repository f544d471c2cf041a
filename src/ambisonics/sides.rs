//! Weighting a sound field by the side that it comes from.

use glam::Vec2;

use super::harmonics::harmonics;
use super::order::order_of_channel;
use super::sphere::sphere_points;

/// The weights are means over this many directions, and right to about a thousandth.
const DIRECTIONS: usize = 600;
/// Any that is smaller is zero in truth.
const LEAST_WEIGHT: f32 = 0.008;

/// The two matrices that scale each plane wave of a field by the x and by the y of its direction.
/// Each entry that is not zero comes as the channel that gets it, the one that gives it, and both
/// weights. The highest order lacks what the one above it would give.
pub fn side_weights(channels: usize) -> Vec<(usize, usize, Vec2)> {
    let pairs = (0..channels).flat_map(|to| (0..channels).map(move |from| (to, from)));
    let mut entries: Vec<_> = pairs
        .filter(|&(to, from)| order_of_channel(to).abs_diff(order_of_channel(from)) == 1)
        .map(|(to, from)| (to, from, Vec2::ZERO))
        .collect();
    let mut values = vec![0.0; channels];
    for direction in sphere_points(DIRECTIONS) {
        harmonics(direction, &mut values);
        for (to, from, sum) in &mut entries {
            *sum += direction.truncate() * values[*to] * values[*from];
        }
    }
    entries.retain_mut(|(_, from, weights)| {
        *weights *= (2 * order_of_channel(*from) + 1) as f32 / DIRECTIONS as f32;
        weights.abs().max_element() > LEAST_WEIGHT
    });
    entries
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_wave_is_scaled_by_its_own_direction_below_the_highest_order() {
        let weights = side_weights(64);
        for direction in sphere_points(23) {
            let (mut wave, mut scaled) = ([0.0; 64], [Vec2::ZERO; 64]);
            harmonics(direction, &mut wave);
            weights.iter().for_each(|&(to, from, weight)| scaled[to] += weight * wave[from]);
            for (got, value) in scaled.iter().zip(wave).take(49) {
                assert!(got.abs_diff_eq(direction.truncate() * value, 0.015), "{direction}");
            }
        }
    }
}
