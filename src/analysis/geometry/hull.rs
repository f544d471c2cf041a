//! A convex room whose walls may stand in any direction, and its image sources.

use glam::{Mat3, Vec3};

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
        bent(way, self.warp) * path
    }

    /// About where a sound came from, in the room's axes, that the microphone heard in a direction.
    pub fn unbent(&self, direction: Vec3) -> Vec3 {
        self.axes.transpose() * bent(direction, -self.warp)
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

    /// The image, if its sound reaches the microphone: each bounce lies within all other walls.
    pub fn heard_image(&self, chain: Chain) -> Option<Vec3> {
        let mut images = [self.source; MOST_MIRRORS + 1];
        for (step, index) in chain.walls().enumerate() {
            let wall = self.walls[index].0;
            if wall.clearance(images[step]) <= 0.0 {
                return None;
            }
            images[step + 1] = wall.mirrored(images[step]);
        }
        let mut from = Vec3::ZERO;
        for (step, index) in chain.walls().enumerate().rev() {
            let (wall, image) = (self.walls[index].0, images[step + 1]);
            let before = wall.clearance(from);
            from = from.lerp(image, before / (before - wall.clearance(image)));
            let mut others = self.walls.iter().enumerate().filter(|&(other, _)| other != index);
            if others.any(|(_, (other, _))| other.clearance(from) < 0.0) {
                return None;
            }
        }
        Some(images[chain.bounces()])
    }

    /// The images of up to `bounces` bounces that are heard, those of the fewest first.
    pub fn heard_images(&self, bounces: usize) -> Vec<(Chain, Vec3)> {
        let (mut chains, mut heard) = (vec![(Chain::default(), self.source)], Vec::new());
        for _ in 0..bounces {
            let longer = chains.iter().flat_map(|&(chain, image)| {
                let faced = self
                    .walls
                    .iter()
                    .enumerate()
                    .filter(move |(_, it)| it.0.clearance(image) > 0.0);
                faced.map(move |(index, (wall, _))| (chain.then(index), wall.mirrored(image)))
            });
            chains = longer.collect();
            heard.extend(chains.iter().filter(|(chain, _)| self.heard_image(*chain).is_some()));
        }
        heard
    }
}

fn bent(way: Vec3, warp: f32) -> Vec3 {
    (way + warp * Vec3::new(way.y * way.z, way.z * way.x, way.x * way.y)).normalize()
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
