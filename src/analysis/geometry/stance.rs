//! The ways in which a wall could stand, seen from above, to make one reflection.

use std::f32::consts::TAU;

use glam::{BVec4A, Vec2, Vec4};

use super::evidence::wall_evidence;
use super::hull::Hull;
use super::hull_evidence::free_cost;
use super::plan_map::PlanMap;
use super::tolerance::Tolerance;
use crate::analysis::Wall;
use crate::sort::SharedSort;

/// The headings all round, and in a right angle.
const HEADINGS: usize = 4 * SQUARE_HEADINGS;
pub const SQUARE_HEADINGS: usize = 180;
/// This many of the map's peaks are taken for walls' own reflections, if they have this much evidence.
const REFLECTIONS: usize = 16;
const LEAST_PEAK: f32 = 4.0;
/// Peaks within this many metres and within the angle of this cosine are one.
const SAME_PEAK: (f32, f32) = (0.05, 0.5);
/// A wall's image lies within the angle of this cosine from its peak, and has at most this much less
/// evidence than at the best heading.
const LEAST_COSINE: f32 = 0.7;
const MOST_LOSS: f32 = 5.0;

/// One reflection's wall at one heading.
#[derive(Clone, Copy)]
pub struct Stance {
    /// The same for all stances of one reflection.
    pub reflection: usize,
    /// The same for stances that are square or parallel to each other.
    pub square_heading: usize,
    normal: Vec2,
    distance: f32,
    pub image: Vec2,
    /// Where its own reflection bounces.
    bounce: Vec2,
    /// By itself.
    pub evidence: f32,
}

impl Stance {
    pub fn wall(&self) -> Wall {
        Wall { normal: self.normal.extend(0.0), distance: self.distance }
    }

    /// The image of this wall's image in the other, if its sound gets past the two.
    pub fn then(&self, other: &Self) -> Option<Vec2> {
        let ([x, y], is_heard) = Four::of(&[*self]).then(&Four::of(&[*other]));
        is_heard.test(0).then_some(Vec2::new(x.x, y.x))
    }
}

/// Four stances side by side.
pub struct Four {
    reflection: Vec4,
    normal: [Vec4; 2],
    distance: Vec4,
    image: [Vec4; 2],
    bounce: [Vec4; 2],
}

impl Four {
    /// The last of fewer than four fills up.
    pub fn of(stances: &[Stance]) -> Self {
        let [a, b, c, d] = [0, 1, 2, 3].map(|lane| &stances[lane.min(stances.len() - 1)]);
        let lanes = |part: fn(&Stance) -> f32| Vec4::new(part(a), part(b), part(c), part(d));
        Self {
            reflection: lanes(|it| it.reflection as f32),
            normal: [lanes(|it| it.normal.x), lanes(|it| it.normal.y)],
            distance: lanes(|it| it.distance),
            image: [lanes(|it| it.image.x), lanes(|it| it.image.y)],
            bounce: [lanes(|it| it.bounce.x), lanes(|it| it.bounce.y)],
        }
    }

    #[inline(always)]
    fn along(&self, [x, y]: [Vec4; 2]) -> Vec4 {
        self.normal[0] * x + self.normal[1] * y
    }

    /// Whether both can be walls of one room: neither hides the other's reflection.
    #[inline(always)]
    pub fn goes_with(&self, other: &Self) -> BVec4A {
        self.reflection.cmpne(other.reflection)
            & self.along(other.bounce).cmpge(-self.distance)
            & other.along(self.bounce).cmpge(-other.distance)
    }

    /// The image of this wall's image in the other, and whether its sound gets past the two.
    #[inline(always)]
    pub fn then(&self, other: &Self) -> ([Vec4; 2], BVec4A) {
        let before = other.along(self.image) + other.distance;
        let mirrored = |axis: usize| self.image[axis] - 2.0 * before * other.normal[axis];
        let image = [mirrored(0), mirrored(1)];
        // It is positive where the last bounce lies inside this wall.
        let last = self.along(image) * other.distance + self.distance * (other.distance + before);
        (image, before.cmpgt(Vec4::ZERO) & last.cmpgt(Vec4::ZERO))
    }
}

/// Those of the likeliest reflections in a map of single bounces, the likeliest's first.
pub fn stances(room: &Hull, map: &PlanMap, tolerance: Tolerance) -> Vec<Stance> {
    let (mut peaks, mut chosen) = (map.peaks(LEAST_PEAK), Vec::<(f32, Vec2)>::new());
    peaks.shared_sort_by(|a, b| b.2.total_cmp(&a.2));
    for (path, way, _) in peaks {
        let is_same =
            |it: &(f32, Vec2)| (it.0 - path).abs() < SAME_PEAK.0 && it.1.dot(way) > SAME_PEAK.1;
        if chosen.len() < REFLECTIONS && !chosen.iter().any(is_same) {
            chosen.push((path, way));
        }
    }
    let normals: Vec<Vec2> =
        (0..HEADINGS).map(|it| Vec2::from_angle(TAU * it as f32 / HEADINGS as f32)).collect();
    let of_reflection = |(reflection, (path, way)): (usize, (f32, Vec2))| {
        let stance = |(heading, &normal): (usize, &Vec2)| {
            let wall = Wall::with_path(room.source, normal.extend(0.0), path);
            let (near, far) = (wall.distance, wall.clearance(room.source));
            let image = wall.mirrored(room.source).truncate();
            (image.dot(way) > LEAST_COSINE * image.length()).then(|| Stance {
                reflection,
                square_heading: heading % SQUARE_HEADINGS,
                normal,
                distance: near,
                image,
                bounce: image * near / (near + far),
                evidence: map.at([image.x, image.y].map(Vec4::splat)).x
                    + wall_evidence(near, far, false, tolerance)
                    - free_cost(tolerance),
            })
        };
        let all: Vec<Stance> = normals.iter().enumerate().filter_map(stance).collect();
        let best = all.iter().map(|it| it.evidence).fold(f32::MIN, f32::max);
        all.into_iter().filter(move |it| it.evidence > best - MOST_LOSS)
    };
    chosen.into_iter().enumerate().flat_map(of_reflection).collect()
}
