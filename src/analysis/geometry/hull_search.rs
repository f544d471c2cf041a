//! The search for walls of any direction: the floor and the ceiling, the floor plan, and then the rest.

use super::belief::{BORNE_OUT, LIKELY_WALL};
use super::cuboid::Cuboid;
use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_adjust::settled;
use super::hull_evidence::{HullFit, Witness};
use super::hull_growth::Growth;
use super::hull_range::ranged;
use super::hull_turns::turned;
use super::level_surfaces::floor_and_ceiling;
use super::plan_search::find_plans;
use super::tolerance::{FLAT_WALLS, TOLERANCES, Tolerance};
use crate::sort::SharedSort;

const LOOSE: Witness = Witness::Peaks(TOLERANCES[0]);
/// A plan's headings are rounded, so it is judged by this until it has been adjusted.
const SKETCHED: Witness = Witness::Peaks(Tolerance { metres: 0.025, ..FLAT_WALLS });
/// This many of the plans are adjusted.
const FINALISTS: usize = 6;
/// In measured reflections that were put out of time, the beams find this much for each wall.
const CHANCE_PER_WALL: f32 = 4.0;
/// A first room with less evidence than this, beyond that, is not worked on.
const LEAST_PROMISE: f32 = 8.0;
/// Flat walls have to beat rough ones by this much.
const FLAT_MARGIN: f32 = 2.0;

/// The room that a search has found.
pub struct Found {
    pub fit: HullFit,
    /// On the scale of the peaks' evidence, whatever the fit's witness.
    pub evidence: f32,
}

/// The best room for a source as far away as the box has it. If that distance is `in_doubt`, flat walls
/// that are borne out may set another.
pub fn find_hull(clues: &Clues, room: &Cuboid, in_doubt: bool) -> Found {
    let growth = Growth::new(clues, room.source.length());
    let boxed = growth.completed(Hull::of(room), LOOSE);
    let flat = flat_walls(clues, &growth, boxed.hull.clone(), in_doubt);
    // A search can bend a room until its beams meet sound by chance, most of all in a hall, where much
    // arrives from the same few directions. It has not been bent to the peaks, so they are heard too.
    let judged = |witness| settled(HullFit::new(flat.hull.clone(), clues, witness), clues);
    let evidence = (beyond_chance(&flat) + judged(Witness::Peaks(FLAT_WALLS)).evidence) / 2.0;
    let is_borne_out = evidence >= BORNE_OUT.1;
    let boxed = if is_borne_out { boxed } else { growth.finished(boxed) };
    let has_moved = (flat.hull.source.length() / room.source.length() - 1.0).abs() > 1e-3;
    if has_moved && !is_borne_out {
        return Found { evidence: boxed.evidence, fit: boxed };
    }
    let loose = if has_moved { boxed } else { judged(LOOSE).or_better(boxed) };
    match evidence > loose.evidence + FLAT_MARGIN {
        true => Found { fit: flat, evidence },
        false => Found { evidence: loose.evidence, fit: loose },
    }
}

/// The best room that keeps time to a centimetre, from a box and from floor plans.
fn flat_walls(clues: &Clues, growth: &Growth, boxed: Hull, in_doubt: bool) -> HullFit {
    let distance = boxed.source.length();
    let planned = |levels: Hull| growth.completed(planned(clues, levels), Witness::Beams);
    // A false ceiling misleads the search for a plan, so that is also made without.
    let [floor, ceiling] = floor_and_ceiling(clues, distance);
    let levels = [[floor, ceiling]].into_iter().chain(ceiling.map(|_| [floor, None]));
    let plans = levels.map(|levels| {
        let walls = levels.into_iter().flatten().map(|wall| (wall, Tilt::Level)).collect();
        planned(Hull { walls, ..Hull::open(clues.direct * distance) })
    });
    let first = plans.fold(growth.completed(boxed, Witness::Beams), HullFit::or_better);
    let ranged = |fit: HullFit| in_doubt.then(|| ranged(&fit, clues)).flatten().unwrap_or(fit);
    let first = ranged(turned(growth.reroofed(turned(ranged(first), clues)), clues));
    if beyond_chance(&first) < LEAST_PROMISE {
        return first.pruned(clues, &|_, _| LIKELY_WALL);
    }
    // Even a wrong plan shows the floor, the ceiling and the source's height better than nothing did.
    let mut levels = first.hull.clone();
    levels.walls.retain(|&(_, tilt)| tilt == Tilt::Level);
    let best = growth.finished(growth.reroofed(planned(levels).or_better(first)));
    ranged(best).pruned(clues, &|_, _| LIKELY_WALL)
}

fn beyond_chance(fit: &HullFit) -> f32 {
    fit.evidence - CHANCE_PER_WALL * fit.hull.walls.len() as f32
}

/// The best room that upright walls make of one with level surfaces alone.
fn planned(clues: &Clues, levels: Hull) -> Hull {
    let bare = HullFit::new(levels, clues, Witness::Beams);
    let plans = find_plans(&bare.hull, &clues.echoes.without(&bare.claims)).into_iter();
    let mut plans: Vec<_> = plans.map(|hull| HullFit::new(hull, clues, SKETCHED)).collect();
    plans.shared_sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    let adjusted =
        |plan| settled(HullFit::new(settled(plan, clues).hull, clues, Witness::Beams), clues);
    plans.into_iter().take(FINALISTS).map(adjusted).fold(bare, HullFit::or_better).hull
}
