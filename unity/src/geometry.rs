//! Unity's matrices as poses and boxes, the listener's place among the rooms, and gizmo lines.

use glam::{Mat4, Vec3};
use roomwalk::{Boundary, Engine, Placement, Plane, Pose, Result, RoomId, WallBox};

/// The listener has to be this much further from its room than from another to change rooms.
const STAY_METRES: f32 = 0.5;
/// A room that is heard everywhere takes over this far outside the zones.
const EVERYWHERE_METRES: f32 = 1.0;
/// Walls that leave a room open are drawn up to this far from the microphone.
const DRAWN_METRES: f32 = 20.0;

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

fn clearance(wall: &Plane, place: Vec3) -> f32 {
    Vec3::from(wall.normal).dot(place) + wall.distance
}

fn box_planes(centre: Vec3, axes: [Vec3; 3], size: [f32; 3]) -> impl Iterator<Item = Plane> {
    axes.into_iter().zip(size).flat_map(move |(axis, side)| {
        [axis, -axis].map(|it| Plane { normal: it.into(), distance: side / 2.0 - it.dot(centre) })
    })
}

/// Where a room that is playing stands in the world.
pub struct Location {
    loudspeaker: Vec3,
    /// `None` for a room that is heard everywhere.
    zone: Option<Vec<Plane>>,
}

impl Location {
    pub fn new(engine: &Engine, id: RoomId, placement: &Placement) -> Result<Self> {
        let walls = match placement.wall_box {
            None => engine.room_walls(id)?,
            Some(WallBox { pose, size }) => {
                let forward = Vec3::from(pose.forward).normalize();
                let right = Vec3::from(pose.up).cross(forward).normalize();
                box_planes(pose.position.into(), [right, forward.cross(right), forward], size)
                    .collect()
            }
        };
        let loudspeaker = engine.room_events(id)?[0].position.into();
        Ok(Self { loudspeaker, zone: (placement.boundary == Boundary::Zone).then_some(walls) })
    }

    /// How far a place is outside the room, and then how far from its loudspeaker.
    pub fn remoteness(&self, place: Vec3, is_home: bool) -> [f32; 2] {
        let outside = self.zone.as_ref().map_or(EVERYWHERE_METRES, |walls| {
            walls.iter().map(|wall| -clearance(wall, place)).fold(0.0, f32::max)
        });
        let bonus = if is_home { STAY_METRES } else { 0.0 };
        [(outside - bonus).max(0.0), place.distance(self.loudspeaker) - bonus]
    }
}

/// The two ends of each edge of the space inside some walls.
pub fn edges(walls: &[Plane]) -> Vec<[Vec3; 2]> {
    let bounds = box_planes(Vec3::ZERO, Vec3::AXES, [2.0 * DRAWN_METRES; 3]);
    let planes: Vec<Plane> = walls.iter().copied().chain(bounds).collect();
    let pairs =
        (0..walls.len()).flat_map(|one| (one + 1..planes.len()).map(move |other| [one, other]));
    pairs.filter_map(|pair| edge(&planes, pair)).collect()
}

/// The part of the line in which two of the planes meet that is inside all the others.
fn edge(planes: &[Plane], pair: [usize; 2]) -> Option<[Vec3; 2]> {
    let [one, other] = pair.map(|index| planes[index]);
    let [one_normal, other_normal] = [one.normal, other.normal].map(Vec3::from);
    let along = Some(one_normal.cross(other_normal)).filter(|along| along.length() > 1e-3)?;
    let origin = (other.distance * one_normal - one.distance * other_normal).cross(along)
        / along.length_squared();
    let (mut start, mut end) = (f32::MIN, f32::MAX);
    for (_, plane) in planes.iter().enumerate().filter(|(index, _)| !pair.contains(index)) {
        let (slope, clearance) = (Vec3::from(plane.normal).dot(along), clearance(plane, origin));
        if slope > 0.0 {
            start = start.max(-clearance / slope);
        } else if slope < 0.0 {
            end = end.min(-clearance / slope);
        } else if clearance < 0.0 {
            return None;
        }
    }
    (start < end).then(|| [start, end].map(|at| origin + at * along))
}
