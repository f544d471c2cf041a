//! Improves a room wall by wall, each confirmed by its images with the others.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::clue::Clue;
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
const PROPOSERS: usize = 40;
/// The headings that are tried all round, at the widest tolerance.
const HEADINGS: f32 = 360.0;
/// A proposal's direction may be this many variances off.
const MOST_DEVIATION: f32 = 12.0;
/// The most that a microphone's capsules bend a direction by, in radians.
const MOST_BEND: f32 = 0.15;
/// The best proposals are worked out in full, unless they seem to lose more evidence than this.
const FINALISTS: usize = 3;
const MOST_LOSS: f32 = 3.0;
/// A wall that adds less evidence than this may be a roof's reflection, and goes when the roof does.
const WEAK_WALL: f32 = 5.0;
/// A room with a new roof is worked on unless it has this much less evidence than the old one.
const MOST_ROOF_LOSS: f32 = 10.0;

/// The ways in which a further wall may face.
#[derive(Clone, Copy, PartialEq)]
enum Facing {
    Any,
    /// Level, or square to a wall that is there.
    Square,
    Only(Tilt),
}

pub struct Growth<'a> {
    clues: &'a Clues,
    /// The reflections that may propose a wall.
    proposers: Vec<usize>,
}

impl<'a> Growth<'a> {
    /// For a source at this distance.
    pub fn new(clues: &'a Clues, distance: f32) -> Self {
        let mut proposers: Vec<usize> = (0..clues.reflections.len()).collect();
        let strength = |&index: &usize| {
            let clue = &clues.reflections[index];
            clue.reflectance(distance).min(1.0) * clue.prominence
        };
        proposers.shared_sort_by(|a, b| strength(b).total_cmp(&strength(a)));
        proposers.truncate(PROPOSERS);
        Self { clues, proposers }
    }

    /// With every further wall that is square to the others and gains evidence.
    pub fn completed(&self, start: Hull, tolerance: Tolerance) -> HullFit {
        let fit = settled(HullFit::new(start, self.clues, tolerance), self.clues);
        self.filled(fit, Facing::Square)
    }

    /// The best room that adding, dropping and turning walls leads to.
    pub fn finished(&self, fit: HullFit) -> HullFit {
        turned(self.rebuilt(self.filled(fit, Facing::Any)), self.clues)
    }

    /// Tries a pitched roof and a flat one in place of all that is overhead. A flat ceiling explains
    /// one side of a gentle roof nearly as well, and then hides the other.
    pub fn reroofed(&self, fit: HullFit) -> HullFit {
        let is_kept = |&index: &usize| {
            fit.hull.walls[index].0.normal.z >= 0.0
                && fit.evidence - fit.without(index, self.clues).evidence > WEAK_WALL
        };
        let kept = (0..fit.hull.walls.len()).filter(is_kept).map(|index| fit.hull.walls[index]);
        let bare = Hull { walls: kept.collect(), ..fit.hull };
        let bare = settled(HullFit::new(bare, self.clues, fit.tolerance), self.clues);
        [Tilt::Roof, Tilt::Level].into_iter().fold(fit, |fit, tilt| {
            let roofed = self.grown(&bare, &self.proposers, Facing::Only(tilt));
            let roofed = roofed.map(|roofed| self.filled(roofed, Facing::Only(tilt)));
            match roofed.filter(|roofed| roofed.evidence > fit.evidence - MOST_ROOF_LOSS) {
                Some(roofed) => fit.or_better(self.filled(roofed, Facing::Square)),
                None => fit,
            }
        })
    }

    fn filled(&self, mut fit: HullFit, facing: Facing) -> HullFit {
        while let Some(grown) =
            self.grown(&fit, &self.proposers, facing).filter(|it| it.evidence > fit.evidence)
        {
            fit = grown;
        }
        fit
    }

    /// Tries each wall anew, and without it. It was placed with only those before it known.
    fn rebuilt(&self, mut fit: HullFit) -> HullFit {
        for _ in 0..fit.hull.walls.len() {
            let (own, rest) = (fit.own_reflection(0), fit.without(0, self.clues));
            let again = self.grown(&rest, own.as_slice(), Facing::Any);
            fit.hull.walls.rotate_left(1);
            let kept = HullFit::new(fit.hull, self.clues, fit.tolerance);
            fit = again.into_iter().chain([rest]).fold(kept, HullFit::or_better);
        }
        fit
    }

    /// With the best further wall that any of these reflections proposes.
    fn grown(&self, fit: &HullFit, proposers: &[usize], facing: Facing) -> Option<HullFit> {
        if fit.hull.walls.len() >= MOST_WALLS {
            return None;
        }
        let (normals, mut trial) = (normals(&fit.hull, fit.tolerance, facing), fit.hull.clone());
        let is_free = |&&index: &&usize| {
            (0..fit.hull.walls.len()).all(|wall| fit.own_reflection(wall) != Some(index))
        };
        let best_wall = |&proposer: &usize| {
            proposals(fit, &self.clues.reflections[proposer], &normals)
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

/// The normals that a further wall could have.
fn normals(hull: &Hull, tolerance: Tolerance, facing: Facing) -> Vec<(Vec3, Tilt)> {
    let steps = (HEADINGS * (TOLERANCES[0].metres / tolerance.metres).sqrt()) as usize;
    let turns = |heading: Vec2| [heading, heading.perp(), -heading, -heading.perp()];
    let mut squares: Vec<Vec2> = Vec::new();
    for heading in hull.walls.iter().filter_map(|(wall, _)| wall.normal.truncate().try_normalize())
    {
        if squares.iter().all(|known| known.dot(heading) < 0.9999) {
            squares.extend(turns(heading));
        }
    }
    let all_round = if facing == Facing::Any { 0..steps } else { 0..0 };
    let all_round = all_round.map(|step| Vec2::from_angle(TAU * step as f32 / steps as f32));
    let upright =
        all_round.chain(squares.clone()).map(|heading| (heading.extend(0.0), Tilt::Upright));
    // From 5 to 60 degrees.
    let slopes =
        (steps / 72..steps / 6).map(|step| Vec2::from_angle(TAU * step as f32 / steps as f32));
    let roofs = slopes.flat_map(|slope| {
        squares.iter().map(move |&it| ((it * slope.y).extend(-slope.x), Tilt::Roof))
    });
    let level = [Vec3::Z, Vec3::NEG_Z].map(|normal| (normal, Tilt::Level));
    let is_wanted = |&(_, tilt): &(Vec3, Tilt)| match facing {
        Facing::Any => true,
        Facing::Square => tilt != Tilt::Roof,
        Facing::Only(wanted) => tilt == wanted,
    };
    upright.chain(roofs).chain(level).filter(is_wanted).collect()
}

/// The walls with these normals that would make a reflection, if that comes from about there.
fn proposals<'a>(
    fit: &'a HullFit,
    clue: &'a Clue,
    normals: &'a [(Vec3, Tilt)],
) -> impl Iterator<Item = (Wall, Tilt)> + 'a {
    let (source, way) = (fit.hull.source, fit.hull.axes.transpose() * clue.direction);
    let path = source.length() + clue.detour;
    let radians = (MOST_DEVIATION * clue.variance(fit.tolerance)).sqrt() + MOST_BEND;
    let least = path * radians.min(PI).cos();
    normals.iter().filter_map(move |&(normal, tilt)| {
        let wall = Wall::with_path(source, normal, path);
        // Most are far off, which shows without asking how the microphone hears them.
        let image = Some(wall.mirrored(source)).filter(|image| image.dot(way) > least)?;
        let deviation = clue.deviation(fit.hull.heard(image) / path, fit.tolerance);
        (deviation < MOST_DEVIATION).then_some((wall, tilt))
    })
}
