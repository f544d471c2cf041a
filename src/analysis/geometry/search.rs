//! The search for the rectangular room with the most evidence.

use std::f32::consts::FRAC_PI_2;

use glam::{IVec3, Mat3};

use super::adjust::adjusted;
use super::clue::Clue;
use super::cuboid::{Cuboid, Side, cells};
use super::evidence::{Clues, MOST_BOUNCES};
use super::fit::Fit;
use super::tolerance::{TOLERANCES, Tolerance};
use crate::sort::SharedSort;

/// Turns of the room about the vertical that are tried, within a right angle.
const YAW_STEPS: usize = 24;
/// A sketch is judged by the images of this many bounces, which is quick.
const SKETCH_BOUNCES: i32 = 2;
/// The best sketches are worked out in full.
const FINALISTS: usize = 6;
/// Only the strongest reflections may propose a wall.
const PROPOSERS: usize = 40;
/// A proposal's direction may be this many variances off.
const MOST_DEVIATION: f32 = 8.0;
/// A room is adjusted this often at most, and until a step gains less evidence than this.
const MOST_ADJUSTMENTS: usize = 10;
const SETTLED_EVIDENCE: f32 = 0.1;
/// Twelve unknowns can be bent to meet a tighter tolerance by chance, and gain about this much. So
/// it must gain more, unless the direct sound has shown that the microphone is that good.
const TIGHTENING_MARGIN: f32 = 10.0;

pub struct Search<'a> {
    clues: &'a Clues,
    proposers: Vec<Clue>,
}

impl<'a> Search<'a> {
    pub fn new(clues: &'a Clues) -> Self {
        let mut proposers = clues.reflections.clone();
        proposers.shared_sort_by(|a, b| b.gain.total_cmp(&a.gain));
        proposers.truncate(PROPOSERS);
        Self { clues, proposers }
    }

    /// Whether the reflections are an ideal microphone's.
    pub fn is_ideal(&self) -> bool {
        self.clues.are_clean
    }

    /// The best room for a source at a known distance.
    pub fn at_distance(&self, distance: f32) -> Fit {
        self.best_of(self.sketches(distance), false, |_| 0.0)
    }

    /// The best room and distance, starting from `distances`, whose own evidence is `prior`.
    pub fn over_distances(
        &self,
        distances: impl Iterator<Item = f32>,
        prior: impl Fn(f32) -> f32,
    ) -> Fit {
        self.best_of(distances.flat_map(|it| self.best_sketches(it, 2)).collect(), true, prior)
    }

    /// The mean of the distances that `distances` lead to, each weighted by how likely it is.
    ///
    /// Where several fit about as well, the best of them changes with the least noise. This does not.
    pub fn mean_distance(
        &self,
        distances: impl Iterator<Item = f32>,
        prior: impl Fn(f32) -> f32,
    ) -> f32 {
        /// So many count at each distance, or else a tie between two turns would decide.
        const SKETCHES: usize = 4;
        let candidate = |sketch: Fit| {
            let fit = self.settled(self.judged(sketch.room, TOLERANCES[0], MOST_BOUNCES), true);
            let metres = fit.room.source.length();
            (metres, fit.evidence + prior(metres))
        };
        let sketches = distances.flat_map(|it| self.best_sketches(it, SKETCHES));
        let candidates: Vec<(f32, f32)> = sketches.map(candidate).collect();
        let best = candidates.iter().fold(f32::MIN, |best, &(_, merit)| best.max(merit));
        let (sum, weights) =
            candidates.iter().fold((0.0, 0.0), |(sum, weights), (metres, merit)| {
                let weight = (merit - best).exp();
                (sum + weight * metres.ln(), weights + weight)
            });
        (sum / weights).exp()
    }

    /// A room again, with the source free to move nearer or farther.
    pub fn freed(&self, fit: &Fit) -> Fit {
        self.finished(fit.room, true)
    }

    fn best_of(&self, mut sketches: Vec<Fit>, free: bool, prior: impl Fn(f32) -> f32) -> Fit {
        let merit = |fit: &Fit| fit.evidence + prior(fit.room.source.length());
        sketches.shared_sort_by(|a, b| merit(b).total_cmp(&merit(a)));
        let count = FINALISTS * if free { 2 } else { 1 };
        let finished = sketches.iter().take(count).map(|sketch| self.finished(sketch.room, free));
        finished.fold(sketches[0], |best, fit| if merit(&fit) > merit(&best) { fit } else { best })
    }

    fn best_sketches(&self, distance: f32, count: usize) -> impl Iterator<Item = Fit> {
        let mut sketches = self.sketches(distance);
        sketches.shared_sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
        sketches.into_iter().take(count)
    }

    /// For each turn, the walls that their own first reflections suggest.
    fn sketches(&self, distance: f32) -> Vec<Fit> {
        let sketch = |step: usize| {
            let axes = Mat3::from_rotation_z(FRAC_PI_2 * step as f32 / YAW_STEPS as f32);
            let open = Cuboid::open(axes, self.clues.direct * distance);
            Side::all().fold(self.judged(open, TOLERANCES[0], SKETCH_BOUNCES), |fit, side| {
                let likeliest = self
                    .proposals(&open, side, IVec3::ZERO, fit.tolerance)
                    .max_by(|a, b| a.1.total_cmp(&b.1));
                let Some((distance, _)) = likeliest else { return fit };
                let room = fit.room.with(side, Some(distance));
                better(fit, self.judged(room, fit.tolerance, SKETCH_BOUNCES))
            })
        };
        (0..YAW_STEPS).map(sketch).collect()
    }

    /// Tightens the tolerance for as long as the evidence grows.
    fn finished(&self, sketch: Cuboid, free: bool) -> Fit {
        let mut best = self.judged(sketch, TOLERANCES[0], MOST_BOUNCES);
        let margin = if self.clues.are_clean { 0.0 } else { TIGHTENING_MARGIN };
        for (stage, tolerance) in TOLERANCES.into_iter().enumerate() {
            let start = self.settled(self.judged(best.room, tolerance, MOST_BOUNCES), free);
            let fit =
                self.settled(Side::all().fold(start, |fit, side| self.rebuilt(fit, side)), free);
            if stage > 0 && fit.evidence <= best.evidence + margin {
                break;
            }
            best = fit;
        }
        best
    }

    fn settled(&self, mut fit: Fit, free: bool) -> Fit {
        for _ in 0..MOST_ADJUSTMENTS {
            let room = adjusted(&fit.room, self.clues, fit.tolerance, free);
            let next = self.judged(room, fit.tolerance, MOST_BOUNCES);
            let has_settled = next.evidence < fit.evidence + SETTLED_EVIDENCE;
            fit = better(fit, next);
            if has_settled {
                break;
            }
        }
        fit
    }

    /// Tries one wall in every place that a reflection suggests, and without it. Second-order
    /// images find a wall whose own reflection is hidden under another.
    fn rebuilt(&self, fit: Fit, side: Side) -> Fit {
        let Fit { room, tolerance, .. } = fit;
        let neighbours = cells(0).chain(cells(1)).filter(|cell| cell[side.axis] == 0);
        let places = neighbours.flat_map(|cell| self.proposals(&room, side, cell, tolerance));
        let options = places.map(|(distance, _)| Some(distance)).chain([None]);
        options
            .map(|option| self.judged(room.with(side, option), tolerance, MOST_BOUNCES))
            .fold(fit, better)
    }

    /// The distances at which a wall would mirror the image in `cell` into a reflection, each with
    /// that reflection's weight.
    fn proposals(
        &self,
        room: &Cuboid,
        side: Side,
        cell: IVec3,
        tolerance: Tolerance,
    ) -> impl Iterator<Item = (f32, f32)> {
        let (original, source_distance) = (room.image(cell), room.source.length());
        self.proposers.iter().filter_map(move |clue| {
            let mut image = original?;
            let (along, sign) = (image[side.axis], side.sign as f32);
            let path = source_distance + clue.detour;
            let excess = Some(path * path - image.length_squared()).filter(|&e| e > 0.0)?;
            image[side.axis] = sign * (excess + along * along).sqrt();
            let deviation = clue.deviation(room.axes * image / path, tolerance);
            let distance = sign * (image[side.axis] + along) / 2.0;
            (deviation < MOST_DEVIATION).then(|| (distance, clue.gain / (1.0 + deviation / 4.0)))
        })
    }

    fn judged(&self, room: Cuboid, tolerance: Tolerance, bounces: i32) -> Fit {
        Fit { room, tolerance, evidence: self.clues.evidence(&room, tolerance, bounces) }
    }
}

fn better(old: Fit, new: Fit) -> Fit {
    if new.evidence > old.evidence { new } else { old }
}
