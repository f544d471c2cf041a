//! A level file in place of a room.

use glam::{Vec3, vec3};
use roomwalk::acoustics::{decibels, energy};
use serde_json::{Value, json};

use crate::support::*;

const HOUSE: &str = r#"{"roomwalk_level": 1,
  "rooms": [
    {"name": "<b>hall & co", "response": "room.wav",
     "plan": [[-4.6, -3.7], [8.4, -3.7], [8.4, 5.3], [-4.6, 5.3]], "floor": -1.5, "ceiling": 3.5},
    {"response": "room.wav", "microphone": {"position": [10, 0, 0]},
     "plan": [[8.5, -4], [16, -4], [16, 6], [8.5, 6]]}],
  "doors": [{"name": "<script>", "position": [8.45, 1, -0.45], "width": 1, "height": 2.1, "open": 1}]}"#;

/// Holds `house`, whose name does not say what it is.
fn folder(name: &str) -> Folder {
    let folder = Folder::new(name);
    folder.write_text("house", HOUSE);
    folder
}

fn level_db(channels: &Channels) -> f64 {
    decibels(energy(&channels[0]))
}

#[test]
fn analyze_gives_rooms_doors_and_paths() {
    let folder = folder("level-analyze");
    let (summary, _) = folder.run("analyze house --report house.html --at 12,1,0");
    assert!(summary.contains("2 rooms, 1 door, 1 response") && summary.contains("117.0"));
    let page = std::fs::read_to_string(folder.path("house.html")).unwrap();
    assert!(
        page.contains("&lt;b&gt;hall &amp; co</text>") && page.contains("&lt;script&gt;: 100%")
    );
    assert!(!page.contains("<script") && !page.contains("<b>hall") && !page.contains("NaN"));
    assert!(page.contains(r#"<polyline class="direct main""#));

    let json = |line| serde_json::from_str::<Value>(&folder.run(line).0).unwrap();
    let mut all = json("analyze house --json --at=12,1,0 --source=2,1,0");
    let level = all.as_object_mut().unwrap().remove("level").unwrap();
    assert_eq!(all, json("analyze room.wav --json"));
    assert_eq!(
        (&level["rooms"][1]["name"], &level["rooms"][1]["floor"]),
        (&json!("room 2"), &json!(-1.5))
    );
    assert_eq!(level["responses"][0]["files"], json!(["room.wav"]));
    assert!([json!([0, 1]), json!([1, 0])].contains(&level["doors"][0]["rooms"]));
    let direct = &level["paths"][0];
    assert_eq!((&direct["kind"], &direct["length"]), (&json!("direct"), &json!(10.0)));
}

#[test]
fn ir_keeps_the_files_level_rate_and_time() {
    let folder = folder("level-ir");
    let (response, file) = (folder.audio("ir house --at 0,0,0 --order 1"), hall().channels());
    assert_eq!(folder.read("out.wav").1, RATE);
    assert!(peak_frame(&response[0]).abs_diff(peak_frame(&file[0])) <= 1);
    assert!((level_db(&response) - level_db(&file)).abs() < 1.0);
}

#[test]
fn the_next_room_is_heard_from_the_door_until_it_shuts() {
    let folder = folder("level-door");
    let direct = folder.audio("ir house --at 11,4,0 --reflections-db off --residual-db off");
    let towards = direction(&direct, 0..direct[0].len()).with_z(0.0);
    assert!(towards.angle_between(vec3(8.45, 1.5, 0.0) - vec3(11.0, 4.0, 0.0)) < 0.2, "{towards}");

    folder.write("dry.wav", &[noise(8000, 1)], RATE);
    let open = folder.audio("render house dry.wav --at 11,4,0");
    folder.write_text("house", &HOUSE.replace(r#""open": 1"#, r#""open": 0"#));
    assert!(level_db(&folder.audio("render house dry.wav --at 11,4,0")) < level_db(&open) - 15.0);
}

#[test]
fn a_split_recording_is_a_list_of_files() {
    let folder = folder("level-split");
    let whole = folder.audio("ir house --at 1,1,0");
    let channels = hall().channels();
    folder.write("a.wav", &channels[..2], RATE);
    folder.write("b.wav", &channels[2..], RATE);
    folder.write_text("house", &HOUSE.replace(r#""room.wav""#, r#"["a.wav", "b.wav"]"#));
    assert_eq!(folder.audio("ir house --at 1,1,0"), whole);
}

#[test]
fn mistakes_are_refused_and_harm_no_file() {
    let folder = folder("level-mistakes");
    folder.write_text("out.wav", "earlier");
    folder.write_text("typo", &HOUSE.replace("width", "widht"));
    folder.write_text("cut", &HOUSE[..40]);
    folder.write("dry.wav", &[noise(100, 1)], RATE);
    let (files, room) = (folder.file_count(), folder.read("room.wav"));
    for (line, cause) in [
        ("ir typo --at 0,0,0 -o out.wav", r#"typo: door 1 ("<script>"): line 7: "widht""#),
        ("analyze cut", "not valid JSON"),
        ("ir house --at 0,0,0 -o house", "would overwrite"),
        ("ir house --at 0,0,0 -o ./room.wav", "would overwrite"),
        ("render house dry.wav --at 0,0,0 -o room.wav", "would overwrite"),
        ("analyze house --report room.wav", "would overwrite"),
        ("analyze house room.wav", "the only ROOM"),
        ("analyze house --source-distance 2", r#"set "source_distance""#),
        ("ir house --at 0,0,0 --box 0,0,0,1,1,1 -o out.wav", "leave out --box"),
        ("render house dry.wav --at 0,0,0 --no-walls -o out.wav", "leave out --no-walls"),
        ("analyze room.wav --at 1,0,0", "give a level file"),
        ("demo --save-level out.json -o out-hall.wav", "would overwrite"),
    ] {
        folder.refuses(line, cause);
    }
    assert_eq!((folder.file_count(), folder.read("room.wav")), (files, room));
    assert_eq!(std::fs::read(folder.path("out.wav")).unwrap(), b"earlier");
}

#[test]
fn the_demo_walks_through_a_door_and_saves_its_level() {
    let folder = Folder::new("level-demo");
    let (stdout, stderr) = folder.run("demo --save-level two.json --output ambix --order 1");
    assert!(stdout.contains("door") && stderr.is_empty(), "{stderr}");
    let (field, rate) = folder.read("roomwalk-demo.wav");
    let second = |at: usize| at * rate as usize..(at + 1) * rate as usize;
    let level = |at| decibels(energy(&field[0][second(at)]));
    assert!(level(12) > level(1) + 6.0);
    // The first sound comes round the door's near edge. The lobby then rings from all sides.
    assert_points(direction(&field, 0..150), Vec3::new(2.8, -2.4, 0.07));
    assert!(direction(&field, 0..second(1).end).dot(Vec3::NEG_Y) > 0.3, "the door is to the right");
    let (summary, _) = folder.run("analyze two.json");
    assert!(summary.contains("two-lobby.wav") && !summary.contains("Warning"), "{summary}");
}

#[test]
fn a_level_takes_ordinary_and_generated_rooms() {
    let folder = Folder::new("level-ordinary");
    folder.write("stereo.wav", &hall().channels()[..2], RATE);
    let rooms = r#"[{"response": "stereo.wav", "format": "stereo"}, {"response": "preset:booth"},
        {"response": "room.wav", "flip_z": true}]"#;
    folder.write_text("level", &format!(r#"{{"roomwalk_level": 1, "rooms": {rooms}}}"#));
    let all: Value = serde_json::from_str(&folder.run("analyze level --json").0).unwrap();
    let formats = [0, 1, 2].map(|index| all["level"]["responses"][index]["format"].clone());
    assert_eq!(formats, ["stereo", "mono", "ambix"]);
    assert!(all["level"]["responses"][2]["warnings"].to_string().contains("leave out"));

    folder.write_text("level", r#"{"roomwalk_level": 1, "rooms": [{"response": "preset:moon"}]}"#);
    folder.refuses("analyze level", "there is no preset");
}
