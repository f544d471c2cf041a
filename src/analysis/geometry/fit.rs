//! A fitted room, and which of its walls to believe.

use std::f32::consts::FRAC_PI_2;

use glam::{Mat3, Vec3};

use super::cuboid::{Cuboid, Side};
use super::evidence::{Clues, MOST_BOUNCES};
use super::tolerance::{TOLERANCES, Tolerance};
use crate::analysis::Wall;

/// The evidence that a wall needs for its images to be looked for. A false one costs little here.
const LIKELY_WALL: f32 = 2.0;
/// The evidence that it needs to stop the listener. Among shuffled reflections few walls reach it.
const CERTAIN_WALL: f32 = 6.0;
/// A likely wall will do where its reflectance and prominence are those of a large, hard surface.
const MIRROR_LIKE: (f32, f32) = (0.35, 7.0);
/// A near wall is more in the way, and needs this much more evidence divided by its metres.
const NEARNESS: f32 = 4.0;
/// A floor this many metres down or more is in nobody's way. A nearer one may be a table.
const HARMLESS_FLOOR: f32 = 1.0;
/// How far off a microphone ends up that is aimed by eye: about 11 degrees.
const AIM_RADIANS: f32 = 0.19;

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

    pub fn has_floor(&self) -> bool {
        self.room.distance(Side::FLOOR).is_some()
    }

    /// The small turn that lays the room along the microphone's axes, if it was meant to lie so.
    ///
    /// People aim a microphone along a room by eye, and then reckon places along that room. Left
    /// askew by a few degrees, a walk along a wall would lead into it. A simulated room lies as
    /// it was meant to.
    pub fn squaring(&self, clues: &Clues) -> Option<Mat3> {
        let front = self.room.axes.x_axis;
        let yaw = front.y.atan2(front.x);
        let turn = (yaw / FRAC_PI_2).round() * FRAC_PI_2 - yaw;
        let is_upright = |side: &Side| side.axis != Side::FLOOR.axis;
        let has_bearing = Side::all().filter(is_upright).any(|s| self.room.distance(s).is_some());
        (has_bearing && !clues.are_clean && !self.is_exact() && turn.abs() < AIM_RADIANS)
            .then(|| Mat3::from_rotation_z(turn))
    }

    /// Without the walls that are as likely chance as not.
    pub fn likely(self, clues: &Clues) -> Self {
        self.pruned(clues, |_, _| LIKELY_WALL)
    }

    /// Of likely walls, those that are sure enough to stop a listener, with `source` inside them.
    pub fn walls(&self, clues: &Clues, source: Vec3) -> Vec<Wall> {
        let matches = clues.matches(&self.room, self.tolerance);
        let is_mirror_like = |side: Side| {
            matches.iter().any(|found| {
                found.cell == side.cell()
                    && found.clue.reflectance(source.length()) > MIRROR_LIKE.0
                    && found.clue.prominence > MIRROR_LIKE.1
            })
        };
        // These stand on their own reflection. The others must hold without their weak neighbours.
        let is_evident = |side: Side, distance: f32| {
            let evidence = self.evidence - self.without(side, clues).evidence;
            side == Side::FLOOR && distance >= HARMLESS_FLOOR
                || is_mirror_like(side) && evidence > LIKELY_WALL + NEARNESS / distance
        };
        let sure = self.pruned(clues, |side, distance| {
            if is_evident(side, distance) { f32::MIN } else { CERTAIN_WALL + NEARNESS / distance }
        });
        let turn = self.squaring(clues).unwrap_or(Mat3::IDENTITY);
        Side::all()
            .filter_map(|side| sure.room.wall(side))
            .map(|wall| Wall { normal: (turn * wall.normal).normalize(), ..wall })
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
