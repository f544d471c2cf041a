//! How reverberation spreads along a room that is long for its width.
//!
//! Its energy diffuses from the source, so for a while it is stronger there than at the far end. In a
//! room of even proportions that has passed before it matters.

use std::f32::consts::PI;

use glam::{Vec2, Vec3, Vec4};

use super::scatter::PIECE_METRES;
use crate::analysis::Wall;

/// The detour that stands for the tail.
const TAIL_METRES: f32 = 35.0;
/// Sound goes on in one direction for this many mean free paths, since walls mirror about half of it.
const PERSISTENCE: f32 = 2.5;
/// The energy is a sum of this many cosines, which are enough once it has spread over this share of
/// the length.
const COSINES: usize = 8;
const LEAST_SPREAD: f32 = 0.15;
/// Against the room's mean. Mirror reflections carry this much anywhere.
const LEAST_DENSITY: f32 = 0.05;
/// The most that the power grows by near the source.
const MOST_POWER: f32 = 2.5;
/// Walls count as upright while their normal rises by less than this.
const UPRIGHT: f32 = 0.3;
/// A wall bounds the room in the directions whose cosine to it is more than this.
const FACING: f32 = 0.6;
/// Sabine's formula takes the level at the microphone for the whole room's. In a long room that is
/// louder than the mean, so the room is about this much larger.
const VOLUME_FACTOR: f32 = 1.5;
/// An end that is not known lies at least this far beyond the microphone and the loudspeaker.
const END_METRES: f32 = 1.0;

/// A room's long axis, in its own frame.
#[derive(Clone, Copy, Debug)]
pub struct Corridor {
    /// A place's dot product with it goes from 0 at one end to π at the other.
    phase: Vec4,
    /// How fast the first cosine dies away, for each metre that sound travels.
    mixing: f32,
    /// The densities between the microphone and the loudspeaker, and how far apart those are.
    measured: (Vec3, f32),
}

impl Corridor {
    /// `None` where no two walls stand opposite each other. `places` are the microphone's and the
    /// loudspeaker's. What the walls leave open follows from `volume`, in cubic metres.
    pub fn new(walls: &[Wall], places: [Vec3; 2], volume: f32) -> Option<Self> {
        let (middle, apart) = (places[0].midpoint(places[1]), places[1] - places[0]);
        let reach = |way: Vec3| {
            let facing = walls.iter().filter(|wall| wall.normal.dot(way) < -FACING);
            let reaches =
                facing.map(|wall| wall.clearance(middle).max(0.0) / -wall.normal.dot(way));
            reaches.reduce(f32::min)
        };
        let size = |way: Vec3| Some(reach(way)? + reach(-way)?).filter(|&it| it > 0.1);
        let upright = walls.iter().filter(|wall| wall.normal.z.abs() < UPRIGHT);
        let widths = upright.filter_map(|wall| {
            let across = wall.normal.with_z(0.0).normalize();
            Some((size(across)?, Vec3::Z.cross(across)))
        });
        let (width, axis) = widths.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let height = size(Vec3::Z).unwrap_or(width.min((volume / width).sqrt())).max(0.1);

        let (least, likely) =
            (apart.dot(axis).abs() / 2.0 + END_METRES, VOLUME_FACTOR * volume / (width * height));
        let [behind, ahead] = match [reach(-axis), reach(axis)] {
            [Some(behind), Some(ahead)] => [behind, ahead],
            [Some(behind), None] => [behind, least.max(likely - behind)],
            [None, Some(ahead)] => [least.max(likely - ahead), ahead],
            [None, None] => [least.max(likely / 2.0); 2],
        };
        let length = (behind + ahead).max(0.1);
        let free_path = 2.0 / Vec3::new(length, width, height).recip().element_sum();
        let mut corridor = Self {
            phase: axis.extend(behind - axis.dot(middle)) * PI / length,
            mixing: PERSISTENCE * free_path / 3.0 * (PI / length).powi(2),
            measured: (Vec3::ONE, places[0].distance(places[1]).max(1.0)),
        };
        corridor.measured.0 = corridor.densities(places[0], places[1]);
        Some(corridor)
    }

    /// The factors on the power of the two pieces of the scattered sound, and on that of the tail.
    /// None falls faster than the direct sound does.
    pub(super) fn powers(&self, listener: Vec3, source: Vec3) -> Vec3 {
        let (densities, distance) = self.measured;
        let least =
            (0.5 * distance * distance / listener.distance_squared(source).max(1.0)).min(0.5);
        (self.densities(listener, source) / densities)
            .clamp(Vec3::splat(least), Vec3::splat(MOST_POWER))
    }

    /// The energy at the listener against the room's mean, at the times of the pieces and the tail.
    fn densities(&self, listener: Vec3, source: Vec3) -> Vec3 {
        let paths =
            Vec3::new(PIECE_METRES[0], PIECE_METRES[1], TAIL_METRES) + listener.distance(source);
        let least = Vec3::splat(0.5 * (PI * LEAST_SPREAD).powi(2));
        let first = (-(paths * self.mixing).max(least)).exp();
        let cosines =
            [listener, source].map(|it| self.phase.dot(it.extend(1.0)).clamp(0.0, PI).cos());
        let cosines = Vec2::from(cosines);
        // The nth cosine has died away to the power of n squared.
        let (mut sum, mut left, mut step) = (Vec3::ONE, first, first);
        let (mut before, mut now) = (Vec2::ONE, cosines);
        for _ in 0..COSINES {
            sum += 2.0 * now.element_product() * left;
            (before, now) = (now, 2.0 * cosines * now - before);
            step *= first * first;
            left *= step;
        }
        sum.max(Vec3::splat(LEAST_DENSITY))
    }
}
