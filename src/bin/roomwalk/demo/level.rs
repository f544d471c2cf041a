//! The demo in two rooms: a walk from a small room, through a door, into the hall.

use std::path::{Path, PathBuf};

use glam::vec3;
use roomwalk::io::{self, PendingFile};
use roomwalk::level_file::LevelFile;
use roomwalk::simulation::Shoebox;
use roomwalk::{Result, Room};
use serde_json::Value;

use super::hall;
use super::tour::{SAMPLE_RATE, Tour};
use crate::world::World;

const ROOMS: [&str; 2] = ["hall", "lobby"];
/// The player stands at 4, 1, and the door at -4.7, 0.
const STOPS: &[[f32; 4]] = &[
    [0.0, -7.5, 3.0, 0.0],
    [2.5, -7.5, 3.0, 0.0],
    [6.0, -7.0, 0.0, 0.0],
    [7.0, -6.5, 0.0, 0.0],
    [9.0, -4.7, 0.0, 0.0],
    [14.5, 2.0, -0.2, 15.0],
    [16.5, 4.0, -0.5, 0.0],
    [19.0, 5.8, 0.3, 90.0],
];
const STORY: &str = " 0 s  in a small lobby, a marimba sounds from the open door on your right
 6 s  you come in line with the door, and it is in sight
 9 s  you step through, into the hall
16 s  it passes close by on your left";

/// The level file at `path`, and the responses beside it.
pub fn paths(path: &Path) -> [PathBuf; 3] {
    let [hall, lobby] = response_names(path).map(|name| path.with_file_name(name));
    [path.into(), hall, lobby]
}

pub fn save(path: &Path) -> Result<()> {
    let mut file = PendingFile::create(path)?;
    file.write(text(response_names(path)).as_bytes())?;
    for (room, response) in ROOMS.iter().zip(&paths(path)[1..]) {
        io::write_wav(response, &channels(room), SAMPLE_RATE)?;
    }
    file.commit()
}

pub fn tour() -> Result<Tour> {
    let level =
        LevelFile::parse(text(ROOMS.map(String::from)).as_bytes())?.load_with(|response| {
            Room::from_samples(channels(&response.files[0]), SAMPLE_RATE, &response.options)
        })?;
    Ok(Tour { world: World::Level(level), stops: STOPS, story: STORY })
}

fn response_names(path: &Path) -> [String; 2] {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    ROOMS.map(|room| format!("{stem}-{room}.wav"))
}

fn text(responses: [String; 2]) -> String {
    let [hall, lobby] = responses.map(Value::from);
    format!(
        r#"{{
  "roomwalk_level": 1,
  "rooms": [
    {{
      "name": "hall",
      "response": {hall},
      "format": "ambix",
      "plan": [[-4.6, -3.7], [8.4, -3.7], [8.4, 5.3], [-4.6, 5.3]],
      "floor": -1.5,
      "ceiling": 3.5
    }},
    {{
      "name": "lobby",
      "response": {lobby},
      "format": "ambix",
      "microphone": {{"position": [-8.2, -0.4, 0], "yaw": 0}},
      "plan": [[-9.3, -1.5], [-4.8, -1.5], [-4.8, 4], [-9.3, 4]],
      "floor": -1.5,
      "ceiling": 1.3
    }}
  ],
  "doors": [
    {{"name": "door", "position": [-4.7, 0, -0.45], "yaw": 0, "width": 1.2, "height": 2.1, "open": 1}}
  ]
}}
"#
    )
}

fn channels(room: &str) -> Vec<Vec<f32>> {
    if room == ROOMS[0] {
        return hall::channels();
    }
    let lobby = Shoebox {
        size: vec3(4.5, 5.5, 2.8),
        reflection: 0.8,
        source: vec3(3.0, 3.6, 1.2),
        microphone: vec3(1.1, 1.1, 1.5),
        sample_rate: SAMPLE_RATE,
        seconds: 0.5,
        seed: 1,
        ..Shoebox::default()
    };
    lobby.channels()
}
