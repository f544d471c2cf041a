//! The scene of `speed.js`, rendered natively: `native_speed ROOM.wav [SOURCES SECONDS]`.
//!
//! With only a path it writes the room. Otherwise it prints the share of a core that it took.

use cpu_time::ThreadTime;
use roomwalk::simulation::Shoebox;
use roomwalk::{Engine, LoadOptions, Output, Pose, Room, RoomId, Settings, SourceSettings, io};

const RATE: usize = 48_000;
const BLOCK: usize = 128;
/// The poses come 62.5 times a second.
const BLOCKS_PER_FRAME: usize = 6;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [path] => {
            let hall = Shoebox { seconds: 2.0, ..Shoebox::default() };
            let reflection = hall.reflection.powf(hall.reverberation_seconds() / hall.seconds);
            io::write_wav(path, &Shoebox { reflection, ..hall }.channels(), RATE as u32)?;
        }
        [path, sources, seconds] => {
            let room = Room::from_file(path, &LoadOptions::default())?;
            println!("{}", load(&room, sources.parse()?, seconds.parse()?)?);
        }
        _ => return Err("usage: native_speed ROOM.wav [SOURCES SECONDS]".into()),
    }
    Ok(())
}

fn load(room: &Room, count: usize, seconds: usize) -> roomwalk::Result<f64> {
    let mut settings = Settings::default();
    settings.output.block_frames = BLOCK;
    let (engine, mut renderer) = Engine::new(&settings)?;
    engine.set_room(RoomId::MAIN, room)?;
    let sources = (0..count).map(|_| engine.add_source(&SourceSettings::default()));
    let sources = sources.collect::<roomwalk::Result<Vec<_>>>()?;
    let noise: Vec<f32> =
        (0..RATE).map(|frame| 0.02 * ((frame * frame) as f64).sin() as f32).collect();
    let (mut ears, started) = ([0.0; 2 * BLOCK], ThreadTime::now());
    for block in 0..seconds * RATE / BLOCK {
        if block % BLOCKS_PER_FRAME == 0 {
            let time = (block * BLOCK) as f32 / RATE as f32;
            let (sin, cos) = (0.5 * time).sin_cos();
            let (position, forward) = ([2.0 * cos, 2.0 * sin, 0.0], [-sin, cos, 0.0]);
            engine.set_listener(&Pose { position, forward, up: [0.0, 0.0, 1.0] })?;
            for (index, &source) in sources.iter().enumerate() {
                let (sin, cos) = (index as f32 + 0.2 * time).sin_cos();
                engine
                    .set_source_position(source, Some([2.0 + 4.0 * cos, 1.0 + 3.0 * sin, 0.0]))?;
            }
        }
        let input = &noise[block * BLOCK % RATE..][..BLOCK];
        renderer.process_sources(
            sources.iter().map(|&id| (id, input)),
            Output::Interleaved(&mut ears, 2),
        )?;
    }
    Ok(started.elapsed().as_secs_f64() / seconds as f64)
}
