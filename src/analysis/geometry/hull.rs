//! A convex room whose walls may stand in any direction, and its image sources.

use glam::{Mat3, Vec3};

use super::bounds::{Bounds, is_heard, mirroring};
use super::cuboid::{Cuboid, Side};
use crate::analysis::Wall;

/// The most walls that one image is mirrored in.
pub const MOST_MIRRORS: usize = 3;

/// A [`Hull::warp`] is about the first of these, give or take the second. Capsules 15 mm from the
/// middle give 0.4 in a sharpened survey, and a spherical array none.
pub const WARP: (f32, f32) = (0.2, 0.25);

/// How a wall stands. Builders work with a plumb line, so that only a roof slopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tilt {
    Level,
    Upright,
    Roof,
}

/// Places are measured from the microphone, in axes whose z is the room's vertical.
#[derive(Clone, Debug)]
pub struct Hull {
    /// Turns those axes into the microphone's.
    pub axes: Mat3,
    pub source: Vec3,
    /// How far the spacing of a tetrahedral microphone's capsules bends directions in the treble.
    pub warp: f32,
    pub walls: Vec<(Wall, Tilt)>,
}

/// The walls that an image is mirrored in, from the source on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chain {
    walls: [u8; MOST_MIRRORS],
    length: u8,
}

impl Chain {
    pub fn then(mut self, wall: usize) -> Self {
        self.walls[self.bounces()] = wall as u8;
        Self { length: self.length + 1, ..self }
    }

    pub fn bounces(self) -> usize {
        self.length.into()
    }

    pub fn walls(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.walls.into_iter().take(self.bounces()).map(usize::from)
    }
}

impl Hull {
    /// Where the microphone hears an image, in its own frame. Capsules that are spaced add the
    /// product of the other two axes to each, so directions are drawn towards those of the capsules.
    pub fn heard(&self, image: Vec3) -> Vec3 {
        let (way, path) = (self.axes * image).normalize_and_length();
        let bend = Vec3::new(way.y * way.z, way.z * way.x, way.x * way.y);
        (way + self.warp * bend).normalize() * path
    }

    pub fn of(room: &Cuboid) -> Self {
        let wall = |side: Side| {
            let tilt = if side.axis == Side::FLOOR.axis { Tilt::Level } else { Tilt::Upright };
            Some((Wall { normal: -side.cell().as_vec3(), distance: room.distance(side)? }, tilt))
        };
        Self {
            axes: room.axes,
            source: room.source,
            warp: WARP.0,
            walls: Side::all().filter_map(wall).collect(),
        }
    }

    /// A room without walls, round a source that is given in the microphone's frame.
    pub fn open(source: Vec3) -> Self {
        Self { axes: Mat3::IDENTITY, source, warp: WARP.0, walls: Vec::new() }
    }

    pub fn without(&self, index: usize) -> Self {
        let mut rest = self.clone();
        rest.walls.remove(index);
        rest
    }

    /// A wall in the microphone's frame.
    pub fn wall(&self, index: usize) -> Wall {
        let wall = self.walls[index].0;
        Wall { normal: (self.axes * wall.normal).normalize(), ..wall }
    }

    pub fn image(&self, chain: Chain) -> Vec3 {
        chain.walls().fold(self.source, |place, index| self.walls[index].0.mirrored(place))
    }

    /// How an image moves with the source, in the microphone's frame.
    pub fn mirror(&self, chain: Chain) -> Mat3 {
        chain.walls().fold(Mat3::IDENTITY, |mirror, index| self.wall(index).mirror() * mirror)
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::new(self.walls.iter().map(|&(wall, _)| wall))
    }

    /// The images of up to `bounces` bounces whose sound reaches the microphone, those of the fewest first.
    pub fn heard_images(&self, bounces: usize) -> Vec<(Chain, Vec3)> {
        let (bounds, mut heard) = (self.bounds(), [const { Vec::new() }; MOST_MIRRORS]);
        let mirrorings = |place: Vec3, depth: usize| {
            let walls = self.walls.iter().take(if depth < bounces { usize::MAX } else { 0 });
            walls.enumerate().filter_map(move |(index, it)| Some((index, mirroring(it.0, place)?)))
        };
        let is_inside = |bounce: Vec3| bounds.hold(bounce);
        for (a, first) in mirrorings(self.source, 0) {
            let chain = Chain::default().then(a);
            heard[0].extend(is_heard(&[first], is_inside).then_some((chain, first.1)));
            for (b, second) in mirrorings(first.1, 1) {
                let chain = chain.then(b);
                heard[1].extend(is_heard(&[first, second], is_inside).then_some((chain, second.1)));
                for (c, third) in mirrorings(second.1, 2) {
                    if is_heard(&[first, second, third], is_inside) {
                        heard[2].push((chain.then(c), third.1));
                    }
                }
            }
        }
        let [mut all, second, third] = heard;
        all.extend_from_slice(&second);
        all.extend_from_slice(&third);
        all
    }

    /// Without the walls whose own reflection the others hide.
    pub fn exposed(mut self) -> Self {
        let bounds = self.bounds();
        self.walls.retain(|&(wall, _)| {
            mirroring(wall, self.source).is_some_and(|own| is_heard(&[own], |it| bounds.hold(it)))
        });
        self
    }

    /// Changed in a way after which each wall is moved so that its reflection keeps its detour.
    pub fn retimed(&self, change: &dyn Fn(&mut Self)) -> Self {
        let mut hull = self.clone();
        change(&mut hull);
        let further = hull.source.length() - self.source.length();
        for ((wall, _), (former, _)) in hull.walls.iter_mut().zip(&self.walls) {
            let path = former.mirrored(self.source).length() + further;
            *wall = Wall::with_path(hull.source, wall.normal, path);
        }
        hull
    }

    /// Raises the source, as the microphone sees it.
    pub fn lift(&mut self, radians: f32) {
        let across = self.source.cross(Vec3::Z).normalize_or(Vec3::X);
        self.source = self.source.rotate_axis(across, radians);
    }
}

#[cfg(test)]
mod tests {
    use super::super::cuboid::cells;
    use super::*;

    #[test]
    fn a_box_has_each_of_its_images_once() {
        let open = Cuboid::open(Mat3::from_rotation_z(0.4), Vec3::new(1.0, 0.53, -0.27));
        let room = Side::all().zip(2..).fold(open, |room, (s, d)| room.with(s, Some(d as f32)));
        let (hull, all) = (Hull::of(&room), (1..=3).flat_map(cells).collect::<Vec<_>>());
        let heard = hull.heard_images(3);
        assert_eq!(heard.len(), all.len());
        for cell in all {
            let image = room.image(cell).unwrap();
            let (chain, _) = heard.iter().find(|(_, it)| it.abs_diff_eq(image, 1e-4)).unwrap();
            assert!(hull.mirror(*chain).abs_diff_eq(room.mirror(cell), 1e-5));
        }
    }
}
