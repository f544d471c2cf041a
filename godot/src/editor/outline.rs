//! Shapes as pairs of points, which is how gizmos take their lines.

use std::f32::consts::TAU;

use godot::classes::Geometry3D;
use godot::prelude::*;
use roomwalk::{FloorPlan, Placement, Pose};

pub const AXES: [Vector3; 3] = [Vector3::RIGHT, Vector3::UP, Vector3::BACK];
const CIRCLE_SEGMENTS: usize = 24;
/// Where the walls leave a room open, they are drawn this far beyond the furthest of them.
const OPEN_METRES: f32 = 3.0;

/// Three circles round a place.
pub fn sphere(centre: Vector3, radius: f32) -> Vec<Vector3> {
    let circle = |axis: usize| {
        let point = |step: usize| {
            let (sin, cos) = (TAU * step as f32 / CIRCLE_SEGMENTS as f32).sin_cos();
            centre + radius * (cos * AXES[(axis + 1) % 3] + sin * AXES[(axis + 2) % 3])
        };
        polygon(&(0..CIRCLE_SEGMENTS).map(point).collect::<Vec<_>>())
    };
    (0..3).flat_map(circle).collect()
}

/// An octahedron round a place.
pub fn diamond(centre: Vector3, radius: f32) -> Vec<Vector3> {
    let square = |axis: usize| {
        let (a, b) = (radius * AXES[axis], radius * AXES[(axis + 1) % 3]);
        polygon(&[a, b, -a, -b].map(|corner| centre + corner))
    };
    (0..3).flat_map(square).collect()
}

/// From the origin along -Z.
pub fn arrow(length: f32) -> Vec<Vector3> {
    let tip = length * Vector3::FORWARD;
    let barb = |side: f32| 0.8 * tip + 0.1 * length * side * Vector3::RIGHT;
    vec![Vector3::ZERO, tip, tip, barb(1.0), tip, barb(-1.0)]
}

/// A door's frame, and its leaf as far as it is open.
pub fn door(size: Vector2, openness: f32) -> Vec<Vector3> {
    let (hinge, up) = (Vector3::new(-size.x, -size.y, 0.0) / 2.0, Vector3::UP * size.y);
    let rectangle =
        |across: Vector3| polygon(&[hinge, hinge + across, hinge + across + up, hinge + up]);
    let (sin, cos) = (openness.clamp(0.0, 1.0) * TAU / 4.0).sin_cos();
    [rectangle(Vector3::RIGHT * size.x), rectangle(Vector3::new(cos, 0.0, -sin) * size.x)].concat()
}

/// A placement's own walls, or else the estimated ones. Convex ones are moved outward by `margin`.
pub fn room(placement: &Placement, estimated: &[Plane], margin: f32) -> Vec<Vector3> {
    if let Some(plan) = &placement.floor_plan {
        prism(plan)
    } else if let Some(wall_box) = placement.wall_box {
        let edges = walls(&box_walls(Vector3::from_array(wall_box.size).abs()), margin);
        edges.into_iter().map(|point| transform(&wall_box.pose) * point).collect()
    } else if placement.planes.is_empty() {
        walls(estimated, margin)
    } else {
        let planes = placement
            .planes
            .iter()
            .map(|it| Plane { normal: Vector3::from_array(it.normal), d: -it.distance });
        walls(&planes.collect::<Vec<_>>(), margin)
    }
}

fn transform(pose: &Pose) -> Transform3D {
    let [up, back] = [Vector3::from_array(pose.up), -Vector3::from_array(pose.forward)]
        .map(Vector3::normalized_or_zero);
    Transform3D::new(Basis::from_cols(up.cross(back), up, back), Vector3::from_array(pose.position))
}

fn prism(plan: &FloorPlan) -> Vec<Vector3> {
    let [floor, ceiling] = [plan.floor, plan.ceiling].map(|height| -> Vec<_> {
        plan.corners
            .iter()
            .map(|&[x, z]| transform(&plan.pose) * Vector3::new(x, height, z))
            .collect()
    });
    let uprights = floor.iter().zip(&ceiling).flat_map(|(&low, &high)| [low, high]).collect();
    [polygon(&floor), polygon(&ceiling), uprights].concat()
}

/// The six walls of a box round the origin, with their normals pointing into it.
fn box_walls(size: Vector3) -> Vec<Plane> {
    let pair =
        |axis: Vector3| [axis, -axis].map(|normal| Plane { normal, d: -axis.dot(size) / 2.0 });
    AXES.into_iter().flat_map(pair).collect()
}

/// The edges of walls that are moved outward by `margin`, each cut off by the others.
fn walls(walls: &[Plane], margin: f32) -> Vec<Vector3> {
    let reach = walls.iter().map(|wall| wall.d.abs()).fold(0.0, f32::max) + OPEN_METRES + margin;
    let moved = walls.iter().map(|wall| Plane { normal: wall.normal, d: wall.d - margin });
    let planes: Vec<_> = moved.chain(box_walls(Vector3::splat(2.0 * reach))).collect();
    let face = |index: usize| {
        let Plane { normal, d } = planes[index];
        let across = normal.cross(AXES[normal.abs().min_axis().map_or(0, |axis| axis as usize)]);
        let across = 2.0 * reach * across.normalized_or_zero();
        let along = normal.cross(across);
        let corners = [across + along, across - along, -across - along, along - across];
        let others = planes.iter().enumerate().filter(|&(other, _)| other != index);
        let cut = others.fold(
            PackedVector3Array::from(corners.map(|corner| normal * d + corner)),
            |face, (_, &other)| Geometry3D::singleton().clip_polygon(&face, -other),
        );
        polygon(cut.as_slice())
    };
    (0..walls.len()).flat_map(face).collect()
}

fn polygon(corners: &[Vector3]) -> Vec<Vector3> {
    corners.iter().zip(corners.iter().cycle().skip(1)).flat_map(|(&from, &to)| [from, to]).collect()
}
