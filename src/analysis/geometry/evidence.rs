//! How much likelier a room makes the observed reflections than chance does.
//!
//! All evidence is the natural logarithm of a likelihood ratio.

use glam::{IVec3, Vec3};

use super::clue::{Clue, clues};
use super::cuboid::{Cuboid, Side, cells};
use super::echoes::Echoes;
use super::tolerance::Tolerance;
use crate::analysis::arrivals::Survey;
use crate::sort::SharedSort;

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
/// Reflections are looked up by their detour, in steps of this length.
const INDEX_METRES: f32 = 0.02;

/// What is known without a room.
#[derive(Clone, Debug)]
pub struct Clues {
    /// Towards the source.
    pub direct: Vec3,
    /// Whether they come from an ideal microphone.
    pub are_clean: bool,
    /// In order of detour.
    pub reflections: Vec<Clue>,
    pub echoes: Echoes,
    /// The error of the direct sound's direction, against that of a reflection's.
    aim_share: f32,
    cells: Vec<IVec3>,
    /// The first reflection from each multiple of [`INDEX_METRES`] of detour on.
    starts: Vec<usize>,
}

/// An image that a reflection bears out.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub cell: IVec3,
    pub clue: Clue,
    pub odds: f32,
}

impl Clues {
    /// An image with these odds is likelier seen than not.
    pub const LEAST_ODDS: f32 = 3.0;

    pub fn new(survey: &Survey) -> Self {
        let mut reflections = clues(survey);
        reflections.shared_sort_by(|a, b| a.detour.total_cmp(&b.detour));
        let cells = (1..=MOST_BOUNCES).flat_map(cells).collect();
        let steps = reflections.last().map_or(0, |last| (last.detour / INDEX_METRES) as usize + 1);
        let start = |step: usize| {
            reflections.partition_point(|clue| step > 0 && clue.detour < step as f32 * INDEX_METRES)
        };
        let starts = (0..steps).map(start).collect();
        let are_clean = survey.wavefront.is_clean;
        // Nothing overlaps the direct sound, so only a microphone's own faults blur its direction.
        let aim_share = if are_clean {
            0.15
        } else if survey.is_sharpened {
            0.35
        } else {
            1.0
        };
        let echoes = Echoes::new(survey);
        Self { direct: survey.direction, are_clean, reflections, echoes, aim_share, cells, starts }
    }

    /// The evidence for a room, from its images of up to `bounces` bounces.
    pub fn evidence(&self, room: &Cuboid, tolerance: Tolerance, bounces: i32) -> f32 {
        let mut total = self.plausibility(room, tolerance);
        self.compare(room, tolerance, bounces, |cell, found| {
            let odds = found.map_or(0.0, |found| found.odds);
            total += Self::image_likelihood(cell.abs().element_sum() as usize, odds).ln();
        });
        total
    }

    /// The images that are likelier seen than not.
    pub fn matches(&self, room: &Cuboid, tolerance: Tolerance) -> Vec<Match> {
        let mut matches = Vec::new();
        self.compare(room, tolerance, MOST_BOUNCES, |_, found| matches.extend(found));
        matches.retain(|found| found.odds > Self::LEAST_ODDS);
        matches
    }

    /// The likelihood ratio for an image whose best match has these odds.
    pub fn image_likelihood(bounces: usize, odds: f32) -> f32 {
        let visibility = VISIBILITY[bounces - 1];
        1.0 - visibility + visibility * odds
    }

    /// How far a source in the microphone's frame is off the direct sound's direction, in standard deviations.
    pub fn aim_error(&self, source: Vec3, tolerance: Tolerance) -> Vec3 {
        let spread = tolerance.radians * self.aim_share;
        (source.normalize() - self.direct) / spread
    }

    /// The index of the reflection that best fits an image in the microphone's frame, and its odds.
    pub fn bearing_out(
        &self,
        image: Vec3,
        bounces: usize,
        source_distance: f32,
        tolerance: Tolerance,
        is_free: impl Fn(usize) -> bool,
    ) -> Option<(usize, f32)> {
        let (direction, path) = image.normalize_and_length();
        let (detour, reach) = (path - source_distance, 3.5 * tolerance.metres);
        let start = self.starts.get(((detour - reach) / INDEX_METRES) as u32 as usize)?;
        let early = self.reflections[*start..].iter().take_while(|it| it.detour < detour - reach);
        let first = start + early.count();
        let (index, odds) = (first..)
            .zip(&self.reflections[first..])
            .take_while(|(_, clue)| clue.detour < detour + reach)
            .filter(|&(index, _)| is_free(index))
            .map(|(index, clue)| (index, clue.odds(clue.detour - detour, direction, tolerance)))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((index, odds * Self::wall_like(&self.reflections[index], bounces, source_distance)))
    }

    /// The factor on a reflection's odds for being strong enough to have come from walls.
    fn wall_like(clue: &Clue, bounces: usize, source_distance: f32) -> f32 {
        let reflectance = clue.reflectance(source_distance) * bounces as f32;
        1.0 / (1.0 + (FAINT_WALL / reflectance).powi(4))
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
            let (bounces, is_free) =
                (cell.abs().element_sum() as usize, |index: usize| !taken[index]);
            let best = self.bearing_out(room.axes * image, bounces, distance, tolerance, is_free);
            let found = best.map(|(index, odds)| {
                taken[index] = odds > 1.0;
                Match { cell, clue: self.reflections[index], odds }
            });
            visit(cell, found);
        }
    }

    /// The evidence before any reflection is looked at.
    fn plausibility(&self, room: &Cuboid, tolerance: Tolerance) -> f32 {
        let walls = Side::all().filter_map(|side| {
            Some(wall_evidence(
                room.distance(side)?,
                room.source_clearance(side)?,
                side == Side::FLOOR,
                tolerance,
            ))
        });
        walls.sum::<f32>()
            - 0.5 * self.aim_error(room.axes * room.source, tolerance).length_squared()
    }
}

/// The evidence for a wall that is so far from the microphone and from the source.
pub fn wall_evidence(near: f32, far: f32, is_floor: bool, tolerance: Tolerance) -> f32 {
    if near.min(far) < LEAST_CLEARANCE {
        return f32::NEG_INFINITY;
    }
    let height = if is_floor { usual_height(near) + usual_height(far) } else { 0.0 };
    height - (WALL_RANGE / tolerance.metres).ln()
}

/// The evidence that a height gives for being a microphone's or a loudspeaker's above the floor.
fn usual_height(metres: f32) -> f32 {
    /// The likelihood ratios of any height, and of the usual one on top of that.
    const ODDS: (f32, f32) = (0.3, 4.0);
    let deviation = (metres / USUAL_HEIGHT.0).ln() / USUAL_HEIGHT.1;
    (ODDS.0 + ODDS.1 * (-0.5 * deviation * deviation).exp()).ln()
}
