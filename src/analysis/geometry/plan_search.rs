//! The search for a floor plan.
//!
//! A wall's own reflection gives its path to a centimetre, but its heading only to ten degrees. Two
//! walls at wrong headings can still explain the image that they make together, and then neither can
//! be put right alone. So many plans are grown side by side, from walls at many headings.

use std::ops::Range;

use glam::Vec2;

use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_evidence::{SQUARE_COST, free_cost};
use super::plan_map::PlanMap;
use super::stance::{SQUARE_HEADINGS, Stance, stances};
use super::tolerance::{FLAT_WALLS, Tolerance};
use crate::sort::SharedSort;

/// That of flat walls, and a little for their rounded headings.
const TOLERANCE: Tolerance = Tolerance { metres: 0.014, ..FLAT_WALLS };
/// Plans start from this many reflections, at about this many headings each, this many steps apart at least.
const FIRST_WALLS: usize = 4;
const FIRST_HEADINGS: usize = 24;
const FIRST_STEP: usize = 4;
/// How many plans are kept of two walls, of three and so on, and how many are returned.
const KEPT: [usize; 7] = [60, 36, 21, 12, 8, 8, 8];
const RESULTS: usize = 20;
/// Plans are alike whose headings are all within this many steps.
const ALIKE_STEPS: usize = 2;
/// A further wall may lose this much evidence, since the next may make up for it.
const MOST_LOSS: f32 = 2.0;
/// The share of two walls' images that no third one hides.
const UNHIDDEN: f32 = 0.8;
/// Walls that are nearly square have two images within this many metres, which are heard as one.
const SAME_IMAGE_METRES: f32 = 1.0;
/// A reflection within this many metres of an image's path, and within the angle of this cosine, is
/// that image's and no wall's own.
const EXPLAINED: (f32, f32) = (0.04, 0.8);

struct Plan {
    /// In ascending order.
    stances: Vec<usize>,
    evidence: f32,
}

struct PlanSearch {
    stances: Vec<Stance>,
    /// The stances of each reflection.
    groups: Vec<Range<usize>>,
    pairs: PlanMap,
    /// For each stance that has been in a plan, what each other would add through their images.
    rows: Vec<Vec<f32>>,
}

/// The best few rooms that upright walls make of `room`, which has level surfaces alone.
pub fn find_plans(room: &Hull, clues: &Clues) -> Vec<Hull> {
    let stances = stances(room, &PlanMap::new(room, clues, 1, TOLERANCE), TOLERANCE);
    let groups = stances.chunk_by(|a, b| a.reflection == b.reflection).scan(0, |end, group| {
        *end += group.len();
        Some(*end - group.len()..*end)
    });
    let mut search = PlanSearch {
        groups: groups.collect(),
        rows: vec![Vec::new(); stances.len()],
        pairs: PlanMap::new(room, clues, 2, TOLERANCE),
        stances,
    };
    let firsts = search.groups.iter().take(FIRST_WALLS);
    let firsts =
        firsts.flat_map(|it| it.clone().step_by(FIRST_STEP.max(it.len() / FIRST_HEADINGS)));
    let plan =
        |first: usize| Plan { stances: vec![first], evidence: search.stances[first].evidence };
    let (mut plans, mut all): (Vec<Plan>, _) = (firsts.map(plan).collect(), Vec::new());
    for count in KEPT {
        let grown = plans.iter().flat_map(|plan| search.grown(plan)).collect();
        all.append(&mut std::mem::replace(&mut plans, best(grown, count)));
    }
    all.append(&mut plans);
    let hull = |plan: Plan| {
        let mut hull = room.clone();
        hull.walls
            .extend(plan.stances.iter().map(|&it| (search.stances[it].wall(), Tilt::Upright)));
        hull
    };
    best(all, RESULTS).into_iter().map(hull).collect()
}

impl PlanSearch {
    /// The plan with each further reflection's wall, at its best heading.
    fn grown(&mut self, plan: &Plan) -> Vec<Plan> {
        let mut bonuses = [0.0; SQUARE_HEADINGS];
        for &index in &plan.stances {
            bonuses[self.stances[index].square_heading] = free_cost(TOLERANCE) - SQUARE_COST;
        }
        let alone = self.stances.iter().map(|it| it.evidence + bonuses[it.square_heading]);
        let mut gains: Vec<f32> = alone.collect();
        for &index in &plan.stances {
            gains.iter_mut().zip(self.row(index)).for_each(|(gain, pair)| *gain += pair);
        }
        let walls = || plan.stances.iter().map(|&index| &self.stances[index]);
        let images: Vec<Vec2> = walls().flat_map(|a| walls().filter_map(|b| a.then(b))).collect();
        let with_best = |group: &Range<usize>| {
            let index =
                group.clone().fold(group.start, |a, b| if gains[b] > gains[a] { b } else { a });
            let (own, path) = self.stances[index].image.normalize_and_length();
            let explains = |image: &Vec2| {
                (image.length() - path).abs() < EXPLAINED.0 && image.dot(own) > EXPLAINED.1 * path
            };
            (gains[index] > -MOST_LOSS && !images.iter().any(explains)).then(|| {
                let mut stances = plan.stances.clone();
                stances.insert(stances.partition_point(|&it| it < index), index);
                Plan { stances, evidence: plan.evidence + gains[index] }
            })
        };
        self.groups.iter().filter_map(with_best).collect()
    }

    fn row(&mut self, index: usize) -> &[f32] {
        if self.rows[index].is_empty() {
            let (own, unseen) = (&self.stances[index], UNHIDDEN * self.pairs.unseen);
            let pair = |other: &Stance| {
                if !own.goes_with(other) {
                    return f32::NEG_INFINITY;
                }
                match (own.then(other), other.then(own)) {
                    (Some(a), Some(b)) if a.distance_squared(b) < SAME_IMAGE_METRES.powi(2) => {
                        self.pairs.at(a).max(self.pairs.at(b)) + unseen
                    }
                    (Some(a), Some(b)) => self.pairs.at(a) + self.pairs.at(b) + 2.0 * unseen,
                    (Some(image), None) | (None, Some(image)) => self.pairs.at(image) + unseen,
                    (None, None) => 0.0,
                }
            };
            self.rows[index] = self.stances.iter().map(pair).collect();
        }
        &self.rows[index]
    }
}

/// The best of some plans that are not alike.
fn best(mut plans: Vec<Plan>, count: usize) -> Vec<Plan> {
    plans.shared_sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    let are_alike = |a: &[usize], b: &[usize]| {
        a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| a.abs_diff(b) <= ALIKE_STEPS)
    };
    let mut best: Vec<Plan> = Vec::new();
    for plan in plans {
        if best.len() < count && !best.iter().any(|it| are_alike(&it.stances, &plan.stances)) {
            best.push(plan);
        }
    }
    best
}
