//! A concave floor plan: what is inside it, what its walls hide, and the way round its corners.

use std::array::from_fn;

use glam::{Affine3A, Vec2, Vec3};

use super::face_block::greater;
use super::triangulation::{MAX_CORNERS, Triangulation, side};

/// A place that is held stays this far inside the walls.
const MARGIN_METRES: f32 = 0.01;

/// The walls of a floor plan, endless upwards and downwards.
#[derive(Clone, Debug)]
pub struct Outline {
    /// From the room's frame to the plan's, and back.
    to_plan: Affine3A,
    to_room: Affine3A,
    /// Anticlockwise.
    corners: Vec<Vec2>,
    /// The ends of the walls that can stand between two places in the room.
    screens: Vec<ScreenBlock>,
    triangles: Triangulation,
}

/// Some walls side by side: the x and y of their starts, and of their ends. Walls of no length fill
/// it up.
type ScreenBlock = [[f32; SCREENS]; 4];
const SCREENS: usize = 8;

/// The shortest way between two places that cannot see each other.
#[derive(Clone, Copy, Debug)]
pub struct Bend {
    /// How much longer it is than the straight line.
    pub extra: f32,
    /// Where it turns first and last.
    pub first: Vec3,
    pub last: Vec3,
}

fn sides(corners: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    (0..corners.len()).map(|at| [corners[at], corners[(at + 1) % corners.len()]])
}

fn nearest_on([from, to]: [Vec2; 2], place: Vec2) -> Vec2 {
    from.lerp(to, ((place - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0))
}

/// Whether a wall is crossed on the way between two places.
#[inline(always)]
fn crosses([from, to]: [Vec2; 2], start: Vec2, end: Vec2) -> bool {
    (side(start, end, from) * side(start, end, to) <= 0.0)
        & (side(from, to, start) * side(from, to, end) < 0.0)
}

/// Two sides of a polygon that cross or touch, if there are any.
pub fn crossing_sides(corners: &[Vec2]) -> Option<[usize; 2]> {
    const TOUCH_METRES: f32 = 1e-4;
    let sides: Vec<_> = sides(corners).collect();
    let touches =
        |wall: usize, place: Vec2| nearest_on(sides[wall], place).distance(place) < TOUCH_METRES;
    let pairs = (0..sides.len()).flat_map(|a| (a + 1..sides.len()).map(move |b| [a, b]));
    pairs.into_iter().find(|&[a, b]| {
        // The far end of a neighbour touches a side only if it folds back along it.
        let ends_on = |wall: usize, other: usize| {
            let [from, to] = sides[other];
            ((wall + 1) % sides.len() != other && touches(wall, from))
                || ((other + 1) % sides.len() != wall && touches(wall, to))
        };
        let are_neighbours = b == a + 1 || (b + 1) % sides.len() == a;
        ends_on(a, b)
            || ends_on(b, a)
            || (!are_neighbours && crosses(sides[a], sides[b][0], sides[b][1]))
    })
}

impl Outline {
    pub const MAX_CORNERS: usize = MAX_CORNERS;

    /// `corners` are an anticlockwise, simple polygon. The walls that hide things are `screens`.
    pub fn new(to_room: Affine3A, corners: Vec<Vec2>, screens: Vec<[Vec2; 2]>) -> Self {
        let triangles = Triangulation::new(&corners);
        let block = |walls: &[[Vec2; 2]]| {
            from_fn(|row| from_fn(|i| walls.get(i).map_or(0.0, |wall| wall[row / 2][row % 2])))
        };
        let screens = screens.chunks(SCREENS).map(block).collect();
        Self { to_plan: to_room.inverse(), to_room, corners, screens, triangles }
    }

    /// The nearest point of the walls, that wall's normal, and whether the place is inside.
    fn nearest(&self, place: Vec2) -> (Vec2, Vec2, bool) {
        let (mut best, mut is_inside) = ((f32::MAX, place, Vec2::X), false);
        for [from, to] in sides(&self.corners) {
            let point = nearest_on([from, to], place);
            if point.distance_squared(place) < best.0 {
                best = (point.distance_squared(place), point, (to - from).perp());
            }
            is_inside ^= (from.y > place.y) != (to.y > place.y)
                && (side(from, to, place) > 0.0) == (to.y > from.y);
        }
        (best.1, best.2.normalize(), is_inside)
    }

    /// How far a place lies beyond the walls. It is negative inside.
    pub fn depth(&self, place: Vec3) -> f32 {
        let place = self.to_plan.transform_point3(place).truncate();
        let (point, _, is_inside) = self.nearest(place);
        point.distance(place) * if is_inside { -1.0 } else { 1.0 }
    }

    /// The nearest place inside.
    pub fn hold(&self, place: Vec3) -> Vec3 {
        let in_plan = self.to_plan.transform_point3(place);
        let held = self.hold_flat(in_plan.truncate());
        if held == in_plan.truncate() {
            place
        } else {
            self.to_room.transform_point3(held.extend(in_plan.z))
        }
    }

    fn hold_flat(&self, mut place: Vec2) -> Vec2 {
        // A step off one wall may cross the next, in a corner.
        for _ in 0..4 {
            let (point, normal, is_inside) = self.nearest(place);
            if is_inside && point.distance(place) > 0.5 * MARGIN_METRES {
                return place;
            }
            let inward = if is_inside { place - point } else { point - place };
            place = point
                + MARGIN_METRES * if inward.length() > 1e-4 { inward.normalize() } else { normal };
        }
        if self.nearest(place).2 {
            return place;
        }
        // A sharp corner is narrower than the step, so the place goes onto its middle line.
        let corner = |at: usize| self.corners[at % self.corners.len()];
        let nearest = (1..=self.corners.len())
            .min_by(|&a, &b| corner(a).distance(place).total_cmp(&corner(b).distance(place)));
        let [before, tip, after] = [0, 1, 2].map(|step| corner(nearest.unwrap_or(1) - 1 + step));
        let middle = ((before - tip).normalize() + (after - tip).normalize()).normalize_or_zero();
        tip + middle * tip.distance(place)
    }

    /// How deeply the straight way between two places is hidden: how far it would have to shift to
    /// clear the worst wall that it crosses. Zero if it is clear.
    #[inline(always)]
    pub fn hidden_metres(&self, from: Vec3, to: Vec3) -> f32 {
        let from = self.to_plan.transform_point3(from).truncate();
        let to = self.to_plan.transform_point3(to).truncate();
        let length = from.distance(to).max(1e-6);
        // Places on a wall are drawn off it a little, so that rounding does not put them behind it.
        let step = (to - from) * (1e-3 / length).min(0.5);
        self.worst_screen(from + step, to - step).max(0.0) / (length - 2e-3).max(1e-6)
    }

    /// Of the walls that a way crosses, the greatest distance from the way to a wall's nearer end,
    /// times the way's length. It is negative if none is crossed.
    #[inline(always)]
    fn worst_screen(&self, start: Vec2, end: Vec2) -> f32 {
        let mut worst = [-1.0; SCREENS];
        for [x0, y0, x1, y1] in &self.screens {
            for i in 0..SCREENS {
                let wall = [Vec2::new(x0[i], y0[i]), Vec2::new(x1[i], y1[i])];
                let (first, second) = (side(start, end, wall[0]), side(start, end, wall[1]));
                let depth = -greater(-first.abs(), -second.abs());
                worst[i] = greater(worst[i], if crosses(wall, start, end) { depth } else { -1.0 });
            }
        }
        worst.into_iter().fold(-1.0, greater)
    }

    /// The shortest way between two places, unless it is straight. It visits each turn.
    pub fn bend(&self, from: Vec3, to: Vec3, mut visit: impl FnMut(Vec3)) -> Option<Bend> {
        let [from, to] = [from, to].map(|place| self.to_plan.transform_point3(place));
        if self.worst_screen(from.truncate(), to.truncate()) < 0.0 {
            return None;
        }
        let [start, end] = [from, to].map(Vec3::truncate).map(|place| {
            let (_, _, is_inside) = self.nearest(place);
            if is_inside { place } else { self.hold_flat(place) }
        });
        let (mut turns, mut count) = ([Vec2::ZERO; MAX_CORNERS], 0);
        self.triangles.turns(&self.corners, start, end, |turn| {
            turns[count % MAX_CORNERS] = turn;
            count += 1;
        });
        let turns = &turns[..count.min(MAX_CORNERS)];
        let between: f32 = turns.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let length = start.distance(*turns.first()?) + between + end.distance(*turns.last()?);

        // The way climbs evenly.
        let (mut gone, mut before, mut ends) = (0.0, start, [None; 2]);
        for &turn in turns {
            (gone, before) = (gone + before.distance(turn), turn);
            let place = self
                .to_room
                .transform_point3(turn.extend(from.z + (to.z - from.z) * gone / length));
            ends = [ends[0].or(Some(place)), Some(place)];
            visit(place);
        }
        let extra = length.hypot(to.z - from.z) - start.distance(end).hypot(to.z - from.z);
        Some(Bend { extra: extra.max(0.0), first: ends[0]?, last: ends[1]? })
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use glam::vec2;

    use super::*;

    /// The shortest way by Floyd's method, over the straight lines that stay inside.
    fn shortest(outline: &Outline, from: Vec2, to: Vec2) -> f32 {
        let places = [&[from, to], &outline.corners[..]].concat();
        let straight = |a: Vec2, b: Vec2| {
            let (start, end) = (a.lerp(b, 1e-3), b.lerp(a, 1e-3));
            let is_inside = outline.depth(a.midpoint(b).extend(0.0)) < 1e-4;
            let cuts = |wall: [Vec2; 2]| {
                !wall.contains(&a) && !wall.contains(&b) && crosses(wall, start, end)
            };
            if is_inside && !sides(&outline.corners).any(cuts) {
                a.distance(b)
            } else {
                f32::INFINITY
            }
        };
        let mut lengths: Vec<Vec<f32>> =
            places.iter().map(|&a| places.iter().map(|&b| straight(a, b)).collect()).collect();
        for via in 0..places.len() {
            for (a, b) in (0..places.len()).flat_map(|a| (0..places.len()).map(move |b| (a, b))) {
                lengths[a][b] = lengths[a][b].min(lengths[a][via] + lengths[via][b]);
            }
        }
        lengths[0][1]
    }

    #[test]
    fn the_way_round_corners_is_the_shortest_there_is() {
        let mut rng = Rng::with_seed(1);
        let comb = [
            (0, 0),
            (4, 0),
            (9, 0),
            (9, 8),
            (7, 8),
            (7, 2),
            (6, 2),
            (6, 8),
            (3, 8),
            (3, 2),
            (2, 2),
            (2, 8),
            (0, 8),
            (0, 2),
        ];
        let mut plans = vec![comb.map(|(x, y)| vec2(x as f32 - 4.0, y as f32 - 4.0)).to_vec()];
        for count in 5..25 {
            let corner = |at: usize| {
                Vec2::from_angle(at as f32 * std::f32::consts::TAU / count as f32)
                    * (1.0 + 7.0 * rng.f32())
            };
            plans.push((0..count).map(corner).collect());
        }
        let mut bends = 0;
        for corners in plans {
            assert_eq!(crossing_sides(&corners), None);
            let outline =
                Outline::new(Affine3A::IDENTITY, corners.clone(), sides(&corners).collect());
            for _ in 0..30 {
                let [from, to] = [(); 2].map(|()| {
                    outline.hold(Vec3::new(rng.f32() - 0.5, rng.f32() - 0.5, 0.0) * 12.0)
                });
                assert!(outline.depth(from) < 0.0 && outline.depth(to) < 0.0);
                let extra = outline.bend(from, to, |_| bends += 1).map_or(0.0, |bend| bend.extra);
                let expected = shortest(&outline, from.truncate(), to.truncate());
                assert!(
                    (from.distance(to) + extra - expected).abs() < 0.02,
                    "{corners:?}: {from} to {to}"
                );
            }
        }
        assert!(bends > 200);
    }

    #[test]
    fn sides_that_cross_touch_or_fold_back_are_found() {
        let plan = |corners: &[(i8, i8)]| {
            crossing_sides(
                &corners.iter().map(|&(x, y)| vec2(x.into(), y.into())).collect::<Vec<_>>(),
            )
        };
        assert_eq!(plan(&[(0, 0), (4, 4), (4, 0), (0, 4)]), Some([0, 2]));
        assert_eq!(plan(&[(0, 0), (4, 0), (4, 4), (2, 0), (0, 4)]), Some([0, 2]));
        assert_eq!(plan(&[(0, 0), (4, 0), (2, 0), (2, 3)]), Some([0, 1]));
        assert_eq!(plan(&[(0, 0), (2, 0), (4, 0), (4, 3)]), None);
    }
}
