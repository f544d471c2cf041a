//! Convex polygons in space, cut by planes. This allocates, so it is for the control side.

use glam::Vec3;

use crate::analysis::Wall;

/// A space that is longer than this counts as open.
pub const ENDLESS_METRES: f32 = 2000.0;

/// A flat, convex polygon, anticlockwise from inside the room.
#[derive(Clone, Debug)]
pub struct Polygon(Vec<Vec3>);

impl Polygon {
    /// What `cuts` leave of a wall round the point that is nearest to `centre`.
    pub fn on(wall: &Wall, centre: Vec3, cuts: impl IntoIterator<Item = Wall>) -> Self {
        let centre = centre - wall.normal * wall.clearance(centre);
        let across = wall.normal.any_orthonormal_vector() * 2.0 * ENDLESS_METRES;
        let up = wall.normal.cross(across);
        let square = [-across - up, across - up, across + up, up - across];
        let mut polygon = Self(square.map(|corner| centre + corner).into());
        // A cut along the wall itself takes all of it or nothing, so it has to miss by a little.
        let slack = |cut: &Wall| if cut.normal.dot(wall.normal) > 0.9999 { 2e-3 } else { 0.0 };
        for cut in cuts {
            polygon.clip(|corner| cut.clearance(corner) + slack(&cut));
        }
        polygon
    }

    pub fn corners(&self) -> &[Vec3] {
        &self.0
    }

    /// Each corner, and the next.
    pub fn edges(&self) -> impl Iterator<Item = (Vec3, Vec3)> {
        self.0.iter().copied().zip(self.0.iter().copied().cycle().skip(1))
    }

    pub fn area(&self) -> f32 {
        let fan = self.edges().map(|(from, to)| (from - self.0[0]).cross(to - self.0[0]));
        fan.sum::<Vec3>().length() / 2.0
    }

    /// The centre of the rectangle round it whose sides lie along its longest edge, the directions
    /// of those sides, and half their lengths.
    pub fn rectangle(&self, normal: Vec3) -> (Vec3, [Vec3; 2], [f32; 2]) {
        let sides = self.edges().map(|(from, to)| to - from);
        let longest = sides.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
        let across =
            longest.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
        let (axes, mut centre) =
            ([across, normal.cross(across)], self.0.first().copied().unwrap_or_default());
        let halves = axes.map(|axis| {
            let along = self.0.iter().map(|&corner| axis.dot(corner - centre));
            let (low, high) = along.fold((0f32, 0f32), |(low, high), x| (low.min(x), high.max(x)));
            centre += axis * low.midpoint(high);
            (high - low) / 2.0
        });
        (centre, axes, halves)
    }

    /// Keeps the part where `depth` is not negative.
    fn clip(&mut self, depth: impl Fn(Vec3) -> f32) {
        if self.0.iter().any(|&corner| depth(corner) < 0.0) {
            let kept = self.edges().flat_map(|(from, to)| {
                let (here, there) = (depth(from), depth(to));
                let crossing = (here * there < 0.0).then(|| from.lerp(to, here / (here - there)));
                (here >= 0.0).then_some(from).into_iter().chain(crossing)
            });
            self.0 = kept.collect();
        }
    }
}
