//! Renders a walk past a ticking source to a WAV file, for headphones.
//!
//! ```sh
//! cargo run --release --example offline_render -- walk.wav            # in a generated church
//! cargo run --release --example offline_render -- walk.wav hall.wav   # in a room of your own
//! ```

use std::error::Error;
use std::f32::consts::TAU;

use roomwalk::{Engine, LoadOptions, Output, Pose, Room, RoomId, Settings, SourceId};

const RATE: usize = 48_000;
const BLOCK: usize = 256;
const WALK_FRAMES: usize = 6 * RATE;

/// A wood block, struck twice a second.
fn tick(frame: usize) -> f32 {
    let seconds = (frame % (RATE / 2)) as f32 / RATE as f32;
    0.4 * (-90.0 * seconds).exp() * (TAU * 1800.0 * seconds).sin()
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: offline_render OUTPUT.wav [ROOM]")?;
    let room = arguments.next().unwrap_or("preset:church".into());

    let (engine, mut renderer) = Engine::new(&Settings::new())?;
    let room = Room::from_file(room, &LoadOptions::new())?;
    room.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    engine.set_room(RoomId::MAIN, &room)?;
    engine.move_source(SourceId::MAIN, [2.0, 0.0, 0.0])?;

    let format = hound::WavSpec {
        channels: 2,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(&path, format)?;
    // After the walk, silence goes in until the room has rung out.
    for start in (0..WALK_FRAMES + engine.tail_frames()).step_by(BLOCK) {
        // From 3 m right of the source to 3 m left of it, facing forward.
        let progress = (start as f32 / WALK_FRAMES as f32).min(1.0);
        engine.set_listener(&Pose::new([0.0, 6.0 * progress - 3.0, 0.0]))?;

        let mono: [f32; BLOCK] =
            std::array::from_fn(|at| if start + at < WALK_FRAMES { tick(start + at) } else { 0.0 });
        let mut ears = [0.0; 2 * BLOCK];
        renderer.process(&mono, Output::Interleaved(&mut ears, 2))?;
        ears.into_iter().try_for_each(|sample| file.write_sample(sample))?;
    }
    file.finalize()?;
    println!("wrote {path}");
    Ok(())
}
