//! The evidence for a room of any convex shape, on the same scale as that for a box.

use glam::Vec3;

use super::clue::Clue;
use super::echoes::{Claim, Echoes, usual_share};
use super::evidence::{Clues, wall_evidence};
use super::hull::{Chain, Hull, MOST_MIRRORS, Tilt, WARP};
use super::tolerance::{FLAT_WALLS, TOLERANCES, Tolerance};
use crate::analysis::Wall;

/// Walls that are meant to be square to each other are so within about this many radians.
pub const SQUARE_RADIANS: f32 = 0.008;
/// The evidence that a wall has to make up for being square to another, for having a heading of its
/// own, and on top of either for sloping.
pub const SQUARE_COST: f32 = 0.5;
const FREE_COST: f32 = 3.0;
const ROOF_COST: f32 = 2.0;

/// What a room is judged by.
#[derive(Clone, Copy, Debug)]
pub enum Witness {
    /// The list of peaks, each of which may be so far off its image.
    Peaks(Tolerance),
    /// A beam at each image. It hears fainter ones, but only from flat walls.
    Beams,
}

impl Witness {
    pub fn tolerance(self) -> Tolerance {
        match self {
            Self::Peaks(tolerance) => tolerance,
            Self::Beams => FLAT_WALLS,
        }
    }
}

/// A room, and how well it is borne out.
#[derive(Clone, Debug)]
pub struct HullFit {
    pub hull: Hull,
    pub witness: Witness,
    pub evidence: f32,
    /// The images that are likelier seen than not, each with its reflection.
    pub matches: Vec<(Chain, Clue)>,
    /// The factor by which each peak raises the likelihood, if those are the witness.
    pub worth: Vec<f32>,
    /// What the beams have explained, if those are.
    pub claims: Vec<Claim>,
}

impl HullFit {
    pub fn new(hull: Hull, clues: &Clues, witness: Witness) -> Self {
        let tolerance = witness.tolerance();
        let aim = clues.aim_error(hull.axes * hull.source, tolerance);
        let walls = hull.walls.iter().enumerate();
        let priors = walls.map(|(index, &(wall, tilt))| prior(&hull, index, wall, tilt, tolerance));
        let mut evidence =
            priors.sum::<f32>() - 0.5 * (aim.length_squared() + warp_error(&hull).powi(2));
        let images = hull.heard_images(MOST_MIRRORS);
        // A wall that others hide altogether is no wall of this room.
        if images.iter().filter(|(chain, _)| chain.bounces() == 1).count() < hull.walls.len() {
            evidence = f32::NEG_INFINITY;
        }
        let (matches, worth, claims) = (Vec::with_capacity(images.len()), Vec::new(), Vec::new());
        let mut fit = Self { hull, witness, evidence, matches, worth, claims };
        match witness {
            Witness::Peaks(tolerance) => fit.match_peaks(&images, clues, tolerance),
            Witness::Beams => fit.aim_beams(&images, &clues.echoes),
        }
        fit
    }

    fn match_peaks(&mut self, images: &[(Chain, Vec3)], clues: &Clues, tolerance: Tolerance) {
        self.worth.resize(clues.reflections.len(), 1.0);
        let distance = self.hull.source.length();
        for &(chain, image) in images {
            let (heard, is_free) = (self.hull.heard(image), |index| self.worth[index] == 1.0);
            let found = clues.bearing_out(heard, chain.bounces(), distance, tolerance, is_free);
            let likelihood = |odds: f32| Clues::image_likelihood(chain.bounces(), odds);
            self.evidence += likelihood(found.map_or(0.0, |it| it.1)).ln();
            if let Some((index, odds)) = found.filter(|&(_, odds)| odds > 1.0) {
                self.worth[index] = likelihood(odds) / likelihood(0.0);
                let clue = clues.reflections[index];
                self.matches.extend((odds > Clues::LEAST_ODDS).then_some((chain, clue)));
            }
        }
    }

    fn aim_beams(&mut self, images: &[(Chain, Vec3)], echoes: &Echoes) {
        let distance = self.hull.source.length();
        for &(chain, image) in images {
            let (heard, share) = (self.hull.heard(image), usual_share(chain.bounces()));
            let Some(echo) = echoes.listen(heard, share, distance, &self.claims) else { continue };
            self.evidence += echo.likelihood(chain.bounces()).ln();
            if echo.odds > Clues::LEAST_ODDS {
                let (clue, claim) = echoes.reflection(&echo);
                self.matches.push((chain, clue));
                self.claims.push(claim);
            }
        }
    }

    #[inline(never)]
    pub fn without(&self, index: usize, clues: &Clues) -> Self {
        Self::new(self.hull.without(index), clues, self.witness)
    }

    /// Drops the walls that add less evidence than `needed`, one by one: they prop each other up.
    #[inline(never)]
    pub fn pruned(mut self, clues: &Clues, needed: &dyn Fn(&Self, usize) -> f32) -> Self {
        loop {
            let margin = |index: usize| {
                let rest = self.without(index, clues);
                (self.evidence - rest.evidence - needed(&self, index), rest)
            };
            match (0..self.hull.walls.len()).map(margin).min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((margin, rest)) if margin < 0.0 => self = rest,
                _ => return self,
            }
        }
    }

    /// This or the other, whichever has more evidence.
    #[inline(never)]
    pub fn or_better(self, other: Self) -> Self {
        if other.evidence > self.evidence { other } else { self }
    }

    /// Whether an upright wall is square or parallel to another.
    pub fn is_square(&self, index: usize) -> bool {
        let (own, walls) = (self.hull.walls[index].0.normal, self.hull.walls.iter().enumerate());
        walls
            .filter(|&(other, &(_, tilt))| other != index && tilt == Tilt::Upright)
            .any(|(_, (wall, _))| skew(own, wall.normal).abs() < 2.5 * SQUARE_RADIANS)
    }

    /// The reflection that a wall makes by itself.
    #[inline(never)]
    pub fn own_reflection(&self, index: usize) -> Option<Clue> {
        let own = Chain::default().then(index);
        self.matches.iter().find(|(chain, _)| *chain == own).map(|&(_, reflection)| reflection)
    }
}

/// The evidence for a wall before any reflection is looked at, given the room's first `earlier`.
pub fn prior(hull: &Hull, earlier: usize, wall: Wall, tilt: Tilt, tolerance: Tolerance) -> f32 {
    let is_floor = tilt == Tilt::Level && wall.normal.z > 0.0;
    let placed = wall_evidence(wall.distance, wall.clearance(hull.source), is_floor, tolerance);
    if tilt == Tilt::Level {
        return placed;
    }
    let others = hull.walls[..earlier].iter().filter(|(_, tilt)| *tilt != Tilt::Level);
    let skew = others.map(|(other, _)| skew(wall.normal, other.normal).abs()).fold(1.0, f32::min);
    let turned = (SQUARE_COST + 0.5 * (skew / SQUARE_RADIANS).powi(2)).min(free_cost(tolerance));
    placed - turned - if tilt == Tilt::Roof { ROOF_COST } else { 0.0 }
}

/// A wall that is free to turn meets some reflections by chance, and has to make up for that.
pub fn free_cost(tolerance: Tolerance) -> f32 {
    FREE_COST + 0.5 * (TOLERANCES[0].metres / tolerance.metres).ln()
}

/// About the radians by which two walls are off being parallel or square, seen from above.
pub fn skew(one: Vec3, other: Vec3) -> f32 {
    let (one, other) = (one.truncate(), other.truncate());
    let (cosine, sine) = (one.dot(other), one.perp_dot(other));
    (if cosine.abs() > sine.abs() { sine / cosine } else { -cosine / sine }).clamp(-1.0, 1.0)
}

/// How unusual a room's warp is, in standard deviations.
pub fn warp_error(hull: &Hull) -> f32 {
    (hull.warp - WARP.0) / WARP.1
}
