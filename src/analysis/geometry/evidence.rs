//! How much likelier a room makes the observed reflections than chance does.
//!
//! All evidence is the natural logarithm of a likelihood ratio.

use glam::{IVec3, Vec3};

use super::clue::{Clue, clues};
use super::cuboid::{Cuboid, Side, cells};
use super::tolerance::Tolerance;
use crate::analysis::arrivals::Survey;

/// Later images are too many and too faint to count as evidence.
pub const MOST_BOUNCES: i32 = 3;
/// The chance that an image of one, two or three bounces is seen.
const VISIBILITY: [f32; MOST_BOUNCES as usize] = [0.95, 0.45, 0.2];
/// A wall could have stood anywhere within this many metres, so one match alone proves little.
const WALL_RANGE: f32 = 6.0;
/// The share of the pressure below which a wall's own reflection is too faint to be a wall's.
const FAINT_WALL: f32 = 0.25;
/// Nobody measures closer to a wall than this, while stands and cabinets do reflect from closer.
const LEAST_CLEARANCE: f32 = 0.2;
/// People put microphones and loudspeakers about this high, give or take this factor's logarithm.
const USUAL_HEIGHT: (f32, f32) = (1.45, 0.22);

/// What is known without a room.
#[derive(Clone, Debug)]
pub struct Clues {
    /// Towards the source.
    pub direct: Vec3,
    /// Whether they come from an ideal microphone.
    pub are_clean: bool,
    /// In order of detour.
    pub reflections: Vec<Clue>,
    cells: Vec<IVec3>,
}

/// An image that a reflection bears out.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub cell: IVec3,
    pub clue: Clue,
    pub odds: f32,
}

impl Clues {
    pub fn new(survey: &Survey) -> Self {
        let mut reflections = clues(survey);
        reflections.sort_by(|a, b| a.detour.total_cmp(&b.detour));
        let cells = (1..=MOST_BOUNCES).flat_map(cells).collect();
        Self { direct: survey.direction, are_clean: survey.wavefront.is_clean, reflections, cells }
    }

    /// The evidence for a room, from its images of up to `bounces` bounces.
    pub fn evidence(&self, room: &Cuboid, tolerance: Tolerance, bounces: i32) -> f32 {
        let mut total = self.plausibility(room, tolerance);
        self.compare(room, tolerance, bounces, |cell, found| {
            let visibility = VISIBILITY[cell.abs().element_sum() as usize - 1];
            total += (1.0 - visibility + visibility * found.map_or(0.0, |found| found.odds)).ln();
        });
        total
    }

    /// The images that are likelier seen than not.
    pub fn matches(&self, room: &Cuboid, tolerance: Tolerance) -> Vec<Match> {
        let mut matches = Vec::new();
        self.compare(room, tolerance, MOST_BOUNCES, |_, found| matches.extend(found));
        const LEAST_ODDS: f32 = 3.0;
        matches.retain(|found| found.odds > LEAST_ODDS);
        matches
    }

    /// How far a room's source is off the direct sound's direction, in standard deviations.
    pub fn aim_error(&self, room: &Cuboid, tolerance: Tolerance) -> Vec3 {
        // Nothing overlaps the direct sound, so only a microphone's own faults blur its direction.
        let spread = tolerance.radians * if self.are_clean { 0.15 } else { 1.0 };
        (room.axes * room.source.normalize() - self.direct) / spread
    }

    /// The index of the reflection that best fits an image in the microphone's frame, and its odds.
    fn best_fit(
        &self,
        image: Vec3,
        source_distance: f32,
        tolerance: Tolerance,
        is_free: impl Fn(usize) -> bool,
    ) -> Option<(usize, f32)> {
        let (direction, path) = image.normalize_and_length();
        let (detour, reach) = (path - source_distance, 3.5 * tolerance.metres);
        let first = self.reflections.partition_point(|clue| clue.detour < detour - reach);
        (first..)
            .zip(&self.reflections[first..])
            .take_while(|(_, clue)| clue.detour < detour + reach)
            .filter(|&(index, _)| is_free(index))
            .map(|(index, clue)| (index, clue.odds(clue.detour - detour, direction, tolerance)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Visits each image with its best match. A reflection bears out one image only.
    fn compare(
        &self,
        room: &Cuboid,
        tolerance: Tolerance,
        bounces: i32,
        mut visit: impl FnMut(IVec3, Option<Match>),
    ) {
        let distance = room.source.length();
        let mut taken = vec![false; self.reflections.len()];
        for &cell in self.cells.iter().take_while(|cell| cell.abs().element_sum() <= bounces) {
            let Some(image) = room.image(cell) else { continue };
            let best = self.best_fit(room.axes * image, distance, tolerance, |index| !taken[index]);
            let found = best.map(|(index, odds)| {
                let clue = self.reflections[index];
                let reflectance = clue.reflectance(distance) * cell.abs().element_sum() as f32;
                let odds = odds / (1.0 + (FAINT_WALL / reflectance).powi(4));
                taken[index] = odds > 1.0;
                Match { cell, clue, odds }
            });
            visit(cell, found);
        }
    }

    /// The evidence before any reflection is looked at.
    fn plausibility(&self, room: &Cuboid, tolerance: Tolerance) -> f32 {
        let mut total = -0.5 * self.aim_error(room, tolerance).length_squared();
        for side in Side::all() {
            let (Some(near), Some(far)) = (room.distance(side), room.source_clearance(side)) else {
                continue;
            };
            if near.min(far) < LEAST_CLEARANCE {
                return f32::NEG_INFINITY;
            }
            total -= (WALL_RANGE / tolerance.metres).ln();
            if side == Side::FLOOR {
                total += usual_height(near) + usual_height(far);
            }
        }
        total
    }
}

/// The evidence that a height gives for being a microphone's or a loudspeaker's above the floor.
fn usual_height(metres: f32) -> f32 {
    /// The likelihood ratios of any height, and of the usual one on top of that.
    const ODDS: (f32, f32) = (0.3, 4.0);
    let deviation = (metres / USUAL_HEIGHT.0).ln() / USUAL_HEIGHT.1;
    (ODDS.0 + ODDS.1 * (-0.5 * deviation * deviation).exp()).ln()
}
