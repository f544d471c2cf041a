//! Level files, loaded through the library.

use std::io::ErrorKind::NotFound;
use std::path::Path;
use std::time::Instant;

use roomwalk::{Boundary, Error, ErrorKind, Format, Level, Method, Result, WallId};

const RESPONSE: &[u8] = include_bytes!("files/data/room.wav");
const HOUSE: &str = r#"{
  "roomwalk_level": 1,
  "rooms": [
    {"name": "Küche", "response": "rooms/nave.wav",
     "plan": [[-4, -3], [8, -3], [8, 5], [-4, 5]], "floor": -1.5, "ceiling": 3.5},
    {"response": "rooms/nave.wav", "microphone": {"position": [10, 0, 0], "yaw": 90},
     "plan": [[8.2, -3], [14, -3], [14, 5], [8.2, 5]]}
  ],
  "doors": [
    {"position": [8.1, 0, -0.45], "yaw": 0, "width": 1.0, "height": 2.1, "open": 0.5},
    {"name": "back", "position": [2, 5, -0.45], "width": 0.9, "height": 2.1}
  ]
}"#;

fn load(bytes: impl AsRef<[u8]>) -> Result<Level> {
    let read = |path: &str| (path == "rooms/nave.wav").then_some(RESPONSE).ok_or(NotFound.into());
    Level::from_bytes(bytes.as_ref(), read)
}

#[track_caller]
fn house_with(old: &str, new: &str) -> String {
    assert!(HOUSE.contains(old), "{old}");
    HOUSE.replacen(old, new, 1)
}

fn refused_before_any_audio(text: &str) -> Error {
    let read = |path: &str| -> std::io::Result<&[u8]> { panic!("{path} was read") };
    Level::from_bytes(text.as_bytes(), read).unwrap_err()
}

#[test]
fn missing_fields_have_their_defaults() {
    let level = load(HOUSE).unwrap();
    assert_eq!((level.room_count(), level.door_count()), (2, 2));
    let found = [level.find_room("Küche"), level.find_room("room 2"), level.find_room("back")];
    assert_eq!((found, level.find_door("back")), ([Some(0), Some(1), None], Some(1)));

    let placement = &level.rooms()[1].placement;
    let plan = placement.floor_plan.as_ref().unwrap();
    assert!(placement.reflects && placement.boundary == Boundary::Zone);
    assert_eq!((plan.floor, plan.ceiling, placement.pose.forward[1]), (-1.5, 1.5, 1.0));
    let back = &level.doors()[1];
    assert_eq!((back.openness, back.door.pose.forward[1].abs()), (1.0, 1.0));
    assert!(level.door_rooms(0).iter().all(Option::is_some) && level.door_rooms(1).contains(&None));

    let least =
        load(r#"{"roomwalk_level": 1, "rooms": [{"response": "rooms/nave.wav"}]}"#).unwrap();
    assert!(least.rooms()[0].placement.floor_plan.is_none() && least.door_count() == 0);
}

#[test]
fn optional_fields_reach_the_room() {
    let fields = r#""ceiling": 3.5, "format": "FuMa", "method": "paper", "source_distance": 2.5,
        "gain_db": -3, "transmission_db": 0, "reflects": false, "comment": "a\nb", "events": null,
        "planes": [{"normal": [0, -0.4, -0.92], "distance": 3.2}],
        "walls": [{"wall": "side 2", "open": true}, {"wall": "floor", "absorption": 0},
                  {"wall": "plane 0", "transmission_db": -20}]"#;
    let level = load(house_with(r#""ceiling": 3.5"#, fields)).unwrap();
    let (room, placement) = (&level.rooms()[0].room, &level.rooms()[0].placement);
    assert_eq!((room.format(), room.model().method), (Format::Fuma, Method::Paper));
    assert!((room.source_distance() - 2.5).abs() < 1e-3 && !placement.reflects);
    assert_eq!((placement.gain_db, placement.transmission_db), (-3.0, Some(0.0)));
    let materials = placement.materials.iter();
    let materials: Vec<_> =
        materials.map(|it| (it.wall, it.is_open, it.absorption, it.transmission_db)).collect();
    let expected = [
        (WallId::Side(2), true, None, None),
        (WallId::Floor, false, Some(0.0), None),
        (WallId::Plane(0), false, None, Some(-20.0)),
    ];
    assert_eq!(materials, expected);
    let warnings = level.warnings();
    assert!(warnings.iter().any(|it| it.starts_with("Küche: ") && it.contains("set \"format\"")));
}

#[test]
fn rooms_share_a_response_unless_their_options_differ() {
    let reads = |text: &str| {
        let mut count = 0;
        let read = |_: &str| {
            count += 1;
            Ok(RESPONSE)
        };
        let level = Level::from_bytes(text.as_bytes(), read).unwrap();
        (count, std::ptr::eq(level.rooms()[0].room.model(), level.rooms()[1].room.model()))
    };
    assert_eq!(reads(&house_with("rooms/", r".\\rooms\\")), (1, true));
    assert_eq!(reads(&house_with(r#""floor""#, r#""source_distance": 2, "floor""#)), (2, false));
}

#[test]
fn it_loads_as_editors_save_it() {
    let described = |bytes: &[u8]| format!("{:?}", load(bytes).unwrap());
    let expected = described(HOUSE.as_bytes());
    let spellings = [
        format!("\u{feff}{HOUSE}"),
        HOUSE.replace('\n', "\r\n"),
        HOUSE.replace('\n', "\r"),
        HOUSE.replace('/', r"\\"),
        HOUSE.replace('/', r"\"),
        HOUSE.replace('/', r"\/").replace('ü', r"\u00fc"),
        house_with(r#""rooms/nave.wav""#, r#"["rooms\nave.wav"]"#),
        house_with("[-4, 5]]", "[-4, 5], [-4, -3]]"),
        house_with(": 1,", ": 1.0,"),
        house_with(r#"{"response""#, r#"{"name": "", "response""#),
    ];
    for text in spellings {
        assert_eq!(described(text.as_bytes()), expected, "{text}");
    }
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{HOUSE}").encode_utf16().flat_map(order).collect();
            assert_eq!(described(&bytes), expected);
        }
    }
    let latin1: Vec<u8> = HOUSE.chars().map(|letter| letter as u8).collect();
    assert!(load(latin1).unwrap_err().to_string().starts_with("line 4: the text is not Unicode"));
}

#[test]
fn mistakes_in_the_text_are_named_before_any_audio_is_read() {
    let mistakes = [
        (
            r#""floor""#,
            r#""flor""#,
            r#"room 1 ("Küche"): line 5: "flor" is not a field of a room: write "floor""#,
        ),
        (
            r#""microphone""#,
            r#""Mic""#,
            r#"room 2: line 6: "Mic" is not a field of a room: write "microphone""#,
        ),
        (
            r#""open""#,
            r#""colour""#,
            "door 1: line 10: \"colour\" is not a field of a door: remove it, or use",
        ),
        ("roomwalk_level", "roomwalk-level", r#"write "roomwalk_level""#),
        ("roomwalk_level", "asset", "not a level file"),
        (": 1,", r#": 2, "lifts": [],"#, "use a newer Roomwalk"),
        (": 1,", r#": "1","#, "give the number 1"),
        (r#""yaw": 0"#, r#""yaw": 0, "yaw": 9"#, r#"door 1: line 10: "yaw" is given twice"#),
        (r#"{"response": "rooms/nave.wav","#, "{", r#"room 2: line 6: "response" is missing"#),
        (r#", "width": 0.9"#, "", r#"door 2 ("back"): line 11: "width" is missing"#),
        ("0.5", "50", r#""open" has 50: give a number from 0 to 1"#),
        ("3.5", "1e99", r#""ceiling" has 1e99"#),
        ("[8, 5]", "[8, 5, 0]", r#""plan" has [8, 5, 0]: give 2 numbers"#),
        (r#""floor""#, r#""format": "acn", "floor""#, r#"give one of "auto", "ambix""#),
        (r#""floor""#, r#""walls": [{"wall": 2}], "floor""#, r#"such as "side 0""#),
        (r#""floor""#, r#""walls": [{"wall": "side 4"}], "floor""#, r#"room 1 ("Küche"): "#),
        (r#""plan""#, r#""comment""#, r#"add "plan""#),
        (r#""back""#, r#""door 1""#, "door 1 has the same name"),
        ("[8, -3], [8, 5]", "[8, 5], [8, -3]", "cross"),
        ("3.5}", "3.5,}", "line 5, column 82: this is not valid JSON"),
        ("3.5}", "3.5} // high", r#"a field called "comment""#),
        (r#""Küche","#, r#""Küche""#, "line 4, column 22:"),
        ("]\n}", "]", "it ends early"),
        (HOUSE, " ", "empty"),
        (HOUSE, "RIFF", "not a level file"),
    ];
    for (old, new, expected) in mistakes {
        let message = refused_before_any_audio(&house_with(old, new)).to_string();
        assert!(message.contains(expected), "{new}: {message}");
    }
}

#[test]
fn a_bad_response_or_a_lost_door_is_named() {
    let missing = load(house_with("nave", "crypt")).unwrap_err();
    let expected = r#"room 1 ("Küche"): the response rooms/crypt.wav cannot be read"#;
    assert!(missing.kind() == ErrorKind::Io && missing.to_string().starts_with(expected));
    let damaged = Level::from_bytes(HOUSE.as_bytes(), |_| Ok(&RESPONSE[..30])).unwrap_err();
    assert!(damaged.to_string().starts_with(r#"room 1 ("Küche"): rooms/nave.wav: "#));
    let lost = load(house_with("[2, 5,", "[2, 50,")).unwrap_err().to_string();
    assert!(lost.starts_with(r#"door 2 ("back"): "#), "{lost}");
}

#[test]
fn paths_are_relative_to_the_file() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("levels");
    std::fs::create_dir_all(folder.join("rooms")).unwrap();
    std::fs::write(folder.join("rooms/nave.wav"), RESPONSE).unwrap();
    let path = folder.join("house.txt");
    std::fs::write(&path, HOUSE).unwrap();
    let read = Level::from_file(&path).unwrap();
    assert_eq!(format!("{read:?}"), format!("{:?}", load(HOUSE).unwrap()));
    std::fs::write(&path, house_with("nave", "crypt")).unwrap();
    let message = Level::from_file(&path).unwrap_err().to_string();
    assert!(message.contains("house.txt: room 1") && message.contains("crypt.wav does not exist"));
}

#[test]
fn limits_are_refused_quickly() {
    let many = |item: &str| format!("{item},").repeat(1_000_000);
    let texts = [
        (house_with(r#""rooms": ["#, &format!(r#""rooms": [{}"#, many("{}"))), "1024 rooms"),
        (house_with(r#""doors": ["#, &format!(r#""doors": [{}"#, many("{}"))), "2048 doors"),
        (house_with("[8, -3],", &many("[1, 2]")), "256 corners"),
        (HOUSE.to_owned() + &" ".repeat(32 << 20), "32 MiB"),
    ];
    for (text, limit) in texts {
        let start = Instant::now();
        let error = refused_before_any_audio(&text);
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(limit), "{error}");
        assert!(start.elapsed().as_secs() < 5);
    }
    let deep = house_with("3.5", &("[".repeat(1_000_000) + &"]".repeat(1_000_000)));
    assert!(refused_before_any_audio(&deep).to_string().len() < 200);
}

#[test]
fn every_cut_and_every_lost_byte_gives_a_result() {
    let refuse = |_: &str| -> std::io::Result<&[u8]> { Err(NotFound.into()) };
    let bytes = HOUSE.as_bytes();
    for at in 0..bytes.len() {
        let cut = Level::from_bytes(&bytes[..at], refuse).unwrap_err();
        assert_eq!(cut.kind(), ErrorKind::BadFile);
        let lost = Level::from_bytes(&[&bytes[..at], &bytes[at + 1..]].concat(), refuse);
        assert!(lost.unwrap_err().to_string().contains([':', ';']));
    }
}
