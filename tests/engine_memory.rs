//! An engine that is short of memory gives an error, and plays on. This has a process to itself,
//! because it limits the allocator, and a failure is an abort.

use std::alloc::System;

use cap::Cap;
use roomwalk::simulation::Shoebox;
use roomwalk::*;

#[global_allocator]
static MEMORY: Cap<System> = Cap::new(System, usize::MAX);

/// Raises the limit from nothing until the call succeeds. `after_failure` runs with no limit.
fn sweep<T>(name: &str, call: impl Fn() -> Result<T>, mut after_failure: impl FnMut()) -> T {
    let mut spare = 0;
    loop {
        MEMORY.set_limit(MEMORY.allocated() + spare).unwrap();
        let outcome = call();
        MEMORY.set_limit(usize::MAX).unwrap();
        match outcome {
            Ok(value) => {
                assert!(spare > 0, "{name} never ran short");
                println!("{name} succeeds with {:.1} MB to spare", spare as f64 / 1e6);
                return value;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{name}: {error}"),
        }
        after_failure();
        spare += spare / 8 + 300_000;
    }
}

fn hall(order: usize, seconds: f32) -> Room {
    let channels = Shoebox { order, seconds, ..Shoebox::default() }.channels();
    Room::from_samples(channels, 48_000, &LoadOptions::default()).unwrap()
}

fn main() {
    let (small, large) = (hall(1, 0.2), hall(2, 1.5));
    for (kind, order, sample_rate, most) in [
        (OutputKind::Binaural, 3, 48_000, (256, 16, 768)),
        (OutputKind::Binaural, 5, 192_000, (2000, 256, 65_536)),
        (OutputKind::Ambix, 7, 16_000, (4, 1, 4096)),
    ] {
        let mut settings = Settings::default();
        (settings.output.kind, settings.output.order, settings.output.sample_rate) =
            (kind, order, sample_rate);
        (settings.max_sources, settings.max_rooms, settings.max_reflections) = most;
        let (engine, mut renderer) = sweep("an engine", || Engine::new(&settings), || {});
        engine.set_room(RoomId::MAIN, &small).unwrap();
        let mut response = || {
            let (mut input, mut output) = ([0.0; 1024], vec![0.0; 1024 * 64]);
            input[0] = 1.0;
            engine.reset();
            renderer.process(&input, Output::Interleaved(&mut output, 64)).unwrap();
            output
        };
        let expected = response();
        assert!(expected.iter().any(|&sample| sample != 0.0));
        let mut plays_on = || assert!(response() == expected, "the scene has changed");

        let (mut source, mut far, mut output) =
            (SourceSettings::default(), Placement::default(), engine.output());
        (source.doppler, far.pose, output.quality) = (true, Pose::at([500.0; 3]), Quality::Exact);
        sweep("a source", || engine.add_source(&source), &mut plays_on);
        let id = sweep("a room", || engine.add_room(&large, &far), &mut plays_on);
        sweep("a placement", || engine.place_room(id, &far), &mut plays_on);
        let corner = |at: usize| {
            glam::Vec2::from_angle(at as f32 * std::f32::consts::TAU / 256.0)
                * (8.0 + (at % 2) as f32)
        };
        let mut star = FloorPlan::new((0..256).map(corner), -1.0, 3.0);
        (star.pose, far.reflects) = (far.pose, true);
        far.floor_plan = Some(star);
        sweep("walls that reflect", || engine.place_room(id, &far), &mut plays_on);
        let door = Door::new(Pose::at([508.0, 500.05, 500.0]), 1.0, 2.0);
        sweep("a door", || engine.add_door(&door, 1.0), &mut plays_on);
        sweep("paths", || engine.source_paths(SourceId::MAIN), &mut plays_on);
        sweep("a query", || engine.room_events(id), &mut plays_on);
        sweep("an output", || engine.set_output(&output), &mut plays_on);
    }
}
