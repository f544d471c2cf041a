//! Levels for the benchmark: walls that reflect, and doors.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2};
use roomwalk::*;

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

fn reflecting(microphone: Vec2, corners: impl IntoIterator<Item = Vec2>) -> Placement {
    let mut placement = Placement::default();
    let corners = corners.into_iter().map(|corner| (microphone + corner).into()).collect();
    placement.pose = Pose::at(microphone.extend(0.0).into());
    (placement.floor_plan, placement.reflects) = (Some(FloorPlan::new(corners, -1.5, 2.5)), true);
    placement
}

/// The centre of a room of a grid. One in the middle is at the origin.
fn centre(columns: usize, rows: usize, column: usize, row: usize) -> Vec2 {
    vec2(column as f32 - (columns / 2) as f32, row as f32 - (rows / 2) as f32) * PITCH
}

impl Scenery {
    pub fn rooms(self) -> usize {
        if let Self::Grid(columns, rows, _) = self { columns * rows } else { 1 }
    }

    /// Returns its doors.
    pub fn build(self, engine: &Engine, room: &Room) -> Result<Vec<DoorId>> {
        let (columns, rows, doors) = match self {
            Self::Measured => return engine.set_room(RoomId::MAIN, room).map(|()| Vec::new()),
            Self::Cross => {
                let arm = |turn: usize| {
                    [vec2(9.0, -3.0), vec2(9.0, 3.0), vec2(3.0, 3.0)]
                        .map(|corner| Vec2::from_angle(TAU * turn as f32 / 4.0).rotate(corner))
                };
                return engine
                    .add_room(room, &reflecting(Vec2::ZERO, (0..4).flat_map(arm)))
                    .map(|_| Vec::new());
            }
            Self::Grid(columns, rows, doors) => (columns, rows, doors),
        };
        let mut walls = Vec::new();
        for (column, row) in (0..columns * rows).map(|index| (index % columns, index / columns)) {
            let centre = centre(columns, rows, column, row);
            let corners = [vec2(-5.0, -4.0), vec2(5.0, -4.0), vec2(5.0, 4.0), vec2(-5.0, 4.0)];
            engine.add_room(room, &reflecting(centre, corners))?;
            let ways = [(Vec2::X, column + 1 < columns), (Vec2::Y, row + 1 < rows)];
            walls.extend(
                ways.iter().filter(|way| way.1).map(|&(way, _)| (centre + way * PITCH / 2.0, way)),
            );
        }
        let door = |index: usize| {
            let (middle, way) = walls[index * walls.len() / doors];
            let position = (middle + way.perp() * (index % 5) as f32 * 0.5).extend(-0.4).into();
            let pose = Pose { position, forward: way.extend(0.0).into(), up: Vec3::Z.into() };
            engine.add_door(&Door::new(pose, 1.2, 2.2), 1.0)
        };
        (0..doors).map(door).collect()
    }

    /// The place round which a source moves. In a grid they fill the 25 rooms round the listener.
    pub fn home(self, source: usize) -> Vec3 {
        match self {
            Self::Measured | Self::Cross => Vec3::X * 2.0,
            Self::Grid(..) => centre(5, 5, (source + 2) % 5, (source / 5 + 2) % 5).extend(0.0),
        }
    }
}
