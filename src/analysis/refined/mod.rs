//! Roomwalk's own analysis: move only the reflections that stand out or that a room explains.

mod direct;
mod pulse;
mod taps;

use glam::Mat3;

use super::arrivals::Survey;
use super::excerpt::{Excerpt, plane_wave};
use super::geometry::Structure;
use super::model::Event;
use super::scene::{Scene, level_db};
use crate::acoustics::SPEED_OF_SOUND;

/// Only bare rooms have this many reflections that can be trusted.
pub const DEFAULT_EVENTS: usize = 64;

/// Finds at most `count` events in a room that has been fitted round a source at `distance`. `sharp`
/// is the survey that parts most reflections.
pub fn analyze(
    early: &Excerpt,
    [survey, sharp]: [&Survey; 2],
    room: Structure,
    distance: f32,
    count: usize,
) -> Scene {
    let direction = room.direction;
    let taps = taps::trusted(sharp, &room, distance, count - 1);

    // The first reflections may overlap the direct sound. So its front alone is set aside while
    // they are fitted, and it is cut at full length once they are gone.
    let mut remainder = early.clone();
    let add_wavefront = |remainder: &mut Excerpt, gain: f32| {
        let span = &mut remainder.samples[early.direct_index() - survey.wavefront.lead_frames..];
        for (sum, sample) in span.iter_mut().zip(&survey.wavefront.samples) {
            *sum += plane_wave(direction) * gain * sample;
        }
    };
    add_wavefront(&mut remainder, -1.0);
    let pulse = pulse::fit(&mut remainder, &taps);
    add_wavefront(&mut remainder, 1.0);

    let frame = |index: f32| early.start_frame as f64 + f64::from(index);
    let mut events = vec![Event {
        frame: frame(survey.direct.index),
        position: direction * distance,
        level_db: 0.0,
        mirror: Mat3::IDENTITY,
        pulse_gain: 0.0,
        beams: vec![direct::cut(&remainder, direction)],
    }];
    events.extend(taps.iter().map(|tap| Event {
        frame: frame(tap.index),
        position: tap.direction * (distance + survey.echogram.detour(tap.index)),
        level_db: level_db(tap.gain, 1.0),
        mirror: tap.mirror,
        pulse_gain: tap.gain * tap.trust,
        beams: Vec::new(),
    }));
    Scene { events, pulse, walls: room.walls }
}

/// How far the reverberation decays while sound travels a metre.
pub fn decay_db_per_metre(reverberation_seconds: f32) -> f32 {
    /// A room that is deader has no diffuse field, whose level alone is the same everywhere.
    const SHORTEST_SECONDS: f32 = 0.3;
    60.0 / (reverberation_seconds.max(SHORTEST_SECONDS) * SPEED_OF_SOUND)
}
