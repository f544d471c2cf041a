//! Unity's matrices as poses, boxes and planes.

use glam::{Mat4, Vec3};
use roomwalk::{Axes, Plane, Pose, Space, WallBox};

pub fn space() -> Space {
    Space::new(Axes::Unity)
}

pub fn pose(local_to_world: Mat4) -> Pose {
    let [_, up, forward, position] =
        local_to_world.to_cols_array_2d().map(|[x, y, z, _]| [x, y, z]);
    Pose { position, forward, up }
}

/// A BoxCollider's walls.
pub fn wall_box(local_to_world: Mat4, centre: Vec3, size: Vec3) -> WallBox {
    let sides = Vec3::AXES.map(|axis| local_to_world.transform_vector3(axis * size).length());
    WallBox { pose: pose(local_to_world * Mat4::from_translation(centre)), size: sides }
}

/// A wall of a mesh, in the world. Scale turns it otherwise than it does a direction.
pub fn moved_plane(local_to_world: Mat4, wall: &Plane) -> Plane {
    let normal = Vec3::from(wall.normal);
    let point = local_to_world.transform_point3(-wall.distance * normal);
    let normal = local_to_world.inverse().transpose().transform_vector3(normal).normalize();
    Plane { normal: normal.into(), distance: -normal.dot(point) }
}
