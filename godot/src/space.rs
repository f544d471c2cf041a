//! Godot's places and levels in the engine's terms.

use godot::prelude::*;
use roomwalk::{Axes, Pose, Room, Space};

/// The bottom of Godot's volume sliders, which stands for silence.
const OFF_DB: f32 = -80.0;

pub fn godot_space() -> Space {
    Space::new(Axes::Godot)
}

pub fn pose(transform: Transform3D) -> Pose {
    Pose {
        position: transform.origin.to_array(),
        forward: (-transform.basis.col_c()).to_array(),
        up: transform.basis.col_b().to_array(),
    }
}

pub fn gain(decibels: f32) -> f32 {
    if decibels <= OFF_DB { 0.0 } else { 10f32.powf(decibels / 20.0) }
}

/// What the analysis found, with the microphone at the origin.
#[derive(Clone, Default, PartialEq)]
pub struct Geometry {
    pub loudspeaker: Vector3,
    /// Each with its level against the direct sound in dB.
    pub image_sources: Vec<(Vector3, f32)>,
    /// Their normals point into the room.
    pub walls: Vec<Plane>,
}

impl Geometry {
    pub fn of(room: &Room) -> Self {
        let events = room.events(godot_space()).into_iter();
        let mut events = events.map(|event| (Vector3::from_array(event.position), event.level_db));
        let walls = room.walls(godot_space()).into_iter();
        Self {
            loudspeaker: events.next().unwrap_or_default().0,
            image_sources: events.collect(),
            walls: walls
                .map(|wall| Plane { normal: Vector3::from_array(wall.normal), d: -wall.distance })
                .collect(),
        }
    }
}
