//! A convex space bounded by walls, perhaps open to some sides.

use glam::{Mat3, Vec3};

use super::polygon::{ENDLESS_METRES, Polygon};
use crate::analysis::Wall;
use crate::propagation::laws::soft_floor;

/// A place that is held is slowed down from this far before a wall.
const MARGIN_METRES: f32 = 0.25;
const TIGHT_MARGIN_METRES: f32 = 0.02;
/// The most bounces by which an image source is traced back.
const MAX_BOUNCES: usize = 24;

/// The space that lies inside all of some walls.
#[derive(Clone, Debug, Default)]
pub struct Enclosure {
    walls: Vec<Wall>,
    margins: Vec<f32>,
    /// A place that is inside all walls.
    interior: Vec3,
}

impl Enclosure {
    /// `None` if the walls leave no space. Those of the `fixed` places that are inside are never
    /// moved by [`Enclosure::hold`], however near a wall they are.
    pub fn new(walls: Vec<Wall>, fixed: &[Vec3]) -> Option<Self> {
        let margin = |wall: &Wall| {
            let inside = fixed.iter().map(|&place| wall.clearance(place)).filter(|&gap| gap >= 0.0);
            inside.fold(MARGIN_METRES, f32::min).max(1e-4)
        };
        let margins = walls.iter().map(margin).collect();
        let mut enclosure = Self { walls, margins, interior: Vec3::ZERO };
        // Stepping past the worst wall, again and again, ends inside if there is an inside.
        for _ in 0..1000 {
            let Some((wall, depth)) = enclosure.most_violated(enclosure.interior) else {
                return Some(enclosure);
            };
            enclosure.interior += wall.normal * (1.5 * depth + 1e-3);
        }
        None
    }

    /// The same, but a place that is held is only moved when it all but touches a wall. Walls that
    /// reflect need that, because they mirror the place that is held.
    pub fn tight(mut self) -> Self {
        self.margins.fill(TIGHT_MARGIN_METRES);
        self
    }

    /// A place that is inside.
    pub fn interior(&self) -> Vec3 {
        self.interior
    }

    /// The walls.
    pub fn walls(&self) -> &[Wall] {
        &self.walls
    }

    /// The corners of the box round it. `None` if it is open to some side.
    pub fn extent(&self) -> Option<[Vec3; 2]> {
        let (mut low, mut high) = (self.interior, self.interior);
        for wall in &self.walls {
            let face = Polygon::on(wall, self.interior, self.walls.iter().copied());
            for &corner in face.corners() {
                (low, high) = (low.min(corner), high.max(corner));
            }
        }
        (!self.walls.is_empty() && (high - low).max_element() < ENDLESS_METRES)
            .then_some([low, high])
    }

    fn most_violated(&self, place: Vec3) -> Option<(Wall, f32)> {
        let depths = self.walls.iter().map(|wall| (*wall, -wall.clearance(place)));
        depths.filter(|&(_, depth)| depth > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How far a place lies behind the walls. It is negative inside.
    pub fn depth(&self, place: Vec3) -> f32 {
        self.walls.iter().map(|wall| -wall.clearance(place)).fold(-ENDLESS_METRES, f32::max)
    }

    /// How far the straight way from a place inside to another goes before it leaves.
    pub fn exit_metres(&self, from: Vec3, to: Vec3) -> f32 {
        let shares =
            self.walls.iter().map(|wall| (wall.clearance(from).max(0.0), wall.clearance(to)));
        let shares =
            shares.filter(|(_, there)| *there < 0.0).map(|(here, there)| here / (here - there));
        shares.fold(1.0, f32::min) * from.distance(to)
    }

    /// A place inside the walls that follows `place` without jumps, and slides along a wall.
    pub fn hold(&self, mut place: Vec3) -> Vec3 {
        for (wall, &margin) in self.walls.iter().zip(&self.margins) {
            let gap = wall.clearance(place);
            place += wall.normal * (soft_floor(gap, margin) - gap);
        }
        // Where walls meet at a sharp angle, one pushes the place through another.
        let mut share = 1f32;
        for wall in &self.walls {
            let (gap, inner) = (wall.clearance(place), wall.clearance(self.interior));
            if gap < 0.0 {
                share = share.min(inner / (inner - gap));
            }
        }
        if share < 1.0 { self.interior.lerp(place, share) } else { place }
    }

    /// Mirrors an image source back inside. Returns where it lands, and how the image moves when
    /// that place does. `None` if it was inside already.
    pub fn fold(&self, mut place: Vec3) -> Option<(Vec3, Mat3)> {
        self.most_violated(place)?;
        let mut mirror = Mat3::IDENTITY;
        for _ in 0..MAX_BOUNCES {
            let Some((Wall { normal, .. }, depth)) = self.most_violated(place) else { break };
            place += 2.0 * depth * normal;
            let outer = Mat3::from_cols(normal * normal.x, normal * normal.y, normal * normal.z);
            mirror *= Mat3::IDENTITY - 2.0 * outer;
        }
        Some((place, mirror))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ambisonics::sphere_points;

    fn wall(normal: Vec3, distance: f32) -> Wall {
        Wall { normal: normal.normalize(), distance }
    }

    #[test]
    fn held_places_are_inside_and_never_jump() {
        let wedge = vec![
            wall(Vec3::new(-0.2, 1.0, 0.0), 1.0),
            wall(Vec3::new(-0.2, -1.0, 0.0), 1.0),
            wall(Vec3::Z, 0.05),
        ];
        let enclosure = Enclosure::new(wedge, &[Vec3::ZERO]).unwrap();
        assert_eq!(enclosure.hold(Vec3::ZERO), Vec3::ZERO);
        for direction in sphere_points(60) {
            let path: Vec<_> =
                (0..2000).map(|n| enclosure.hold(direction * n as f32 * 0.01)).collect();
            assert!(path.iter().all(|&place| enclosure.depth(place) < 1e-4));
            assert!(path.windows(2).all(|pair| pair[0].distance(pair[1]) < 0.03));
        }
    }

    #[test]
    fn walls_that_leave_no_space_are_refused() {
        assert!(Enclosure::new(vec![wall(Vec3::X, -2.0), wall(Vec3::NEG_X, 1.0)], &[]).is_none());
        assert!(Enclosure::new(vec![wall(Vec3::X, -2.0), wall(Vec3::NEG_X, 3.0)], &[]).is_some());
    }

    #[test]
    fn only_a_closed_space_has_an_extent() {
        let walls = [Vec3::X, -Vec3::X, Vec3::Y, -Vec3::Y, Vec3::Z].map(|normal| wall(normal, 2.0));
        assert!(Enclosure::new(walls.into(), &[]).unwrap().extent().is_none());
        let closed = Enclosure::new([&walls[..], &[wall(-Vec3::Z, 5.0)]].concat(), &[]).unwrap();
        let [low, high] = closed.extent().unwrap();
        assert!(low.abs_diff_eq(Vec3::splat(-2.0), 0.01));
        assert!(high.abs_diff_eq(Vec3::new(2.0, 2.0, 5.0), 0.01));
    }

    #[test]
    fn a_second_order_image_folds_back_onto_its_source() {
        let corner = Enclosure::new(vec![wall(Vec3::X, 2.0), wall(Vec3::Z, 1.5)], &[]).unwrap();
        let (source, mirror) = corner.fold(Vec3::new(-5.0, 1.0, -3.0)).unwrap();
        assert_eq!(source, Vec3::new(1.0, 1.0, 0.0));
        assert_eq!(mirror * Vec3::ONE, Vec3::new(-1.0, 1.0, -1.0));
    }
}
