//! A fitted room, and which of its walls to believe.

use glam::Vec3;

use super::belief::{LIKELY_WALL, certain_evidence, evident_evidence, is_harmless_floor};
use super::clue::Clue;
use super::cuboid::{Cuboid, Side};
use super::evidence::{Clues, MOST_BOUNCES};
use super::tolerance::{TOLERANCES, Tolerance};
use crate::analysis::Wall;
use crate::sort::SharedSort;

/// A room, and how well it is borne out.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub room: Cuboid,
    pub tolerance: Tolerance,
    pub evidence: f32,
}

impl Fit {
    /// Whether the images fall within millimetres, so that ones too faint to see can be predicted.
    pub fn is_exact(&self) -> bool {
        self.tolerance.metres <= TOLERANCES[2].metres
    }

    /// How far a reflection's path may be from its image's.
    pub fn slack_metres(&self) -> f32 {
        self.tolerance.metres * if self.is_exact() { 1.0 } else { 2.0 }
    }

    /// Whether it leaves no strong reflection over, as it would with a wall that it lacks.
    pub fn explains_the_strongest(&self, clues: &Clues) -> bool {
        const STRONGEST: usize = 10;
        let matches = clues.matches(&self.room, self.tolerance);
        let mut strongest = clues.reflections.clone();
        strongest.shared_sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let is_matched = |clue: &Clue| matches.iter().any(|it| it.clue.detour == clue.detour);
        strongest.iter().take(STRONGEST).all(is_matched)
    }

    pub fn has_floor(&self) -> bool {
        self.room.distance(Side::FLOOR).is_some()
    }

    /// Without the walls that are as likely chance as not.
    pub fn likely(self, clues: &Clues) -> Self {
        self.pruned(clues, |_, _| LIKELY_WALL)
    }

    /// Of likely walls, those that are sure enough to stop a listener, with `source` inside them.
    pub fn walls(&self, clues: &Clues, source: Vec3) -> Vec<Wall> {
        let matches = clues.matches(&self.room, self.tolerance);
        // These stand on their own reflection. The others must hold without their weak neighbours.
        let is_evident = |side: Side, distance: f32| {
            let own =
                matches.iter().find(|found| found.cell == side.cell()).map(|found| found.clue);
            let evidence = self.evidence - self.without(side, clues).evidence;
            side == Side::FLOOR && is_harmless_floor(distance)
                || evident_evidence(own, distance, source.length())
                    .is_some_and(|least| evidence > least)
        };
        let sure = self.pruned(clues, |side, distance| {
            if is_evident(side, distance) { f32::MIN } else { certain_evidence(distance) }
        });
        Side::all()
            .filter_map(|side| sure.room.wall(side))
            .filter(|wall| wall.clearance(source) > 0.0)
            .collect()
    }

    fn without(&self, side: Side, clues: &Clues) -> Self {
        let room = self.room.with(side, None);
        Self { room, evidence: clues.evidence(&room, self.tolerance, MOST_BOUNCES), ..*self }
    }

    /// Drops the walls that add less evidence than `needed`, one by one: they prop each other up.
    fn pruned(mut self, clues: &Clues, needed: impl Fn(Side, f32) -> f32) -> Self {
        loop {
            let margin = |side: Side| {
                let needed = needed(side, self.room.distance(side)?);
                let rest = self.without(side, clues);
                Some((self.evidence - rest.evidence - needed, rest))
            };
            match Side::all().filter_map(margin).min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((margin, rest)) if margin < 0.0 => self = rest,
                _ => return self,
            }
        }
    }
}
