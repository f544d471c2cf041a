//! The search for a floor plan.
//!
//! A wall's own reflection gives its path to a centimetre, but its heading only to ten degrees. Two
//! walls at wrong headings can still explain the image that they make together, and then neither can
//! be put right alone. So many plans are grown side by side, from walls at many headings.

use std::ops::Range;

use glam::{Vec2, Vec4};

use super::echoes::Echoes;
use super::hull::{Hull, Tilt};
use super::hull_evidence::{SQUARE_COST, free_cost};
use super::plan_map::PlanMap;
use super::stance::{Four, SQUARE_HEADINGS, Stance, stances};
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
    /// The same, four by four.
    fours: Vec<Four>,
    /// The stances of each reflection.
    groups: Vec<Range<usize>>,
    pairs: PlanMap,
    /// For each stance that has been in a plan, what each other would add through their images.
    rows: Vec<Vec<f32>>,
}

/// The best few rooms that upright walls make of `room`, which has level surfaces alone.
/// `echoes` is what those leave unexplained.
pub fn find_plans(room: &Hull, echoes: &Echoes) -> Vec<Hull> {
    let stances = stances(room, &PlanMap::new(room, echoes, 1), TOLERANCE);
    let groups = stances.chunk_by(|a, b| a.reflection == b.reflection).scan(0, |end, group| {
        *end += group.len();
        Some(*end - group.len()..*end)
    });
    let mut search = PlanSearch {
        groups: groups.collect(),
        fours: stances.chunks(4).map(Four::of).collect(),
        rows: vec![Vec::new(); stances.len()],
        pairs: PlanMap::new(room, echoes, 2),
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
            let (own, mut row) = (Four::of(&[self.stances[index]]), Vec::new());
            row.reserve(4 * self.fours.len());
            for other in &self.fours {
                let fits = own.goes_with(other);
                if !fits.any() {
                    row.extend([f32::NEG_INFINITY; 4]);
                    continue;
                }
                let ((a, hears_a), (b, hears_b)) = (own.then(other), other.then(&own));
                let (at_a, at_b) = (self.pairs.at(a), self.pairs.at(b));
                let (dx, dy) = (a[0] - b[0], a[1] - b[1]);
                let are_near = (dx * dx + dy * dy).cmplt(Vec4::splat(SAME_IMAGE_METRES.powi(2)));
                let apart = Vec4::select(hears_a, at_a, Vec4::ZERO)
                    + Vec4::select(hears_b, at_b, Vec4::ZERO);
                let both = Vec4::select(hears_a & hears_b & are_near, at_a.max(at_b), apart);
                row.extend(Vec4::select(fits, both, Vec4::NEG_INFINITY).to_array());
            }
            self.rows[index] = row;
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
