//! The directions from which a source of some size is heard.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use glam::Vec3;

use crate::dsp::smoothing::smooth_step;

/// A source that looks smaller than twice this, 5 degrees, is a point.
const LEAST_ANGLE: f32 = 0.0436;
/// A source surrounds a listener evenly within this share of its radius.
const CORE: f32 = 0.5;
/// The two points of Gauss's rule. Rings at these shares of a cap's height have its mean direction
/// and its width, and for the whole sphere their four directions are a tetrahedron's.
const RING_HEIGHTS: [f32; 2] = [0.211_324_87, 0.788_675_1];

/// The angle between the middle and the edge of a sphere: up to 90 degrees from outside, and 180 in
/// its core.
pub fn spread_angle(distance: f32, radius: f32) -> f32 {
    if distance < radius {
        FRAC_PI_2 * (1.0 + smooth_step((1.0 - distance / radius) / (1.0 - CORE)))
    } else if radius > LEAST_ANGLE * distance {
        (radius / distance).asin()
    } else {
        0.0
    }
}

/// Unit vectors that share out the directions within `angle` of an offset: the inner two to the
/// upper left and the lower right, and the outer two to the lower left and the upper right.
pub fn quarters(offset: Vec3, radius: f32, angle: f32) -> [Vec3; 4] {
    // Near the centre the offset trembles, and any axis will do.
    let steady = smooth_step(2.0 - 2.0 * offset.length() / (CORE * radius).max(1e-6));
    let axis = offset.normalize_or(Vec3::X).lerp(Vec3::X, steady).normalize_or(Vec3::Y);
    let left = Vec3::Z.cross(axis).normalize_or(Vec3::Y);
    let (up, height) = (axis.cross(left), 1.0 - angle.cos());
    [(0, left + up), (0, -left - up), (1, left - up), (1, up - left)].map(|(ring, across)| {
        let cosine = 1.0 - height * RING_HEIGHTS[ring];
        cosine * axis + (1.0 - cosine * cosine).sqrt() * FRAC_1_SQRT_2 * across
    })
}
