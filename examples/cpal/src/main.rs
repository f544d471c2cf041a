//! Walks once round a ticking source, live on the default audio device. Wear headphones.
//!
//! ```sh
//! cargo run --release --package roomwalk-cpal                  # in a generated church
//! cargo run --release --package roomwalk-cpal -- hall.wav 30   # in your own room, for 30 seconds
//! ```
//!
//! On Linux cpal needs ALSA's headers: `apt-get install libasound2-dev pkg-config`.

use std::error::Error;
use std::f32::consts::TAU;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use glam::{Quat, Vec3};
use roomwalk::{
    Decibels, Engine, LoadOptions, Output, OutputSettings, Pose, Room, RoomId, Settings, SourceId,
};

/// The most frames that are rendered in one call. The device may ask for any number.
const BLOCK: usize = 256;

/// A wood block, struck three times a second.
struct Ticks {
    frame: u32,
    rate: u32,
}

impl Ticks {
    fn next(&mut self) -> f32 {
        self.frame = (self.frame + 1) % (self.rate / 3);
        let seconds = self.frame as f32 / self.rate as f32;
        0.4 * (-90.0 * seconds).exp() * (TAU * 1800.0 * seconds).sin()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let room = arguments.next().unwrap_or("preset:church".into());
    let seconds: f32 = arguments.next().map_or(Ok(12.0), |seconds| seconds.parse())?;

    let device = cpal::default_host().default_output_device().ok_or("there is no audio device")?;
    let config = device.default_output_config()?.config();
    let (rate, channels) = (config.sample_rate, usize::from(config.channels));

    let output = OutputSettings::new().sample_rate(rate).block_frames(BLOCK);
    let (engine, mut renderer) = Engine::new(&Settings::new().output(output))?;
    engine.set_room(RoomId::MAIN, &Room::from_file(room, &LoadOptions::new())?)?;
    engine.set_limiter(Some(Decibels(-1.0)))?;
    engine.move_source(SourceId::MAIN, Vec3::ZERO)?;

    // The audio thread owns the renderer.
    let (mut ticks, mut mono) = (Ticks { frame: 0, rate }, [0.0; BLOCK]);
    let play = move |buffer: &mut [f32], _: &cpal::OutputCallbackInfo| {
        for block in buffer.chunks_mut(BLOCK * channels) {
            let mono = &mut mono[..block.len() / channels];
            mono.fill_with(|| ticks.next());
            // On a mono device this fails, but still gives the left ear.
            let _ = renderer.process(mono, Output::Interleaved(block, channels));
        }
    };
    let stream = device.build_output_stream(config, play, |error| eprintln!("{error}"), None)?;
    stream.play()?;

    // The game's thread moves the listener, who keeps facing the same way.
    let start = Instant::now();
    while start.elapsed().as_secs_f32() < seconds {
        let turn = Quat::from_rotation_z(TAU * start.elapsed().as_secs_f32() / seconds);
        engine.set_listener(&Pose::new(turn * Vec3::new(-2.0, 0.0, 0.0)))?;
        std::thread::sleep(Duration::from_millis(16));
    }
    Ok(())
}
