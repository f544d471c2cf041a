//! The rectangle of a door, and how it looks from a place.

use std::f32::consts::PI;

use glam::{Quat, Vec3, vec3};

/// A doorway reaches this far beside the door's frame, and at most this far to either side of it.
pub const FRAME_METRES: f32 = 0.4;
const DOORWAY_METRES: f32 = 1.2;

/// A rectangle in space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Aperture {
    pub centre: Vec3,
    /// Unit vectors: the way through it, and along its two sides.
    pub normal: Vec3,
    pub sides: [Vec3; 2],
    pub half_sides: [f32; 2],
}

impl Aperture {
    /// The same, turned and then shifted.
    pub fn moved(&self, rotation: Quat, shift: Vec3) -> Self {
        Self {
            centre: rotation * self.centre + shift,
            normal: rotation * self.normal,
            sides: self.sides.map(|side| rotation * side),
            ..*self
        }
    }

    /// The same, with the way through it turned round.
    pub fn reversed(&self) -> Self {
        Self { normal: -self.normal, ..*self }
    }

    pub fn area(&self) -> f32 {
        4.0 * self.half_sides[0] * self.half_sides[1]
    }

    /// A place along its two sides and through it, from its centre.
    pub fn coordinates(&self, place: Vec3) -> Vec3 {
        let offset = place - self.centre;
        vec3(offset.dot(self.sides[0]), offset.dot(self.sides[1]), offset.dot(self.normal))
    }

    fn point(&self, along: [f32; 2]) -> Vec3 {
        self.centre + self.sides[0] * along[0] + self.sides[1] * along[1]
    }

    /// How far some coordinates lie beside its frame. It is negative within.
    pub fn beside(&self, Vec3 { x, y, .. }: Vec3) -> f32 {
        (x.abs() - self.half_sides[0]).max(y.abs() - self.half_sides[1])
    }

    /// The point of it through which the way from a place before it to one behind it is shortest.
    pub fn passage(&self, from: Vec3, to: Vec3) -> Vec3 {
        let (from, to, halves) = (self.coordinates(from), self.coordinates(to), self.half_sides);
        // A place in the doorway counts as partly on the far side, and need not go back for that.
        for (end, past) in [(from, from.z), (to, -to.z)] {
            if 0.0 < past && past < DOORWAY_METRES && self.beside(end) < FRAME_METRES {
                let along = [0, 1].map(|axis| end[axis].clamp(-halves[axis], halves[axis]));
                return self.point(along) + self.normal * end.z;
            }
        }
        let between = |axis: usize, near: f32, far: f32| {
            from[axis] + (to[axis] - from[axis]) * near / (near + far).max(1e-9)
        };
        let mut along = [0, 1].map(|axis| between(axis, from.z.abs(), to.z.abs()));
        let excess = [0, 1].map(|axis| along[axis].abs() - halves[axis]);
        // On an edge, the way is straight once it has been unfolded round that edge.
        let worse = usize::from(excess[1] > excess[0]);
        if excess[worse] > 0.0 {
            along[worse] = along[worse].clamp(-halves[worse], halves[worse]);
            let [near, far] =
                [from, to].map(|end| ((end[worse] - along[worse]).powi(2) + end.z * end.z).sqrt());
            along[1 - worse] =
                between(1 - worse, near, far).clamp(-halves[1 - worse], halves[1 - worse]);
        }
        self.point(along)
    }

    /// The share of all directions in which it is seen from a place before it: half, in its middle.
    pub fn share_of_sphere(&self, place: Vec3) -> f32 {
        let Vec3 { x, y, z } = self.coordinates(place);
        let (height, [half_x, half_y]) = ((-z).max(1e-3), self.half_sides);
        let corner = |x: f32, y: f32| (x * y / (height * vec3(x, y, height).length())).atan();
        let strip = |x: f32| corner(x, half_y - y) - corner(x, -half_y - y);
        ((strip(half_x - x) - strip(-half_x - x)) / (4.0 * PI)).max(0.0)
    }

    /// The directions of the middles of its four quarters, as they look from a place before it.
    pub fn quarters(&self, place: Vec3) -> [Vec3; 4] {
        let place = place - self.normal * (self.coordinates(place).z + 0.01).max(0.0);
        let [x, y] = self.half_sides;
        let corners = [[x, y], [x, -y], [-x, y], [-x, -y]]
            .map(|corner| (self.point(corner) - place).normalize());
        // From close by, most of what it covers lies straight through it.
        let mean = corners.iter().sum::<Vec3>() / 4.0;
        let middle = (mean + self.normal * (1.0 - mean.length())).normalize_or(self.normal);
        corners.map(|corner| (corner + middle).normalize_or(middle))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ambisonics::sphere_points;

    const DOOR: Aperture = Aperture {
        centre: Vec3::ZERO,
        normal: Vec3::X,
        sides: [Vec3::Y, Vec3::Z],
        half_sides: [0.5, 1.0],
    };

    #[test]
    fn its_share_of_the_sphere_is_that_of_the_rays_that_hit_it() {
        for place in [vec3(-0.01, 0.1, 0.0), vec3(-1.0, 0.0, 0.3), vec3(-2.0, 2.0, -1.0)] {
            let hits = sphere_points(100_000).filter(|way| {
                let hit = place - *way * place.x / way.x;
                way.x > 0.0 && hit.y.abs() < 0.5 && hit.z.abs() < 1.0
            });
            assert!((hits.count() as f32 / 1e5 / DOOR.share_of_sphere(place) - 1.0).abs() < 0.02);
        }
    }

    #[test]
    fn no_point_of_it_makes_a_shorter_way_than_its_passage() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [from, to] = [-4.0, 4.0]
                .map(|x| vec3(x * rng.f32(), 8.0 * rng.f32() - 4.0, 4.0 * rng.f32() - 2.0));
            let length = |point: Vec3| from.distance(point) + to.distance(point);
            let grid = (0..41 * 41)
                .map(|at| vec3(0.0, (at / 41) as f32 / 40.0 - 0.5, (at % 41) as f32 / 20.0 - 1.0));
            assert!(
                length(DOOR.passage(from, to)) < grid.map(length).fold(f32::MAX, f32::min) + 0.02,
                "{from} {to}"
            );
        }
    }
}
