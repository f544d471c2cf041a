//! Turns walls together. Those that are parallel or square confirm each other at any heading, so none
//! of them can turn alone.

use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_adjust::settled;
use super::hull_evidence::{HullFit, skew};
use crate::analysis::Wall;

/// How far walls are turned to either side, and the source is raised or lowered, in radians.
const HEADING_REACH: f32 = 0.3;
const ELEVATION_REACH: f32 = 0.08;
/// The step in radians, for each root of a metre of tolerance.
const STEP: f32 = 0.137;
/// Walls that are off being square by less than this go together.
const GROUP_RADIANS: f32 = 0.05;

/// Tries each group of walls at other headings, and then the source at other heights.
pub fn turned(mut fit: HullFit, clues: &Clues) -> HullFit {
    let (mut tried, step) = (Vec::new(), STEP * fit.witness.tolerance().metres.sqrt());
    for (index, takes_square) in (0..fit.hull.walls.len()).flat_map(|it| [(it, false), (it, true)])
    {
        let heading = |wall: &Wall| wall.normal.truncate().try_normalize();
        let (own, _) = fit.hull.walls[index];
        let goes_along = |(wall, tilt): &(Wall, Tilt)| {
            let cosine = heading(&own).zip(heading(wall)).map(|(own, other)| own.dot(other));
            *tilt != Tilt::Level
                && cosine.is_some_and(|cosine| takes_square || cosine.abs() > 0.9)
                && skew(own.normal, wall.normal).abs() < GROUP_RADIANS
        };
        let group: Vec<bool> = fit.hull.walls.iter().map(goes_along).collect();
        if group.contains(&true) && !tried.contains(&group) {
            fit = scanned(fit, clues, HEADING_REACH, step, &|hull, radians| {
                for ((wall, _), _) in hull.walls.iter_mut().zip(&group).filter(|(_, turns)| **turns)
                {
                    wall.normal = wall.normal.rotate_z(radians);
                }
            });
            tried.push(group);
        }
    }
    scanned(fit, clues, ELEVATION_REACH, step / 2.0, &Hull::lift)
}

/// Tries a change by up to `reach` either way, while each wall keeps the time of its reflection.
fn scanned(
    fit: HullFit,
    clues: &Clues,
    reach: f32,
    step: f32,
    change: &dyn Fn(&mut Hull, f32),
) -> HullFit {
    let steps = (reach / step) as i32;
    // The nearest steps would only find the room as it is.
    let trials = (-steps..=steps).filter(|count| count.abs() > 1).map(|count| {
        let hull = fit.hull.retimed(&|hull| change(hull, count as f32 * step));
        HullFit::new(hull, clues, fit.witness)
    });
    let best = trials.reduce(HullFit::or_better).map(|best| settled(best, clues));
    best.into_iter().fold(fit, HullFit::or_better)
}
