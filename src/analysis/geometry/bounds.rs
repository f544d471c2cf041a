//! Whether the sound of an image gets past the walls of a convex room.

use glam::{Vec3, Vec4};

use crate::analysis::Wall;

/// A bounce lies on its own wall, but for rounding.
const ROUNDING_METRES: f32 = 2e-4;

/// The walls four by four: the x, y and z of their normals, and their distances.
pub struct Bounds(Vec<[Vec4; 4]>);

impl Bounds {
    pub fn new(walls: impl ExactSizeIterator<Item = Wall>) -> Self {
        let mut fours = vec![[Vec4::ZERO; 4]; walls.len().div_ceil(4)];
        for (index, wall) in walls.enumerate() {
            for (lanes, value) in
                fours[index / 4].iter_mut().zip(wall.normal.extend(wall.distance).to_array())
            {
                lanes[index % 4] = value;
            }
        }
        Self(fours)
    }

    #[inline(always)]
    pub fn hold(&self, place: Vec3) -> bool {
        let clearances =
            |&[x, y, z, distance]: &[Vec4; 4]| x * place.x + y * place.y + (z * place.z + distance);
        let least = self.0.iter().map(clearances).fold(Vec4::ZERO, Vec4::min);
        !least.cmplt(Vec4::splat(-ROUNDING_METRES)).any()
    }
}

/// Whether every bounce on the way to the microphone is inside. `mirrorings` has each wall from the
/// source on, and the image that it makes.
#[inline(always)]
pub fn is_heard(mirrorings: &[(Wall, Vec3)], is_inside: impl Fn(Vec3) -> bool) -> bool {
    let mut from = Vec3::ZERO;
    for &(wall, image) in mirrorings.iter().rev() {
        let before = wall.clearance(from);
        from += (image - from) * (before / (before - wall.clearance(image)));
        if !is_inside(from) {
            return false;
        }
    }
    true
}

/// The wall and the image that it makes of a place, if that is in front of it.
#[inline(always)]
pub fn mirroring(wall: Wall, place: Vec3) -> Option<(Wall, Vec3)> {
    (wall.clearance(place) > 0.0).then(|| (wall, wall.mirrored(place)))
}

/// Whether a bounce is not behind a wall.
#[inline(always)]
pub fn is_within(wall: Wall, place: Vec3) -> bool {
    wall.clearance(place) >= -ROUNDING_METRES
}
