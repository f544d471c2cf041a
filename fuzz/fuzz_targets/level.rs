//! Any bytes give an error, or a level whose paths are finite. Every room has the same response.

#![no_main]

use std::sync::LazyLock;

use roomwalk::level_file::LevelFile;
use roomwalk::simulation::Shoebox;
use roomwalk::{Engine, LoadOptions, OutputKind, Room, Settings, SourceId};

static ROOM: LazyLock<Room> = LazyLock::new(|| {
    let hall = Shoebox { sample_rate: 16_000, seconds: 0.2, ..Shoebox::default() };
    Room::from_samples(hall.channels(), hall.sample_rate, &LoadOptions::default()).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(level) = LevelFile::parse(bytes).and_then(|file| file.load_with(|_| Ok(ROOM.clone())))
    else {
        return;
    };
    let mut settings = Settings::default();
    (settings.max_rooms, settings.max_doors) = (level.room_count(), level.door_count());
    (settings.output.kind, settings.output.order) = (OutputKind::Ambix, 1);
    (settings.output.sample_rate, settings.max_sources) = (16_000, 0);
    let (engine, _renderer) = Engine::new(&settings).unwrap();
    engine.set_level(&level).unwrap();
    for path in engine.source_paths(SourceId::MAIN).unwrap() {
        assert!(
            path.length.is_finite() && path.points.as_flattened().iter().all(|x| x.is_finite())
        );
    }
});
