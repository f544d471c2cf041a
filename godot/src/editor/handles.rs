//! The handles of rooms and doors, and what dragging them does.

use godot::classes::{Camera3D, Geometry3D};
use godot::prelude::*;

use super::outline::AXES;
use crate::nodes::{RoomwalkDoor3D, RoomwalkRoom3D};

const SMALLEST_METRES: f32 = 0.1;
/// A corner that is dropped this near one of its neighbours is removed.
const MERGE_METRES: f32 = 0.2;
/// A drag is looked for this far along the mouse's ray and the handle's axis.
const DRAG_METRES: f32 = 4096.0;

/// What can be dragged of one node, in its own space.
#[derive(Clone)]
pub enum Draggable {
    Box {
        offset: Vector3,
        size: Vector3,
    },
    /// The handles are the floor, the ceiling, the corners, and the middles of the sides.
    Polygon {
        corners: Vec<Vector2>,
        floor: f32,
        ceiling: f32,
    },
    Door {
        size: Vector2,
    },
}

/// The line from the eye through the mouse, in a node's own space.
pub struct Ray([Vector3; 2]);

impl Ray {
    pub fn new(node: &Node3D, camera: &Camera3D, mouse: Vector2) -> Self {
        let (to_node, eye) =
            (node.get_global_transform().affine_inverse(), camera.project_ray_origin(mouse));
        Self([eye, eye + DRAG_METRES * camera.project_ray_normal(mouse)].map(|end| to_node * end))
    }

    /// How far it passes from `anchor` along `axis`.
    fn length_along(&self, anchor: Vector3, axis: Vector3) -> f32 {
        let ([eye, far], end) = (self.0, anchor + DRAG_METRES * axis);
        let nearest =
            Geometry3D::singleton().get_closest_points_between_segments(anchor, end, eye, far);
        (nearest[0] - anchor).length().max(SMALLEST_METRES)
    }

    fn place_at(&self, height: f32) -> Option<Vector2> {
        let hit = Plane::new(Vector3::UP, height).intersect_segment(self.0[0], self.0[1])?;
        Some(Vector2::new(hit.x, hit.z))
    }
}

impl Draggable {
    pub fn of(node: &Gd<Node3D>) -> Option<Self> {
        if let Ok(door) = node.clone().try_cast::<RoomwalkDoor3D>() {
            return Some(Self::Door { size: door.bind().size });
        }
        let room = node.clone().try_cast::<RoomwalkRoom3D>().ok()?;
        let room = room.bind();
        let (floor, ceiling) = (room.polygon_floor, room.polygon_ceiling);
        let polygon = room.has_polygon().then(|| Self::Polygon {
            corners: room.polygon.to_vec(),
            floor,
            ceiling,
        });
        polygon
            .or(room.has_box().then(|| Self::Box { offset: room.box_offset, size: room.box_size }))
    }

    /// The properties that hold it.
    pub fn properties(&self) -> Vec<(&'static str, Variant)> {
        match self {
            Self::Box { offset, size } => {
                vec![("box_offset", offset.to_variant()), ("box_size", size.to_variant())]
            }
            Self::Polygon { corners, floor, ceiling } => vec![
                ("polygon", PackedVector2Array::from(&corners[..]).to_variant()),
                ("polygon_floor", floor.to_variant()),
                ("polygon_ceiling", ceiling.to_variant()),
            ],
            Self::Door { size } => vec![("size", size.to_variant())],
        }
    }

    pub fn handles(&self) -> Vec<Vector3> {
        match self {
            Self::Box { offset, size } => {
                (0..6).map(|side| *offset + outward(side) * size.abs() / 2.0).collect()
            }
            Self::Polygon { corners, floor, ceiling } => {
                let next = corners.iter().cycle().skip(1);
                let middles = corners.iter().zip(next).map(|(&from, &to)| (from + to) / 2.0);
                let on_floor = corners
                    .iter()
                    .copied()
                    .chain(middles)
                    .map(|it| Vector3::new(it.x, *floor, it.y));
                [Vector3::UP * *floor, Vector3::UP * *ceiling].into_iter().chain(on_floor).collect()
            }
            Self::Door { size } => {
                (0..4).map(|side| outward(side) * Vector3::new(size.x, size.y, 0.0) / 2.0).collect()
            }
        }
    }

    /// As it is with one handle moved to a ray. The middle of a side becomes a new corner.
    pub fn dragged(mut self, handle: usize, ray: &Ray, is_dropped: bool) -> Self {
        match &mut self {
            Self::Box { offset, size } => {
                // The opposite side stays where it is.
                let outward = outward(handle);
                let length = size.abs().dot(outward.abs());
                let anchor = *offset - outward * length / 2.0;
                let dragged = ray.length_along(anchor, outward);
                (*offset, *size) = (
                    anchor + outward * dragged / 2.0,
                    size.abs() + outward.abs() * (dragged - length),
                );
            }
            Self::Polygon { floor, ceiling, .. } if handle == 0 => {
                *floor = *ceiling - ray.length_along(Vector3::UP * *ceiling, Vector3::DOWN);
            }
            Self::Polygon { floor, ceiling, .. } if handle == 1 => {
                *ceiling = *floor + ray.length_along(Vector3::UP * *floor, Vector3::UP);
            }
            Self::Polygon { corners, floor, .. } => {
                ray.place_at(*floor)
                    .inspect(|&place| move_corner(corners, handle - 2, place, is_dropped));
            }
            Self::Door { size } => {
                let length = 2.0 * ray.length_along(Vector3::ZERO, outward(handle));
                *if handle < 2 { &mut size.x } else { &mut size.y } = length;
            }
        }
        self
    }
}

fn move_corner(corners: &mut Vec<Vector2>, handle: usize, place: Vector2, is_dropped: bool) {
    let index = match handle.checked_sub(corners.len()) {
        None => handle,
        Some(side) => {
            let index = (side + 1).min(corners.len());
            corners.insert(index, place);
            index
        }
    };
    corners[index] = place;
    let neighbours = [1, corners.len() - 1].map(|step| corners[(index + step) % corners.len()]);
    if is_dropped
        && corners.len() > 3
        && neighbours.iter().any(|it| it.distance_to(place) < MERGE_METRES)
    {
        corners.remove(index);
    }
}

/// The direction that a side of a box faces: +X, -X, +Y and so on.
fn outward(side: usize) -> Vector3 {
    AXES[side / 2 % AXES.len()] * [1.0, -1.0][side % 2]
}
