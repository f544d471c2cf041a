//! Müller and Zotter's analysis: peaks, tetrahedral segments and bisector walls.

mod peaks;
mod segments;

use glam::{Mat3, Vec3};

use super::doa::{Tracking, directions_of_arrival, short_time_amplitude};
use super::excerpt::Excerpt;
use super::model::{Event, Pulse, Wall};
use super::scene::{Scene, level_db};
use crate::acoustics::SPEED_OF_SOUND;

/// What the paper found sufficient.
pub const DEFAULT_EVENTS: usize = 10;

/// Finds at most `count` events, the first of them at `source`.
pub fn analyze(early: &Excerpt, source: Vec3, count: usize) -> Scene {
    let directions = directions_of_arrival(early, Tracking::PAPER);
    let amplitude = short_time_amplitude(early);
    let direct = early.direct_index();

    let mut remainder = early.clone();
    let (mut events, mut walls) = (Vec::new(), Vec::new());
    for peak in peaks::detect(&amplitude, early, count) {
        // The paper's c·T, but counted from the direct sound: a file's start says little.
        let detour = SPEED_OF_SOUND * (peak - direct) as f32 / early.sample_rate as f32;
        let position =
            if peak == direct { source } else { directions[peak] * (source.length() + detour) };
        let wall = (peak != direct).then(|| Wall::between(source, position));
        // With no ambience to leave behind, the direct sound is cut out whole.
        let ambience = wall.map_or(0.0, |_| segments::ambience(&amplitude, peak, early));
        events.push(Event {
            frame: (early.start_frame + peak as isize) as f64,
            position,
            level_db: level_db(amplitude[peak], amplitude[direct]),
            mirror: wall.map_or(Mat3::IDENTITY, |wall| wall.mirror()),
            pulse_gain: 0.0,
            beams: segments::cut(&mut remainder, peak, position.normalize_or(Vec3::X), ambience),
        });
        walls.extend(wall);
    }
    Scene { events, pulse: Pulse::default(), walls }
}
