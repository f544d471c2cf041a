//! The rectangles round some faces, side by side, which rule most reflections out at one stroke.

use std::array::from_fn;

use glam::Vec3;

use super::polygon::Polygon;

/// The faces that are tested together.
pub const BLOCK: usize = 16;
/// A reflection is whole wherever geometry has it, and has faded out this far beyond an edge.
pub const EDGE_METRES: f32 = 0.25;

/// One value for each face.
type Lanes = [f32; BLOCK];
/// For each face, how far a place is in front of it, and along each of its sides.
pub type Coordinates = [Lanes; 3];

#[derive(Clone, Debug, Default)]
pub struct FaceBlock {
    pub faces: [u16; BLOCK],
    pub count: usize,
    /// For the normal and the two sides: x, y, z, and the coordinate of the origin.
    axes: [[Lanes; 4]; 3],
    half_sides: [Lanes; 2],
}

/// A bounce that comes before the one that is being looked for.
#[derive(Clone, Copy)]
pub struct Bounce<'a> {
    block: &'a FaceBlock,
    lane: usize,
    /// The image that it makes, and how far behind the face that is.
    pub image: Vec3,
    depth: f32,
}

impl Bounce<'_> {
    pub fn face(&self) -> u16 {
        self.block.faces[self.lane]
    }
}

impl FaceBlock {
    /// From the index, the polygon and the normal of each face.
    pub fn new<'a>(faces: impl Iterator<Item = (usize, &'a Polygon, Vec3)>) -> Self {
        let mut block = Self::default();
        for (lane, (index, polygon, normal)) in faces.enumerate() {
            let (centre, [across, up], halves) = polygon.rectangle(normal);
            (block.faces[lane], block.count) = (index as u16, lane + 1);
            for (rows, axis) in block.axes.iter_mut().zip([normal, across, up]) {
                let values = axis.extend(-axis.dot(centre)).to_array();
                rows.iter_mut().zip(values).for_each(|(row, value)| row[lane] = value);
            }
            block.half_sides.iter_mut().zip(halves).for_each(|(row, half)| row[lane] = half);
        }
        block
    }

    #[inline(always)]
    pub fn coordinates(&self, place: Vec3) -> Coordinates {
        let mut coordinates = [[0.0; BLOCK]; 3];
        for (row, [x, y, z, w]) in coordinates.iter_mut().zip(&self.axes) {
            for i in 0..BLOCK {
                row[i] = x[i] * place.x + y[i] * place.y + z[i] * place.z + w[i];
            }
        }
        coordinates
    }

    /// The bounces off the faces that a place is in front of.
    #[inline(always)]
    pub fn bounces(&self, place: Vec3) -> impl Iterator<Item = Bounce<'_>> {
        let ([depths, ..], [x, y, z, _]) = (self.coordinates(place), &self.axes[0]);
        let facing = (0..BLOCK).fold(0, |bits, i| bits | u32::from(depths[i] > 0.0) << i);
        set_bits(facing).map(move |lane| Bounce {
            block: self,
            lane,
            image: place - 2.0 * depths[lane] * Vec3::new(x[lane], y[lane], z[lane]),
            depth: depths[lane],
        })
    }

    /// The faces that could mirror a source to the listener after the `earlier` bounces: those by
    /// which the path meets every rectangle. `seen` are the listener's coordinates.
    #[inline(always)]
    pub fn last_faces<'a>(
        &'a self,
        (listener, seen): (Vec3, &Coordinates),
        source: Vec3,
        earlier: &[Bounce],
    ) -> impl Iterator<Item = u16> + use<'a> {
        let image = earlier.last().map_or(source, |bounce| bounce.image);
        let ([near, u0, v0], [far, u1, v1]) = (seen, self.coordinates(image));
        let ([half_u, half_v], normal) = (&self.half_sides, &self.axes[0]);
        // How far each path is beyond the worst edge so far, and where it has got to.
        let (mut beyond, mut points) = ([0f32; BLOCK], [[0f32; BLOCK]; 3]);
        for i in 0..BLOCK {
            let share = share_to_wall(near[i], far[i]);
            let across = (u0[i] + share * (u1[i] - u0[i])).abs() - half_u[i];
            let up = (v0[i] + share * (v1[i] - v0[i])).abs() - half_v[i];
            beyond[i] = if far[i] > 0.0 { greater(across, up) } else { EDGE_METRES };
            for axis in 0..3 {
                let mirrored = image[axis] - 2.0 * far[i] * normal[axis][i];
                points[axis][i] = listener[axis] + share * (mirrored - listener[axis]);
            }
        }
        for &Bounce { block, lane, image, depth } in earlier.iter().rev() {
            let axes: [[f32; 4]; 3] = from_fn(|axis| from_fn(|part| block.axes[axis][part][lane]));
            let halves = [block.half_sides[0][lane], block.half_sides[1][lane]];
            let along =
                |[x, y, z, w]: [f32; 4], at: [f32; 3]| x * at[0] + y * at[1] + z * at[2] + w;
            for i in 0..BLOCK {
                let near = along(axes[0], [points[0][i], points[1][i], points[2][i]]);
                let share = share_to_wall(near, depth);
                for axis in 0..3 {
                    points[axis][i] += share * (image[axis] - points[axis][i]);
                }
                let point = [points[0][i], points[1][i], points[2][i]];
                let across = along(axes[1], point).abs() - halves[0];
                let up = along(axes[2], point).abs() - halves[1];
                beyond[i] = greater(greater(beyond[i], -near), greater(across, up));
            }
        }
        let hits = (0..BLOCK).fold(0, |bits, i| bits | u32::from(beyond[i] < EDGE_METRES) << i);
        set_bits(hits).map(|lane| self.faces[lane])
    }
}

/// The share of the way from a place before a wall to an image behind it at which it meets the wall.
#[inline(always)]
pub fn share_to_wall(before: f32, behind: f32) -> f32 {
    let before = greater(before, 0.0);
    before / greater(before + behind, 1e-9)
}

/// `f32::max` without its care for NaN, which makes it one instruction.
#[inline(always)]
pub fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
