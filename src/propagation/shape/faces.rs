//! The flat faces of a room, with what each is made of.

use glam::Vec3;

use super::enclosure::Enclosure;
use super::face_block::{BLOCK, FaceBlock};
use super::polygon::Polygon;
use crate::analysis::Wall;
use crate::sort::SharedSort;

/// Smaller faces have been cut away, but for rounding.
const LEAST_SQUARE_METRES: f32 = 1e-3;

/// What a wall does to sound, where it differs from the rest of its room.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Material {
    /// The share of the power that it does not reflect.
    pub absorption: Option<f32>,
    /// The gain on what goes through it.
    pub transmission: Option<f32>,
    pub is_open: bool,
}

/// A wall as it is given, in the room's frame.
#[derive(Clone, Copy, Debug)]
pub struct Surface {
    pub wall: Wall,
    /// For a side of a floor plan, the planes that end it.
    pub ends: Option<[Wall; 2]>,
    pub material: Material,
}

/// The part of a wall that belongs to the room.
#[derive(Clone, Debug)]
pub struct Face {
    pub wall: Wall,
    pub material: Material,
    pub polygon: Polygon,
    /// The first face that lies in the same plane.
    pub(super) plane: u16,
    /// The factor on the pressure that it mirrors.
    pub(super) reflection: f32,
    /// Square to the face, and facing its middle.
    edges: Vec<Wall>,
}

/// All faces of a room, in the order of its surfaces, which moving them does not change.
#[derive(Clone, Debug, Default)]
pub struct Faces {
    pub all: Vec<Face>,
    /// Those that reflect, the largest first.
    pub(super) blocks: Vec<FaceBlock>,
}

impl Material {
    /// The factor on the pressure that it mirrors, in a room whose walls have `usual`.
    pub fn reflection(&self, usual: f32) -> f32 {
        let own = self.absorption.map(|absorption| (1.0 - absorption).sqrt());
        if self.is_open { 0.0 } else { own.unwrap_or(usual) }
    }
}

impl Face {
    /// How far a place in its plane lies beyond its edges. It is negative inside.
    pub fn beyond(&self, place: Vec3) -> f32 {
        self.edges.iter().map(|edge| -edge.clearance(place)).fold(f32::MIN, f32::max)
    }

    /// Whether anything is left of it.
    pub fn exists(&self) -> bool {
        !self.edges.is_empty()
    }
}

impl Faces {
    /// `hull` holds the room. No face reflects yet.
    pub fn new(surfaces: &[Surface], hull: &Enclosure) -> Self {
        let face = |(index, &Surface { wall, ends, material }): (usize, &Surface)| {
            let cuts = ends.into_iter().flatten().chain(hull.walls().iter().copied());
            let polygon = Polygon::on(&wall, hull.interior(), cuts);
            let edge = |(from, to): (Vec3, Vec3)| {
                let normal = wall.normal.cross(to - from).normalize();
                // The direction of a very short edge is only rounding.
                (from.distance(to) > 0.01).then(|| Wall { normal, distance: -normal.dot(from) })
            };
            let exists = polygon.area() > LEAST_SQUARE_METRES;
            let is_coplanar = |other: &Surface| {
                other.wall.normal.abs_diff_eq(wall.normal, 1e-4)
                    && (other.wall.distance - wall.distance).abs() < 2e-3
            };
            Face {
                wall,
                material,
                plane: surfaces.iter().position(is_coplanar).unwrap_or(index) as u16,
                reflection: 0.0,
                edges: polygon.edges().filter(|_| exists).filter_map(edge).collect(),
                polygon,
            }
        };
        Self { all: surfaces.iter().enumerate().map(face).collect(), blocks: Vec::new() }
    }

    /// Sets the factor on the pressure that each face mirrors.
    pub fn set_reflections(&mut self, of: impl Fn(&Material) -> f32) {
        self.all.iter_mut().for_each(|face| face.reflection = of(&face.material));
        let all = &self.all;
        let mirrors =
            all.iter().enumerate().filter(|(_, face)| face.exists() && face.reflection > 0.0);
        let mut order: Vec<_> = mirrors.map(|(index, face)| (index, face.polygon.area())).collect();
        order.shared_sort_by(|a, b| b.1.total_cmp(&a.1));
        let block = |chosen: &[(usize, f32)]| {
            FaceBlock::new(
                chosen.iter().map(|&(at, _)| (at, &all[at].polygon, all[at].wall.normal)),
            )
        };
        self.blocks = order.chunks(BLOCK).map(block).collect();
    }

    /// The face through which the straight way from a place inside first leaves the room.
    pub fn exit(&self, from: Vec3, to: Vec3) -> Option<&Face> {
        let crossed = self.all.iter().filter(|face| face.exists()).filter_map(|face| {
            let (here, there) = (face.wall.clearance(from), face.wall.clearance(to));
            let share = here.max(0.0) / (here - there);
            (there < here && face.beyond(from.lerp(to, share)) < 0.02).then_some((share, face))
        });
        crossed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, face)| face)
    }
}
