//! Improves a room wall by wall, each confirmed by its images with the others.

use super::clue::Clue;
use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_adjust::settled;
use super::hull_evidence::{HullFit, Witness};
use super::hull_offers::{Facing, Offers};
use super::hull_turns::turned;
use crate::sort::SharedSort;

const MOST_WALLS: usize = 12;
/// Only the reflections that are most like a wall's own may propose one.
const PROPOSERS: usize = 64;
/// The best proposals are worked out in full, unless they seem to lose more evidence than this.
const FINALISTS: usize = 3;
const MOST_LOSS: f32 = 3.0;
/// A wall that adds less evidence than this may be a roof's reflection, and goes when the roof does.
const WEAK_WALL: f32 = 5.0;
/// A room with a new roof is worked on unless it has this much less evidence than the old one.
const MOST_ROOF_LOSS: f32 = 10.0;
pub struct Growth<'a> {
    clues: &'a Clues,
    /// The reflections that may propose a wall.
    proposers: Vec<Clue>,
}

impl<'a> Growth<'a> {
    /// For a source at this distance.
    pub fn new(clues: &'a Clues, distance: f32) -> Self {
        let mut proposers = clues.reflections.clone();
        let strength = |clue: &Clue| clue.reflectance(distance).min(1.0) * clue.prominence;
        proposers.shared_sort_by(|a, b| strength(b).total_cmp(&strength(a)));
        proposers.truncate(PROPOSERS);
        Self { clues, proposers }
    }

    /// With every further wall that is square to the others and gains evidence.
    pub fn completed(&self, start: Hull, witness: Witness) -> HullFit {
        let fit = settled(HullFit::new(start, self.clues, witness), self.clues);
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
        let bare = settled(HullFit::new(bare, self.clues, fit.witness), self.clues);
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
            let kept = HullFit::new(fit.hull, self.clues, fit.witness);
            fit = again.into_iter().chain([rest]).fold(kept, HullFit::or_better);
        }
        fit
    }

    /// With the best further wall that any of these reflections proposes.
    fn grown(&self, fit: &HullFit, proposers: &[Clue], facing: Facing) -> Option<HullFit> {
        if fit.hull.walls.len() >= MOST_WALLS {
            return None;
        }
        let owned: Vec<Clue> =
            (0..fit.hull.walls.len()).filter_map(|wall| fit.own_reflection(wall)).collect();
        let free = proposers.iter().filter(|clue| !owned.iter().any(|own| own.is(clue)));
        let offers = Offers::new(fit, self.clues, facing);
        let mut offers: Vec<_> = free.filter_map(|clue| offers.best(clue)).collect();
        offers.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
        let finalists = offers.into_iter().take(FINALISTS).filter(|(gain, _)| *gain > -MOST_LOSS);
        let fits = finalists.map(|(_, wall)| {
            let mut hull = fit.hull.clone();
            hull.walls.push(wall);
            // A false wall may stand on a later image of the new one, which then hides it.
            settled(HullFit::new(hull.exposed(), self.clues, fit.witness), self.clues)
        });
        fits.reduce(HullFit::or_better)
    }
}
