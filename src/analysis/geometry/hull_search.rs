//! The search for walls of any direction: one by one, each confirmed by its images with the others.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::clue::Clue;
use super::cuboid::Cuboid;
use super::evidence::Clues;
use super::hull::{Chain, Hull, Tilt};
use super::hull_adjust::settled;
use super::hull_evidence::{HullFit, prior};
use super::hull_turns::turned;
use super::tolerance::{TOLERANCES, Tolerance};
use crate::analysis::Wall;
use crate::sort::SharedSort;

const MOST_WALLS: usize = 12;
/// Only the reflections that are most like a wall's own may propose one.
const PROPOSERS: usize = 24;
/// The headings that are tried all round, at the widest tolerance.
const HEADINGS: f32 = 360.0;
/// A proposal's direction may be this many variances off.
const MOST_DEVIATION: f32 = 12.0;
/// The best proposals are worked out in full, unless they seem to lose more evidence than this.
const FINALISTS: usize = 3;
const MOST_LOSS: f32 = 3.0;
/// The search goes over the room this often, unless a pass gains less evidence than this.
const PASSES: usize = 2;
const LEAST_PASS_GAIN: f32 = 1.0;
/// Flat walls keep time better than a common microphone keeps directions.
const FLAT_WALLS: Tolerance = Tolerance { metres: 0.012, ..TOLERANCES[0] };
/// A room can be bent to meet that by chance, so it must gain this much.
const FLAT_MARGIN: f32 = 5.0;

/// The best room for a source as far away as the box has it.
pub fn find_hull(clues: &Clues, room: &Cuboid) -> HullFit {
    let distance = room.source.length();
    let mut proposers: Vec<usize> = (0..clues.reflections.len()).collect();
    let strength = |&index: &usize| {
        let clue = &clues.reflections[index];
        clue.reflectance(distance).min(1.0) * clue.prominence
    };
    proposers.shared_sort_by(|a, b| strength(b).total_cmp(&strength(a)));
    proposers.truncate(PROPOSERS);
    let search = HullSearch { clues, proposers };
    let from_nothing = search.finished(Hull::open(clues.direct * distance), TOLERANCES[0]);
    let loose = from_nothing.or_better(search.finished(Hull::of(room), TOLERANCES[0]));
    let flat = search.finished(loose.hull.clone(), FLAT_WALLS);
    if flat.evidence > loose.evidence + FLAT_MARGIN { flat } else { loose }
}

struct HullSearch<'a> {
    clues: &'a Clues,
    /// The reflections that may propose a wall.
    proposers: Vec<usize>,
}

impl HullSearch<'_> {
    fn finished(&self, start: Hull, tolerance: Tolerance) -> HullFit {
        let mut fit = settled(HullFit::new(start, self.clues, tolerance), self.clues);
        for _ in 0..PASSES {
            let before = fit.evidence;
            while let Some(grown) =
                self.grown(&fit, &self.proposers).filter(|it| it.evidence > fit.evidence)
            {
                fit = grown;
            }
            fit = turned(self.rebuilt(fit), self.clues);
            if fit.evidence < before + LEAST_PASS_GAIN {
                break;
            }
        }
        fit
    }

    /// Tries each wall anew, and without it. It was placed with only those before it known.
    fn rebuilt(&self, mut fit: HullFit) -> HullFit {
        for _ in 0..fit.hull.walls.len() {
            let (own, rest) = (fit.own_reflection(0), fit.without(0, self.clues));
            let again = self.grown(&rest, own.as_slice());
            fit.hull.walls.rotate_left(1);
            let kept = HullFit::new(fit.hull, self.clues, fit.tolerance);
            fit = again.into_iter().chain([rest]).fold(kept, HullFit::or_better);
        }
        fit
    }

    /// With the best further wall that any of these reflections proposes.
    fn grown(&self, fit: &HullFit, proposers: &[usize]) -> Option<HullFit> {
        if fit.hull.walls.len() >= MOST_WALLS {
            return None;
        }
        let (normals, mut trial) = (normals(&fit.hull, fit.tolerance), fit.hull.clone());
        let is_free = |&&index: &&usize| {
            (0..fit.hull.walls.len()).all(|wall| fit.own_reflection(wall) != Some(index))
        };
        let best_wall = |&proposer: &usize| {
            let clue = &self.clues.reflections[proposer];
            let walls = normals
                .iter()
                .filter_map(|&(normal, tilt)| Some((proposal(fit, clue, normal)?, tilt)));
            walls
                .map(|wall| (self.gain(fit, &mut trial, wall), wall))
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut offers: Vec<_> = proposers.iter().filter(is_free).filter_map(best_wall).collect();
        offers.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
        let finalists = offers.into_iter().take(FINALISTS).filter(|(gain, _)| *gain > -MOST_LOSS);
        let fits = finalists.map(|(_, wall)| {
            let mut hull = fit.hull.clone();
            hull.walls.push(wall);
            settled(HullFit::new(hull, self.clues, fit.tolerance), self.clues)
        });
        fits.reduce(HullFit::or_better)
    }

    /// Roughly what a wall would add to the evidence, by its images of up to two bounces. `trial` is
    /// the fit's room, and is left so.
    fn gain(&self, fit: &HullFit, trial: &mut Hull, (wall, tilt): (Wall, Tilt)) -> f32 {
        let new = trial.walls.len();
        let mut total = prior(trial, new, wall, tilt, fit.tolerance);
        trial.walls.push((wall, tilt));
        let own = Chain::default().then(new);
        if trial.heard_image(own).is_none() {
            total = f32::NEG_INFINITY;
        }
        let pairs =
            (0..new).flat_map(|other| [own.then(other), Chain::default().then(other).then(new)]);
        let is_possible = total.is_finite();
        for chain in pairs.chain([own]).filter(|_| is_possible) {
            let Some(image) = trial.heard_image(chain) else { continue };
            let found = self.clues.bearing_out(
                trial.heard(image),
                chain.bounces(),
                trial.source.length(),
                fit.tolerance,
                |_| true,
            );
            let [unseen, seen] =
                Clues::image_evidence(chain.bounces(), found.map_or(0.0, |it| it.1));
            total += unseen.max(seen - found.map_or(0.0, |(index, _)| fit.worth[index]));
        }
        trial.walls.pop();
        total
    }
}

/// The ways in which a further wall could face.
fn normals(hull: &Hull, tolerance: Tolerance) -> Vec<(Vec3, Tilt)> {
    let steps = (HEADINGS * (TOLERANCES[0].metres / tolerance.metres).sqrt()) as usize;
    let turns = |heading: Vec2| [heading, heading.perp(), -heading, -heading.perp()];
    let mut squares: Vec<Vec2> = Vec::new();
    for heading in hull.walls.iter().filter_map(|(wall, _)| wall.normal.truncate().try_normalize())
    {
        if squares.iter().all(|known| known.dot(heading) < 0.9999) {
            squares.extend(turns(heading));
        }
    }
    let all_round = (0..steps).map(|step| Vec2::from_angle(TAU * step as f32 / steps as f32));
    let upright =
        all_round.chain(squares.clone()).map(|heading| (heading.extend(0.0), Tilt::Upright));
    // From 5 to 60 degrees.
    let slopes =
        (steps / 72..steps / 6).map(|step| Vec2::from_angle(TAU * step as f32 / steps as f32));
    let roofs = slopes.flat_map(|slope| {
        squares.iter().map(move |&it| ((it * slope.y).extend(-slope.x), Tilt::Roof))
    });
    upright.chain(roofs).chain([Vec3::Z, Vec3::NEG_Z].map(|normal| (normal, Tilt::Level))).collect()
}

/// The wall with this normal that would make a reflection, if that comes from about there.
fn proposal(fit: &HullFit, clue: &Clue, normal: Vec3) -> Option<Wall> {
    let source = fit.hull.source;
    let path = source.length() + clue.detour;
    let wall = Wall::with_path(source, normal, path);
    (clue.deviation(fit.hull.heard(wall.mirrored(source)) / path, fit.tolerance) < MOST_DEVIATION)
        .then_some(wall)
}
