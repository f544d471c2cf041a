//! Small convex polygons in space, which are cut by planes without allocating.

use glam::Vec3;

use crate::analysis::Wall;

/// A cut that would leave more corners than this is not made, so a polygon is never too small.
const MAX_CORNERS: usize = 16;

/// A flat, convex polygon.
#[derive(Clone, Copy, Debug)]
pub struct Polygon {
    corners: [Vec3; MAX_CORNERS],
    count: usize,
}

impl Polygon {
    /// A square on a wall round the point that is nearest to `centre`, anticlockwise from inside.
    pub fn square(wall: &Wall, centre: Vec3, half_side: f32) -> Self {
        let centre = centre - wall.normal * (wall.normal.dot(centre) + wall.distance);
        let across = wall.normal.any_orthonormal_vector() * half_side;
        let up = wall.normal.cross(across);
        let mut corners = [Vec3::ZERO; MAX_CORNERS];
        corners[..4].copy_from_slice(
            &[-across - up, across - up, across + up, up - across].map(|corner| centre + corner),
        );
        Self { corners, count: 4 }
    }

    pub fn corners(&self) -> &[Vec3] {
        &self.corners[..self.count]
    }

    /// Keeps the part where `normal·p + distance >= 0`.
    pub fn clip(&mut self, normal: Vec3, distance: f32) {
        let depth = |corner: Vec3| normal.dot(corner) + distance;
        if self.corners().iter().all(|&corner| depth(corner) >= 0.0) {
            return;
        }
        let (mut kept, mut count) = (self.corners, 0);
        let mut from = self.corners[self.count - 1];
        for &to in self.corners() {
            let (here, there) = (depth(from), depth(to));
            let crossing =
                ((here < 0.0) != (there < 0.0)).then(|| from.lerp(to, here / (here - there)));
            for corner in crossing.into_iter().chain((there >= 0.0).then_some(to)) {
                let Some(place) = kept.get_mut(count) else { return };
                (*place, count) = (corner, count + 1);
            }
            from = to;
        }
        (self.corners, self.count) = (kept, count);
    }
}
