//! How reverberation spreads along a room that is long for its width.
//!
//! Its energy diffuses from the source, so for a while it is stronger there than at the far end. In a
//! room of even proportions that has passed before it matters.

use std::f32::consts::PI;

use glam::{Vec2, Vec3, Vec4};

use super::scatter::PIECE_METRES;
use crate::analysis::Wall;
use crate::dsp::smoothing::smooth_step;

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
/// It also takes a directional loudspeaker for a larger room. So the length that it gives is believed
/// only up to this many metres, or this many widths if that is more.
const LONGEST_GUESS: (f32, f32) = (40.0, 2.0);
/// Without its sides, a room is taken for a passage if it is as narrow as the first of these, and
/// not at all from the second on.
const PASSAGE_METRES: (f32, f32) = (3.0, 5.0);
/// Nobody knows which way a passage runs on, so each gets room for most of its length.
const PASSAGE_FACTOR: f32 = 1.5;
/// A loud desk or wall beside the direct path must not make a pipe of it.
const NARROWEST_METRES: f32 = 2.0;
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

/// The walls that are known, from halfway along the direct path.
struct Bounds<'a> {
    walls: &'a [Wall],
    middle: Vec3,
}

impl Bounds<'_> {
    fn reach(&self, way: Vec3) -> Option<f32> {
        let facing = self.walls.iter().filter(|wall| wall.normal.dot(way) < -FACING);
        let reach = |wall: &Wall| wall.clearance(self.middle).max(0.0) / -wall.normal.dot(way);
        facing.map(reach).reduce(f32::min)
    }

    fn size(&self, way: Vec3) -> Option<f32> {
        Some(self.reach(way)? + self.reach(-way)?).filter(|&it| it > 0.1)
    }
}

impl Corridor {
    /// `None` where no two walls stand opposite each other. `places` are the microphone's and the
    /// loudspeaker's. What the walls leave open follows from `volume`, in cubic metres.
    pub fn new(walls: &[Wall], places: [Vec3; 2], volume: f32) -> Option<Self> {
        let bounds = Bounds { walls, middle: places[0].midpoint(places[1]) };
        let upright = walls.iter().filter(|wall| wall.normal.z.abs() < UPRIGHT);
        let widths = upright.filter_map(|wall| {
            let across = wall.normal.with_z(0.0).normalize();
            Some((bounds.size(across)?, Vec3::Z.cross(across)))
        });
        let (width, axis) = widths.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let height = bounds.size(Vec3::Z).unwrap_or(width.min((volume / width).sqrt())).max(0.1);
        Some(Self::along(axis, [width, height], &bounds, places, volume))
    }

    /// For a room whose sides are not known, but which measures `cross_section` square metres across
    /// the direct path. In a passage that path runs along it. `None` for a wide room, and for a
    /// loudspeaker overhead.
    pub fn unwalled(
        walls: &[Wall],
        loudspeaker: Vec3,
        cross_section: f32,
        volume: f32,
    ) -> Option<Self> {
        let bounds = Bounds { walls, middle: loudspeaker / 2.0 };
        let axis = loudspeaker.with_z(0.0).try_normalize()?;
        let side = cross_section.sqrt().max(NARROWEST_METRES);
        let belief = smooth_step((PASSAGE_METRES.1 - side) / (PASSAGE_METRES.1 - PASSAGE_METRES.0));
        let (places, volume) = ([Vec3::ZERO, loudspeaker], belief * PASSAGE_FACTOR * volume);
        (belief > 0.0).then(|| Self::along(axis, [side; 2], &bounds, places, volume))
    }

    fn along(
        axis: Vec3,
        [width, height]: [f32; 2],
        bounds: &Bounds,
        places: [Vec3; 2],
        volume: f32,
    ) -> Self {
        let (middle, apart) = (bounds.middle, places[1] - places[0]);
        let least = apart.dot(axis).abs() / 2.0 + END_METRES;
        let longest = LONGEST_GUESS.0.max(LONGEST_GUESS.1 * width);
        let likely = (VOLUME_FACTOR * volume / (width * height)).min(longest);
        let [behind, ahead] = match [-axis, axis].map(|way| bounds.reach(way)) {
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
        corridor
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
