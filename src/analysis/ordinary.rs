//! The early part of an ordinary or generated room, which is its direct sound alone.

use glam::{Mat3, Vec3};

use super::model::{Beam, Event, Pulse};
use super::scene::Scene;
use crate::response::Arir;

/// The response holds no directions, so no reflection moves and no wall is found. Its direct sound
/// is one sample, from the front.
pub fn scene(response: &Arir, distance: f32) -> Scene {
    let frame = response.direct_frame;
    let samples = vec![response.channels[0][frame]];
    let direct = Event {
        frame: frame as f64,
        position: Vec3::X * distance,
        level_db: 0.0,
        mirror: Mat3::IDENTITY,
        pulse_gain: 0.0,
        beams: vec![Beam { direction: Vec3::X, start_frame: frame as isize, samples }],
    };
    Scene { events: vec![direct], pulse: Pulse::default(), walls: Vec::new() }
}
