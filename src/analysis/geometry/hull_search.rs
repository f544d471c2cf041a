//! The search for walls of any direction: the floor and the ceiling, the floor plan, and then the rest.

use super::cuboid::Cuboid;
use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_adjust::settled;
use super::hull_evidence::HullFit;
use super::hull_growth::Growth;
use super::level_surfaces::floor_and_ceiling;
use super::plan_search::find_plans;
use super::tolerance::{FLAT_WALLS, TOLERANCES, Tolerance};
use crate::analysis::Wall;
use crate::sort::SharedSort;

/// A room can be bent to meet the tolerance of flat walls by chance, so it must gain this much.
const FLAT_MARGIN: f32 = 5.0;
/// A plan's headings are rounded, so it is judged by this until it has been adjusted.
const SKETCHED: Tolerance = Tolerance { metres: 0.025, ..FLAT_WALLS };
/// This many of the plans are adjusted.
const FINALISTS: usize = 6;

/// The best room for a source as far away as the box has it.
pub fn find_hull(clues: &Clues, room: &Cuboid) -> HullFit {
    let distance = room.source.length();
    let growth = Growth::new(clues, distance);
    let boxed = growth.finished(growth.completed(Hull::of(room), TOLERANCES[0]));
    // A false ceiling misleads the search for a plan, so that is also made without.
    let [floor, ceiling] = floor_and_ceiling(clues, distance);
    let levels = [[floor, ceiling]].into_iter().chain(ceiling.map(|_| [floor, None]));
    let plans = levels.map(|levels| growth.completed(planned(clues, distance, levels), FLAT_WALLS));
    let best = plans.fold(growth.completed(boxed.hull.clone(), FLAT_WALLS), HullFit::or_better);
    let flat = growth.finished(growth.reroofed(best));
    let loose =
        settled(HullFit::new(flat.hull.clone(), clues, TOLERANCES[0]), clues).or_better(boxed);
    if flat.evidence > loose.evidence + FLAT_MARGIN { flat } else { loose }
}

/// The best room that upright walls make of these level surfaces.
fn planned(clues: &Clues, distance: f32, levels: [Option<Wall>; 2]) -> Hull {
    let mut bare = Hull::open(clues.direct * distance);
    bare.walls.extend(levels.into_iter().flatten().map(|wall| (wall, Tilt::Level)));
    let plans = find_plans(&bare, clues).into_iter();
    let mut plans: Vec<_> = plans.map(|hull| HullFit::new(hull, clues, SKETCHED)).collect();
    plans.shared_sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    let adjusted =
        |plan| settled(HullFit::new(settled(plan, clues).hull, clues, FLAT_WALLS), clues);
    let finalists = plans.into_iter().take(FINALISTS).map(adjusted);
    finalists.fold(HullFit::new(bare, clues, FLAT_WALLS), HullFit::or_better).hull
}
