//! Levels for the benchmark: walls that reflect, and doors.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2};
use roomwalk::ffi::*;

use crate::library::{Engine, Room, size};

/// A grid of rooms has this pitch, with walls of 20 cm.
const PITCH: Vec2 = vec2(10.2, 8.2);

/// What the sources sound in.
#[derive(Clone, Copy)]
pub enum Scenery {
    /// One room, with its measured reflections.
    Measured,
    /// One room in the shape of a cross, whose 12 walls, floor and ceiling reflect.
    Cross,
    /// A grid of reflecting rooms with this many columns, rows and doors.
    Grid(usize, usize, usize),
}

/// What a game changes in its level.
pub struct Built {
    pub listeners_room: RoomwalkRoomId,
    pub near_door: Option<RoomwalkDoorId>,
}

fn add_room(
    engine: &Engine,
    room: &Room,
    microphone: Vec2,
    corners: impl IntoIterator<Item = Vec2>,
) -> RoomwalkRoomId {
    let corners: Vec<_> = corners.into_iter().map(|corner| (microphone + corner).into()).collect();
    let pose = RoomwalkPose { position: microphone.extend(0.0).into(), ..Default::default() };
    engine.add_room(room, pose, &corners)
}

/// The centre of a room of a grid. One in the middle is at the origin.
fn centre(columns: usize, rows: usize, column: usize, row: usize) -> Vec2 {
    vec2(column as f32 - (columns / 2) as f32, row as f32 - (rows / 2) as f32) * PITCH
}

impl Scenery {
    pub fn rooms(self) -> usize {
        if let Self::Grid(columns, rows, _) = self { columns * rows } else { 1 }
    }

    pub fn doors(self) -> usize {
        if let Self::Grid(.., doors) = self { doors } else { 0 }
    }

    pub fn build(self, engine: &Engine, room: &Room) -> Built {
        let listeners_room = match self {
            Self::Measured => {
                engine.set_room(ROOMWALK_MAIN_ROOM, room);
                ROOMWALK_MAIN_ROOM
            }
            Self::Cross => {
                let arm = |turn: usize| {
                    [vec2(9.0, -3.0), vec2(9.0, 3.0), vec2(3.0, 3.0)]
                        .map(|corner| Vec2::from_angle(TAU * turn as f32 / 4.0).rotate(corner))
                };
                add_room(engine, room, Vec2::ZERO, (0..4).flat_map(arm))
            }
            Self::Grid(columns, rows, doors) => return grid(engine, room, columns, rows, doors),
        };
        Built { listeners_room, near_door: None }
    }

    /// The place round which a source moves. In a grid they fill the 25 rooms round the listener.
    pub fn home(self, source: usize) -> Vec3 {
        match self {
            Self::Measured | Self::Cross => Vec3::X * 2.0,
            Self::Grid(..) => centre(5, 5, (source + 2) % 5, (source / 5 + 2) % 5).extend(0.0),
        }
    }
}

fn grid(engine: &Engine, room: &Room, columns: usize, rows: usize, doors: usize) -> Built {
    let (mut walls, mut listeners_room) = (Vec::new(), 0);
    for (column, row) in (0..columns * rows).map(|index| (index % columns, index / columns)) {
        let centre = centre(columns, rows, column, row);
        let corners = [vec2(-5.0, -4.0), vec2(5.0, -4.0), vec2(5.0, 4.0), vec2(-5.0, 4.0)];
        let id = add_room(engine, room, centre, corners);
        if centre == Vec2::ZERO {
            listeners_room = id;
        }
        let ways = [(Vec2::X, column + 1 < columns), (Vec2::Y, row + 1 < rows)];
        walls.extend(
            ways.iter().filter(|way| way.1).map(|&(way, _)| (centre + way * PITCH / 2.0, way)),
        );
    }
    let add_door = |index: usize| {
        let (middle, way) = walls[index * walls.len() / doors];
        let position = (middle + way.perp() * (index % 5) as f32 * 0.5).extend(-0.4).into();
        let door = RoomwalkDoor {
            size: size::<RoomwalkDoor>(),
            pose: RoomwalkPose { position, forward: way.extend(0.0).into(), up: Vec3::Z.into() },
            width: 1.2,
            height: 2.2,
            ..Default::default()
        };
        (middle.length(), engine.add_door(&door))
    };
    let nearest = (0..doors).map(add_door).min_by(|a, b| a.0.total_cmp(&b.0));
    Built { listeners_room, near_door: nearest.map(|(_, id)| id) }
}
