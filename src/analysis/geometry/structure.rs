//! What is known of a room's shape: the image sources to look for, and the walls to report.

use glam::{IVec3, Mat3, Vec3};

use super::belief::{
    BORNE_OUT, LIKELY_WALL, SLOPED_WALL, TURNED_WALL, certain_evidence, evident_evidence,
    is_harmless_floor, ramp,
};
use super::cuboid::cells;
use super::evidence::Clues;
use super::fit::Fit;
use super::hull::{Hull, MOST_MIRRORS, Tilt};
use super::hull_adjust::settled;
use super::hull_evidence::{HullFit, Witness};
use super::hull_search::find_hull;
use crate::analysis::Wall;

/// Walls that are free to turn meet more reflections by chance, so a room of any shape has to beat the
/// box by this much evidence, or by the second if two witnesses have found its walls flat.
const ROUGH_MARGIN: f32 = 10.0;
const FLAT_MARGIN: f32 = 5.0;
/// How many bounces images are followed through, and how far above the background they must stand:
/// in a box that fits to the millimetre,
const EXACT_IMAGES: (i32, f32) = (14, 0.0);
/// in one with overwhelming evidence,
const SURE_IMAGES: (i32, f32) = (5, 3.0);
/// and in any other.
const LOOSE_IMAGES: (i32, f32) = (2, 4.0);
const OVERWHELMING_EVIDENCE: f32 = 50.0;
/// How far they must stand out in a room of another shape.
const HULL_PROMINENCE: f32 = 2.0;

/// All places are in the microphone's frame.
pub struct Structure {
    /// Towards the source.
    pub direction: Vec3,
    /// Whether the images fall within millimetres, so that ones too faint to see can be predicted.
    pub is_exact: bool,
    /// How far a reflection's path may be from its image's.
    pub slack_metres: f32,
    /// How far above the background an image's reflection must stand.
    pub least_prominence: f32,
    pub images: Vec<Image>,
    /// Those that are sure enough to stop a listener.
    pub walls: Vec<Wall>,
    /// For the best room of any shape, whether or not a box was preferred to it.
    pub evidence: f32,
    /// The source's, if flat walls that are borne out show it.
    pub distance: Option<f32>,
}

pub struct Image {
    pub bounces: i32,
    /// How much longer its path is than the direct sound's.
    pub detour: f32,
    pub direction: Vec3,
    pub mirror: Mat3,
}

impl Structure {
    /// From the best box for `clues`, or from walls of any direction that fit the `sharp` ones better.
    /// Those may correct a distance that is `in_doubt`.
    pub fn new(clues: &Clues, sharp: &Clues, fit: Fit, in_doubt: bool) -> Self {
        let fit = fit.likely(clues);
        if fit.is_exact() && fit.explains_the_strongest(clues) {
            return Self::of_box(clues, &fit, fit.evidence);
        }
        let found = find_hull(sharp, &fit.room, in_doubt && !fit.is_exact());
        let margin = match found.fit.witness {
            Witness::Peaks(_) => ROUGH_MARGIN,
            Witness::Beams => FLAT_MARGIN,
        };
        let lead = if fit.is_exact() {
            // An exact box earns more for each image than any hull can, so it is weighed as one.
            let boxed = HullFit::new(Hull::of(&fit.room), sharp, found.fit.witness);
            found.fit.evidence - settled(boxed, sharp).evidence - ROUGH_MARGIN
        } else {
            found.evidence - fit.evidence - margin
        };
        let evidence = found.evidence.max(fit.evidence);
        match lead > 0.0 {
            true => Self::of_hull(sharp, found.fit, clues.direct, evidence),
            false => Self::of_box(clues, &fit, evidence),
        }
    }

    fn of_box(clues: &Clues, fit: &Fit, evidence: f32) -> Self {
        let (bounces, least_prominence) = if fit.is_exact() {
            EXACT_IMAGES
        } else if fit.evidence > OVERWHELMING_EVIDENCE {
            SURE_IMAGES
        } else {
            LOOSE_IMAGES
        };
        // The fit's source may lie a little beside the one that is played. The images must be the
        // latter's, or their delays would drift against it on a walk.
        let (mut played, source) = (fit.room, clues.direct * fit.room.source.length());
        played.source = played.axes.transpose() * source;
        let image = |cell: IVec3| {
            Some(Image {
                bounces: cell.abs().element_sum(),
                detour: fit.room.image(cell)?.length() - fit.room.source.length(),
                direction: (played.axes * played.image(cell)?).normalize_or(Vec3::X),
                mirror: fit.room.mirror(cell),
            })
        };
        Self {
            direction: clues.direct,
            is_exact: fit.is_exact(),
            slack_metres: fit.slack_metres(),
            least_prominence,
            images: (1..=bounces).flat_map(cells).filter_map(image).collect(),
            walls: fit.walls(clues, source),
            evidence,
            distance: None,
        }
    }

    /// `direct` is where the direct sound seems to come from. The more reflections the room explains,
    /// the more they show where the source is.
    fn of_hull(clues: &Clues, fit: HullFit, direct: Vec3, evidence: f32) -> Self {
        let fit = fit.pruned(clues, &|_, _| LIKELY_WALL);
        let trust = ramp(evidence, BORNE_OUT);
        let fit = fit.pruned(clues, &|fit, index| match free_wall_evidence(fit, index) {
            Some(_) if trust == 0.0 => f32::MAX,
            _ => LIKELY_WALL,
        });
        let (hull, distance) = (&fit.hull, fit.hull.source.length());
        let direction = direct.lerp(hull.axes * hull.source / distance, trust).normalize_or(direct);
        let played = Hull { source: hull.axes.transpose() * direction * distance, ..hull.clone() };
        let images = hull.heard_images(MOST_MIRRORS).into_iter().map(|(chain, image)| Image {
            bounces: chain.bounces() as i32,
            detour: image.length() - distance,
            direction: (hull.axes * played.image(chain)).normalize_or(Vec3::X),
            mirror: hull.mirror(chain),
        });
        let sure = fit.clone().pruned(clues, &|fit, index| {
            let (wall, tilt) = fit.hull.walls[index];
            if tilt == Tilt::Level && wall.normal.z > 0.0 && is_harmless_floor(wall.distance) {
                return f32::MIN;
            }
            let own = fit.own_reflection(index);
            let needed = evident_evidence(own, wall.distance, distance)
                .unwrap_or(certain_evidence(wall.distance));
            needed.max(free_wall_evidence(fit, index).unwrap_or(0.0))
        });
        Self {
            direction,
            is_exact: false,
            slack_metres: 2.0 * fit.witness.tolerance().metres,
            least_prominence: HULL_PROMINENCE,
            images: images.collect(),
            walls: (0..sure.hull.walls.len()).map(|index| sure.hull.wall(index)).collect(),
            evidence,
            distance: (trust == 1.0 && matches!(fit.witness, Witness::Beams)).then_some(distance),
        }
    }
}

/// The least evidence for a wall that has a heading of its own or slopes. `None` for any other.
fn free_wall_evidence(fit: &HullFit, index: usize) -> Option<f32> {
    match fit.hull.walls[index].1 {
        Tilt::Upright if !fit.is_square(index) => Some(TURNED_WALL),
        Tilt::Roof => Some(SLOPED_WALL),
        Tilt::Upright | Tilt::Level => None,
    }
}
