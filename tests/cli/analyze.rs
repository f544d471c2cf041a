//! `roomwalk analyze`.

use glam::Vec3;
use serde_json::Value;

use crate::support::*;

fn json(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("analyze {arguments} --json")).0).unwrap()
}

fn vector(value: &Value) -> Vec3 {
    Vec3::from([0, 1, 2].map(|axis| value[axis].as_f64().unwrap() as f32))
}

#[test]
fn the_json_tells_the_rooms_geometry() {
    let folder = Folder::new("json");
    let (found, source) = (json(&folder, "room.wav"), hall().source_position());
    assert_eq!(found["format"], "ambix");
    assert!(vector(&found["source"]["position"]).distance(source) < 0.1);
    assert!(
        (found["source"]["time_ms"].as_f64().unwrap() as f32 - source.length() / 0.343).abs() < 0.1
    );
    assert_eq!(found["events"][0]["level_db"], 0.0);
    assert_eq!(found["events"][0]["position"], found["source"]["position"]);
    let is_floor = |wall: &Value| {
        vector(&wall["normal"]).z > 0.98 && (wall["distance"].as_f64().unwrap() - 1.5).abs() < 0.15
    };
    assert!(found["walls"].as_array().unwrap().iter().any(is_floor));
    assert!(found["t30_s"].is_f64() && found["bands"][3]["c50_db"].is_f64());
    assert_eq!(found["warnings"], Value::Array(vec![]));

    let given = json(&folder, "room.wav --source-distance 7 --events 3 --method paper");
    assert!((vector(&given["source"]["position"]).length() - 7.0).abs() < 1e-3);
    assert_eq!(given["source"]["distance_basis"], "given");
    assert_eq!((given["events"].as_array().unwrap().len(), &given["method"]), (3, &"paper".into()));
}

#[test]
fn the_same_audio_gives_the_same_analysis_in_every_container() {
    let folder = Folder::new("containers");
    let analyses = ["rf64.wav", "room.flac", "room.aiff", "room.caf"].map(|name| {
        folder.copy_fixture(name);
        json(&folder, name)
    });
    assert!(analyses.iter().all(|analysis| *analysis == analyses[0]));
}

#[test]
fn the_summary_gives_reasons_and_warnings_name_their_flag() {
    let folder = Folder::new("summary");
    let (summary, _) = folder.run("analyze room.wav");
    for words in [
        "AmbiX",
        "guessed from",
        "Distance",
        "T30",
        "C50",
        "Direct-to-reverberant",
        "Events",
        "floor",
    ] {
        assert!(summary.contains(words), "{words} is not in {summary}");
    }
    assert!(folder.run("analyze room.wav --format fuma").0.contains("use --format ambix"));
    folder.copy_fixture("room.sofa");
    folder
        .refuses("analyze room.sofa --measurement 2", "set --measurement to a number from 0 to 1");
}

#[test]
fn the_report_stands_alone_and_a_name_stays_text() {
    let folder = Folder::new("report");
    // Windows allows no angle brackets in names.
    let (name, shown) =
        if cfg!(windows) { ("a&lt;.wav", "a&amp;lt;") } else { ("<b>&.wav", "&lt;b&gt;&amp;") };
    std::fs::rename(folder.path("room.wav"), folder.path(name)).unwrap();
    let events =
        json(&folder, &format!("{name} --report out.html"))["events"].as_array().unwrap().len();
    let page = std::fs::read_to_string(folder.path("out.html")).unwrap();
    assert!(page.contains(shown) && !page.contains(name));
    assert_eq!(page.matches("<svg").count(), 4);
    assert!(page.contains(&format!("<title>Event {}:", events - 1)));
    for unwanted in ["<script", "src=", "href=", "url(", "NaN"] {
        assert!(!page.contains(unwanted), "{unwanted}");
    }
}

#[test]
fn mistakes_are_errors_that_name_the_cause() {
    let folder = Folder::new("analyze_mistakes");
    folder.write("stereo.wav", &hall().channels()[..2], RATE);
    folder
        .refuses("analyze stereo.wav --format ambix --json", "stereo.wav: the response is stereo");
    folder.refuses("analyze absent.wav", "absent.wav: cannot be read");
    folder.refuses("analyze room.wav --source-distance -1", "source distance");
    folder.refuses("analyze room.wav --events 0", "events");
    folder.refuses("analyze room.wav --report ./room.wav", "would overwrite the input");
    folder.refuses("analyze room.wav --report no/out.html", "cannot be written");
}
