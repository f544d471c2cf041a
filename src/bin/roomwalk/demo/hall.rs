//! The demo in one room: a walk round the player in a hall.

use std::path::Path;

use roomwalk::simulation::Shoebox;
use roomwalk::{Format, LoadOptions, Result, Room, io};

use super::tour::{SAMPLE_RATE, Tour};
use crate::world::World;

/// The player stands at 4, 1.
const STOPS: &[[f32; 4]] = &[
    [0.0, -3.0, -1.5, 20.0],
    [1.5, -3.0, -1.5, 20.0],
    [6.0, 2.0, -0.2, 15.0],
    [8.0, 4.0, -0.5, 0.0],
    [10.0, 5.8, 0.3, 10.0],
    [12.0, 5.8, 2.0, 150.0],
    [13.0, 5.2, 2.6, -160.0],
    [14.5, 4.0, 2.6, -180.0],
    [19.0, -2.0, 3.5, -180.0],
];
const STORY: &str = " 0 s  at the far end of a simulated hall, facing a marimba
 8 s  it passes close by on your left
11 s  you walk round behind it
15 s  and away, with it at your back";

pub fn channels() -> Vec<Vec<f32>> {
    Shoebox { sample_rate: SAMPLE_RATE, seconds: 1.6, ..Shoebox::default() }.channels()
}

pub fn save(path: &Path) -> Result<()> {
    io::write_wav(path, &channels(), SAMPLE_RATE)
}

pub fn tour() -> Result<Tour> {
    let mut options = LoadOptions::default();
    options.format = Format::Ambix;
    let world = World::Room(Room::from_samples(channels(), SAMPLE_RATE, &options)?);
    Ok(Tour { world, stops: STOPS, story: STORY })
}
