//! Renders impulses with the core alone, in its own axes, for the tests to compare Godot with.
//!
//! Usage: `reference ROOM.wav HEAD.sofa SAMPLE_RATE FOLDER`. Each case becomes a file of raw stereo floats.

use std::error::Error;
use std::path::Path;

use roomwalk::{
    Engine, Hrtf, LoadOptions, Output, OutputKind, Placement, Pose, Room, Settings, SourceSettings,
    WallBox,
};

const SECONDS: f32 = 0.4;
const STEP_FRAMES: usize = 512;
/// Front, left and up. `tests/test_places.gd` has the same places in Godot's axes.
const DIRECTIONS: [(&str, [f32; 3]); 6] = [
    ("front", [2.0, 0.0, 0.0]),
    ("back", [-2.0, 0.0, 0.0]),
    ("left", [0.0, 2.0, 0.0]),
    ("right", [0.0, -2.0, 0.0]),
    ("up", [0.0, 0.0, 2.0]),
    ("down", [0.0, 0.0, -2.0]),
];
const WALKER: Pose =
    Pose { position: [1.0, -0.5, 0.2], forward: [0.8, 0.6, 0.0], up: [0.0, 0.0, 1.0] };
const MOVED_SOURCE: [f32; 3] = [-0.8, 1.1, 0.3];

#[derive(Default)]
struct Case<'a> {
    room: Option<&'a Room>,
    placement: Placement,
    listener: Pose,
    source: Option<[f32; 3]>,
    kind: OutputKind,
    hrtf: Option<Hrtf>,
    is_send: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let [room, hrtf, rate, folder] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: reference ROOM.wav HEAD.sofa SAMPLE_RATE FOLDER".into());
    };
    let room = Room::from_file(room, &LoadOptions::default())?;
    let in_room = || Case { room: Some(&room), listener: WALKER, ..Case::default() };
    let dry =
        DIRECTIONS.map(|(name, place)| (name, Case { source: Some(place), ..Case::default() }));
    let mut placement = Placement::default();
    placement.wall_box = Some(WallBox { pose: Pose::at([0.5, 0.0, 0.4]), size: [7.0, 5.0, 4.0] });
    placement.reflects = true;
    let wet = [
        ("walls", Case { source: Some(MOVED_SOURCE), placement, ..in_room() }),
        ("bus", in_room()),
        ("hrtf", Case { hrtf: Some(Hrtf::from_file(hrtf)?), ..in_room() }),
        ("send", Case { is_send: true, ..in_room() }),
        ("speakers", Case { kind: OutputKind::Stereo, ..in_room() }),
        ("source", Case { source: Some(MOVED_SOURCE), ..in_room() }),
    ];
    for (name, case) in dry.into_iter().chain(wet) {
        let bytes: Vec<_> =
            render(&case, rate.parse()?)?.into_iter().flat_map(f32::to_le_bytes).collect();
        std::fs::write(Path::new(folder).join(format!("{name}.f32")), bytes)?;
    }
    Ok(())
}

fn render(case: &Case, sample_rate: u32) -> roomwalk::Result<Vec<f32>> {
    let mut settings = Settings::default();
    (settings.output.sample_rate, settings.output.kind) = (sample_rate, case.kind);
    (settings.output.block_frames, settings.output.hrtf) = (STEP_FRAMES, case.hrtf.clone());
    let (engine, mut renderer) = Engine::new(&settings)?;
    let mut source = SourceSettings::default();
    if let Some(room) = case.room {
        source.room = engine.add_room(room, &case.placement)?;
    }
    let source = engine.add_source(&source)?;
    engine.set_source_position(source, case.source)?;
    engine.set_listener(&case.listener)?;
    engine.set_gains(if case.is_send { 0.0 } else { 1.0 }, 1.0, 1.0)?;
    let mut impulse = vec![0.0; (SECONDS * sample_rate as f32) as usize];
    impulse[0] = 1.0;
    let mut output = vec![0.0; 2 * impulse.len()];
    renderer.process_sources([(source, &impulse[..])], Output::Interleaved(&mut output, 2))?;
    Ok(output)
}
