//! Seeded random calls from several threads while audio runs. It has a process to itself, because
//! it counts every allocation.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use cap::Cap;
use fastrand::Rng;
use parking_lot::Mutex;
use roomwalk::simulation::Shoebox;
use roomwalk::*;

#[global_allocator]
static ALLOCATOR: Cap<AllocDisabler> = Cap::new(AllocDisabler, usize::MAX);

const CHANNELS: usize = 16;

/// Ids are never taken off these lists, so most of them are stale.
struct World {
    engine: Engine,
    analysed: Vec<Room>,
    sources: Mutex<Vec<SourceId>>,
    rooms: Mutex<Vec<RoomId>>,
    doors: Mutex<Vec<DoorId>>,
}

fn number(rng: &mut Rng, scale: f32) -> f32 {
    match rng.u8(..60) {
        0 => [f32::NAN, f32::INFINITY, -1e30, 3e6, 0.0, 1e-42][rng.usize(..6)],
        _ => scale * (2.0 * rng.f32() - 1.0),
    }
}

fn vector(rng: &mut Rng, scale: f32) -> [f32; 3] {
    std::array::from_fn(|_| number(rng, scale))
}

fn pose(rng: &mut Rng) -> Pose {
    Pose { position: vector(rng, 3.0), forward: vector(rng, 1.0), up: vector(rng, 1.0) }
}

fn placement(rng: &mut Rng) -> Placement {
    let mut placement = Placement::default();
    placement.pose = pose(rng);
    placement.boundary = [Boundary::Zone, Boundary::Hold, Boundary::Free][rng.usize(..3)];
    placement.blend_distance = rng.bool().then(|| number(rng, 3.0).abs());
    placement.wall_box = rng.bool().then(|| WallBox { pose: pose(rng), size: vector(rng, 12.0) });
    placement.planes = (0..rng.u8(..3))
        .map(|_| Plane { normal: vector(rng, 1.0), distance: number(rng, 5.0) })
        .collect();
    placement.keep_estimated_walls = rng.bool();
    placement.reflects = rng.bool();
    if placement.wall_box.is_none() && rng.bool() {
        let count = rng.usize(3..40);
        let corner = |at: usize| {
            let (sin, cos) = (at as f32 * std::f32::consts::TAU / count as f32).sin_cos();
            let radius = 0.5 + 4.0 * rng.f32();
            [radius * cos, radius * sin]
        };
        placement.floor_plan = Some(FloorPlan::new(
            (0..count).map(corner).collect::<Vec<_>>(),
            -2.0,
            number(rng, 3.0),
        ));
        let mut material = WallMaterial::new(WallId::Side(rng.usize(..4)));
        (material.is_open, material.transmission_db) =
            (rng.bool(), rng.bool().then(|| -number(rng, 60.0).abs()));
        placement.materials.push(material);
    }
    placement
}

fn recent<T: Copy>(rng: &mut Rng, ids: &Mutex<Vec<T>>) -> T {
    let ids = ids.lock();
    ids[if rng.u8(..8) == 0 {
        rng.usize(..ids.len())
    } else {
        ids.len() - 1 - rng.usize(..ids.len().min(12))
    }]
}

fn real_time_call(engine: &Engine, source: SourceId, rng: &mut Rng) -> Result<()> {
    match rng.u8(..40) {
        0 => engine.teleport_listener(&pose(rng)),
        1 => engine.teleport_source(source, vector(rng, 20.0)),
        2 => engine.set_source_position(source, None),
        3 => engine.set_source_neutral(source, rng.bool()),
        4..8 => {
            engine.set_gains(number(rng, 2.0).abs(), number(rng, 2.0).abs(), number(rng, 2.0).abs())
        }
        8..12 => engine.set_source_gain(source, number(rng, 2.0)),
        12..16 => engine.set_source_occlusion(source, number(rng, 1.1)),
        16..24 => engine.set_listener(&pose(rng)),
        _ => engine.set_source_position(source, Some(vector(rng, 4.0))),
    }
}

fn control_call(world: &World, rng: &mut Rng) -> Result<()> {
    let (engine, analysed) = (&world.engine, &world.analysed[rng.usize(..world.analysed.len())]);
    let (source, room) = (recent(rng, &world.sources), recent(rng, &world.rooms));
    match rng.u8(..200) {
        0 => {
            let mut output = OutputSettings::default();
            output.kind = [
                OutputKind::Binaural,
                OutputKind::Stereo,
                OutputKind::Ambix,
                OutputKind::Surround714,
            ][rng.usize(..4)];
            output.sample_rate = [48_000, 48_000, 16_000, 7][rng.usize(..4)];
            (output.order, output.block_frames) = (rng.usize(..4), rng.usize(..2000));
            engine.set_output(&output)?;
        }
        1 => engine.reset(),
        2 => engine.set_normalization(rng.bool()),
        3..7 => engine.set_room(if rng.bool() { RoomId::MAIN } else { room }, analysed)?,
        7..11 => {
            engine.add_room(analysed, &placement(rng)).map(|id| world.rooms.lock().push(id))?
        }
        11..18 => engine.remove_room(room)?,
        18..28 => engine.place_room(room, &placement(rng))?,
        28..48 => {
            let mut settings = SourceSettings::default();
            (settings.doppler, settings.room) =
                (rng.bool(), if rng.bool() { RoomId::MAIN } else { room });
            engine.add_source(&settings).map(|id| world.sources.lock().push(id))?;
        }
        48..78 => engine.remove_source(source)?,
        78..110 => {
            let door = Door::new(pose(rng), number(rng, 3.0).abs(), 2.0);
            let old = world.doors.lock().last().copied();
            match (old, rng.u8(..8)) {
                (Some(id), 0) => engine.remove_door(id)?,
                (Some(id), 1) => engine.place_door(id, &door)?,
                (Some(id), 2) => engine.set_door_openness(id, number(rng, 1.0))?,
                (_, 3) => {
                    let paths = engine.source_paths(source)?;
                    assert!(
                        paths
                            .iter()
                            .all(|path| path.length.is_finite() && path.gain_db.is_finite())
                    );
                }
                _ => engine.add_door(&door, rng.f32()).map(|id| world.doors.lock().push(id))?,
            }
        }
        _ => real_time_call(engine, source, rng)?,
    }
    Ok(())
}

/// Renders until it is told to stop. Returns how many blocks had sound.
fn audio_thread(
    world: &World,
    mut renderer: Renderer,
    is_over: &AtomicBool,
    mut rng: Rng,
) -> usize {
    let (mut output, mut sounding) = (vec![0.0; 700 * CHANNELS], 0);
    let input: Vec<f32> = (0..5000).map(|_| number(&mut rng, 0.3)).collect();
    while !is_over.load(Ordering::Relaxed) {
        let frames = [1, 64, 256, 441, rng.usize(..700)][rng.usize(..5)];
        let inputs: [_; 10] = std::array::from_fn(|_| {
            (recent(&mut rng, &world.sources), &input[rng.usize(..4000)..][..frames])
        });
        let output = &mut output[..frames * CHANNELS];
        assert_no_alloc(|| {
            real_time_call(&world.engine, inputs[0].0, &mut rng).ok();
            renderer.process_sources(inputs, Output::Interleaved(output, CHANNELS))
        })
        .unwrap();
        assert!(output.iter().all(|sample| sample.is_finite()));
        sounding += usize::from(output.iter().any(|&sample| sample != 0.0));
    }
    assert_eq!(violation_count(), 0, "the audio thread allocated or freed");
    sounding
}

fn soak(seed: u64) {
    let mut settings = Settings::default();
    (settings.max_sources, settings.max_rooms, settings.max_reflections) = (24, 3, 64);
    let (engine, renderer) = Engine::new(&settings).unwrap();
    let analysed = [Method::Refined, Method::Paper].map(|method| {
        let mut options = LoadOptions::default();
        (options.format, options.method) = (Format::Ambix, method);
        Room::from_samples(
            Shoebox { seconds: 0.2, ..Shoebox::default() }.channels(),
            48_000,
            &options,
        )
        .unwrap()
    });
    let (sources, rooms) = (Mutex::new(vec![SourceId::MAIN]), Mutex::new(vec![RoomId::MAIN]));
    let (world, is_over) = (
        &World { engine, analysed: analysed.into(), sources, rooms, doors: Mutex::default() },
        &AtomicBool::new(false),
    );
    thread::scope(|scope| {
        let audio =
            scope.spawn(move || audio_thread(world, renderer, is_over, Rng::with_seed(seed)));
        let controllers = [1, 2, 3].map(|index| {
            scope.spawn(move || {
                let mut rng = Rng::with_seed(10 * seed + index);
                for _ in 0..1500 {
                    let failure = control_call(world, &mut rng).err();
                    assert!(failure.is_none_or(|error| error.kind() != ErrorKind::Internal));
                    thread::sleep(Duration::from_micros(200));
                }
            })
        });
        let results = controllers.map(|controller| controller.join());
        is_over.store(true, Ordering::Relaxed);
        assert!(audio.join().unwrap() > 0 && results.iter().all(Result::is_ok));
    });
}

#[test]
fn random_calls_from_several_threads_leave_finite_sound_and_no_leak() {
    // Some tables last for the process. One of them grows with the threads that have ever waited at
    // once for a mutex, so it is made large enough first. The first round makes the others.
    let all_waited = std::sync::Barrier::new(16);
    thread::scope(|scope| {
        let wait = || {
            parking_lot::Condvar::new()
                .wait_for(&mut Mutex::new(()).lock(), Duration::from_millis(1));
            all_waited.wait();
        };
        [(); 16].map(|()| scope.spawn(wait)).into_iter().for_each(|thread| thread.join().unwrap());
    });
    soak(1);
    let before = ALLOCATOR.allocated();
    (2..5).for_each(soak);
    assert_eq!(ALLOCATOR.allocated(), before);
}
