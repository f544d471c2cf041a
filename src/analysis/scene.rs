//! What each method hands back: the early part of a room's model.

use super::model::{Event, Pulse, Wall};

/// What a method finds in the early part of a response.
pub struct Scene {
    pub events: Vec<Event>,
    pub pulse: Pulse,
    pub walls: Vec<Wall>,
}

/// One amplitude against another, finite even for silence.
pub fn level_db(amplitude: f32, reference: f32) -> f32 {
    const SILENCE: f32 = 1e-10;
    20.0 * (amplitude.max(SILENCE) / reference.max(SILENCE)).log10()
}
