//! A program that uses all of the Rust API of release 64d551a. It is never edited.
//!
//! `.ci/rust` builds it against that release and against today's crate, and compares what they print.
//! A line is `NAME = VALUE`, which has to be the same, or `NAME ~ TOLERANCE VALUE`.

use std::collections::HashSet;
use std::fmt::Debug;
use std::path::PathBuf;

use roomwalk::{
    Axes, Boundary, DistanceBasis, Engine, Error, ErrorKind, Format, Hrtf, LoadOptions, Method,
    Output, OutputKind, OutputSettings, Placement, Plane, Pose, Quality, Renderer, Result, Room,
    RoomEvent, RoomId, Settings, SourceId, SourceSettings, Space, Statistics, WallBox,
};

const FRAMES: usize = 12_000;

fn same(name: &str, value: impl Debug) {
    println!("{name} = {value:?}");
}

fn near(name: &str, tolerance: f32, value: f32) {
    println!("{name} ~ {tolerance} {value}");
}

fn refused<T>(name: &str, result: Result<T>) {
    same(name, result.err().map(|error| error.kind()));
}

/// The types of the functions, with no generic argument that a caller would have to name.
#[allow(clippy::type_complexity)]
fn signatures() {
    let _: fn(&Settings) -> Result<(Engine, Renderer), Error> = Engine::new;
    let _: [fn(&Engine); 2] = [Engine::collect, Engine::reset];
    let _: fn(&Engine, &OutputSettings) -> Result<()> = Engine::set_output;
    let _: fn(&Engine, RoomId, &Room) -> Result<()> = Engine::set_room;
    let _: fn(&Engine, &Room, &Placement) -> Result<RoomId> = Engine::add_room;
    let _: fn(&Engine, RoomId, &Placement) -> Result<()> = Engine::place_room;
    let _: fn(&Engine, RoomId) -> Result<()> = Engine::remove_room;
    let _: fn(&Engine, &SourceSettings) -> Result<SourceId> = Engine::add_source;
    let _: fn(&Engine, SourceId) -> Result<()> = Engine::remove_source;
    let _: [fn(&Engine, &Pose) -> Result<()>; 2] =
        [Engine::set_listener, Engine::teleport_listener];
    let _: fn(&Engine, f32, f32, f32) -> Result<()> = Engine::set_gains;
    let _: fn(&Engine, bool) = Engine::set_normalization;
    let _: fn(&Engine, SourceId, Option<[f32; 3]>) -> Result<()> = Engine::set_source_position;
    let _: [fn(&Engine, SourceId, f32) -> Result<()>; 2] =
        [Engine::set_source_gain, Engine::set_source_occlusion];
    let _: fn(&Engine, SourceId, bool) -> Result<()> = Engine::set_source_neutral;
    let _ = |engine: &Engine| engine.teleport_source(SourceId::MAIN, (1.0, 2.0, 3.0).into());
    let _ = Pose::at((1.0, 2.0, 3.0).into());
    let _: fn(&Engine) -> Statistics = Engine::statistics;
    let _: fn(&Engine) -> OutputSettings = Engine::output;
    let _: [fn(&Engine) -> usize; 2] = [Engine::latency_frames, Engine::tail_frames];
    let _: fn(&Engine, RoomId) -> Result<Room> = Engine::room;
    let _: fn(&Engine, RoomId) -> Result<Vec<RoomEvent>> = Engine::room_events;
    let _: fn(&Engine, RoomId) -> Result<Vec<Plane>> = Engine::room_walls;
    let _: fn(Vec<Vec<f32>>, u32, &LoadOptions) -> Result<Room> = Room::from_samples;
    let _: fn(&Room) -> &[String] = Room::warnings;
    let _: fn(&[u8]) -> Result<Hrtf> = Hrtf::from_bytes;
    let _: fn(Axes, f32) -> Result<Space> = Space::with_unit;
    // These two need no arm for later additions, and the structs need no `..`.
    let _ = |output: Output| match output {
        Output::Interleaved(samples, channels) => samples.len() / channels,
        Output::Planar(planes) => planes.len(),
    };
    let _ = |RoomEvent { position, time_ms, level_db }| position[0] + time_ms + level_db;
    let _ = |Statistics { load, peak_load, .. }| -> f32 { load + peak_load };
}

fn traits() {
    fn shared<T: Send + Sync + Unpin + 'static>() {}
    fn sent<T: Send + Unpin + 'static>() {}
    fn cloned<T: Clone + Debug + Send + Sync>() {}
    fn default<T: Clone + Debug + Default + Send + Sync>() {}
    fn value<T: Copy + Debug + Default + PartialEq + Send + Sync>() {}
    fn choice<T: Copy + Debug + Eq + Send + Sync>(_: &[T]) {}
    fn error<T: std::error::Error + Clone + Send + Sync + std::panic::UnwindSafe>() {}
    fn copied<T: Copy>() {}
    let _ = (shared::<Engine>, sent::<Renderer>, cloned::<Room>, cloned::<Hrtf>, error::<Error>);
    let _ = (default::<Settings>, default::<OutputSettings>, default::<Placement>);
    let _ = (default::<SourceSettings>, default::<LoadOptions>);
    let _ = (copied::<SourceSettings>, copied::<LoadOptions>);
    let _ = (value::<Pose>, value::<Plane>, value::<WallBox>, value::<Space>);
    let _ = (value::<RoomEvent>, value::<Statistics>, Placement::default() == Placement::default());
    let _ = (HashSet::from([SourceId::MAIN]), HashSet::from([RoomId::MAIN]));
    choice(&[Axes::Ambisonic, Axes::Unity, Axes::Godot, Axes::Unreal]);
    choice(&[Boundary::Zone, Boundary::Hold, Boundary::Free]);
    choice(&[Method::Refined, Method::Paper]);
    choice(&[Quality::Balanced, Quality::Exact]);
    use {DistanceBasis::*, ErrorKind::*, Format::*};
    choice(&[Given, Stated, TimeOfFlight, Estimated]);
    choice(&[InvalidArgument, Io, BadFile, BadContent, Limit, NotFound, Internal]);
    choice(&[Auto, Ambix, Fuma, N3d, FumaSn3d, AFormat]);
}

fn defaults() {
    let Settings {
        output, space, max_sources, max_rooms, max_reflections, smoothing_seconds, ..
    } = Settings::default();
    same("settings", (space == Space::new(Axes::default()), Axes::default(), smoothing_seconds));
    same("capacities", (max_sources, max_rooms, max_reflections));
    let OutputSettings { sample_rate, kind, order, quality, block_frames, hrtf, .. } = output;
    same("output", (sample_rate, kind, order, quality, block_frames, hrtf.is_some()));
    let SourceSettings { doppler, room, .. } = SourceSettings::default();
    same("source", (doppler, room == RoomId::MAIN));
    let LoadOptions { format, measurement, source_distance, method, max_events, .. } =
        LoadOptions::default();
    same("options", (format, measurement, source_distance, method, max_events));
    let Placement { pose, boundary, blend_distance, gain_db, wall_box, planes, .. } =
        Placement::default();
    same("placement", (pose, boundary, blend_distance, gain_db, wall_box, planes));
    same("estimated walls kept", Placement::default().keep_estimated_walls);
    use OutputKind::*;
    let kinds = [Binaural, Ambix, Stereo, Quad, Surround51, Surround71, Surround714];
    same("channels", kinds.map(|kind| kind.channels(3)));
}

/// Prints the level of each channel of an impulse response, early and late.
fn listen(name: &str, engine: &Engine, renderer: &mut Renderer, source: SourceId) -> Result<()> {
    let channels = engine.output().channels();
    let (mut input, mut output) = (vec![0.0; FRAMES], vec![0.0; FRAMES * channels]);
    input[0] = 1.0;
    engine.reset();
    renderer.process_sources([(source, &input[..])], Output::Interleaved(&mut output, channels))?;
    let energy = |samples: &[f32], step| samples.iter().step_by(step).map(|x| x * x).sum::<f32>();
    let (early, late) = output.split_at(2400 * channels);
    let floor = 1e-2 * energy(&output, 1);
    for (part, samples) in [("early", early), ("late", late)] {
        for channel in 0..channels {
            let level = 10.0 * (energy(&samples[channel..], channels) + floor).log10();
            near(&format!("{name}, {part}, channel {channel}"), 1.0, level);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut files = std::env::args_os().skip(1).map(PathBuf::from);
    let (hall, head) = files.next().zip(files.next()).ok_or("usage: program HALL.wav HEAD.sofa")?;
    signatures();
    traits();
    defaults();

    let mut options = LoadOptions::default();
    let room = Room::from_file(&hall, &options)?;
    same("room", (room.format(), room.sample_rate(), room.order(), room.distance_basis()));
    near("length", 0.1, room.seconds());
    near("distance", 0.05, room.source_distance());
    for (axis, metres) in room.events(Space::new(Axes::Unity))[0].position.into_iter().enumerate() {
        near(&format!("source, axis {axis}"), 0.1, metres);
    }
    same("walls", room.walls(Space::default()).len());
    options.method = Method::Paper;
    let paper = Room::from_bytes(&[&std::fs::read(&hall)?], &options)?;
    same("paper's events", paper.events(Space::default()).len());

    let (engine, mut renderer) = Engine::new(&Settings::default())?;
    engine.set_room(RoomId::MAIN, &room)?;
    same("latency", engine.latency_frames());
    listen("at the microphone", &engine, &mut renderer, SourceId::MAIN)?;
    let (position, forward, up) = ([1.0, -1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
    engine.set_listener(&Pose { position, forward, up })?;
    listen("after a walk", &engine, &mut renderer, SourceId::MAIN)?;
    let source = engine.add_source(&SourceSettings::default())?;
    engine.set_source_position(source, Some([-1.0, 0.0, 0.0]))?;
    engine.set_source_gain(source, 0.5)?;
    engine.set_source_occlusion(source, 0.3)?;
    engine.set_gains(1.0, 0.5, 2.0)?;
    listen("a placed source", &engine, &mut renderer, source)?;
    let Statistics { sources, reflections, rooms, .. } = engine.statistics();
    same("statistics", (sources, reflections > 0, rooms));

    refused("a missing file", Room::from_files(&["no such file.wav"], &options));
    refused("a room as a head", Hrtf::from_file(&hall));
    refused("a negative gain", engine.set_gains(-1.0, 1.0, 1.0));
    refused("no position", engine.set_listener(&Pose::at([f32::NAN; 3])));
    refused("the main source", engine.remove_source(SourceId::MAIN));
    engine.remove_source(source)?;
    refused("a stale id", engine.set_source_gain(source, 1.0));
    refused("one channel", renderer.process(&[0.0], Output::Planar(&mut [&mut [0.0]])));
    same("a host's error", Error::new(ErrorKind::Io, "mine").to_string());

    let mut settings = Settings::default();
    (settings.space, settings.output.kind) = (Space::new(Axes::Unreal), OutputKind::Quad);
    let (engine, mut renderer) = Engine::new(&settings)?;
    let (mut placement, pose) = (Placement::default(), Pose::at([5000.0, 0.0, 0.0]));
    (placement.pose, placement.gain_db) = (pose, -3.0);
    placement.wall_box = Some(WallBox { pose, size: [2000.0, 1500.0, 600.0] });
    placement.planes.push(Plane { normal: [0.0, 1.0, 0.0], distance: 500.0 });
    let mut placed = SourceSettings::default();
    placed.room = engine.add_room(&paper, &placement)?;
    let source = engine.add_source(&placed)?;
    engine.teleport_listener(&Pose::at([5100.0, 50.0, 0.0]))?;
    listen("a placed room", &engine, &mut renderer, source)?;
    Hrtf::from_file(head)?;
    Ok(())
}
