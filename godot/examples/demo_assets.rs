//! Makes the demo's simulated responses and its sounds.
//!
//! `cargo run -p roomwalk-godot --example demo_assets`

use std::f32::consts::TAU;
use std::path::Path;

use glam::vec3;
use roomwalk::simulation::Shoebox;

const SOUND_RATE: u32 = 32_000;
const PEAK: f32 = 0.9;

fn main() -> hound::Result<()> {
    // The demo's scene has walls and microphones in the same places.
    let hall = Shoebox {
        size: vec3(16.0, 10.0, 6.0),
        reflection: 0.9,
        source: vec3(11.0, 6.0, 1.7),
        microphone: vec3(6.0, 4.4, 1.6),
        seconds: 1.2,
        ..Shoebox::default()
    };
    let chamber = Shoebox {
        size: vec3(6.0, 5.0, 3.0),
        reflection: 0.85,
        source: vec3(4.2, 3.6, 1.3),
        microphone: vec3(2.0, 2.2, 1.6),
        seconds: 0.4,
        ..Shoebox::default()
    };
    write("hall", &hall.channels(), hall.sample_rate)?;
    write("chamber", &chamber.channels(), chamber.sample_rate)?;
    write("strings", &[strings()], SOUND_RATE)?;
    write("woodblock", &[woodblock()], SOUND_RATE)?;
    write("step", &[step()], SOUND_RATE)?;
    write("clap", &[clap()], SOUND_RATE)
}

fn write(name: &str, channels: &[Vec<f32>], sample_rate: u32) -> hound::Result<()> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("demo/audio/{name}.wav"));
    let spec = hound::WavSpec {
        channels: channels.len() as u16,
        sample_rate,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let peak = channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    let mut writer = hound::WavWriter::create(path, spec)?;
    for frame in 0..channels[0].len() {
        for channel in channels {
            writer
                .write_sample((channel[frame] / peak * PEAK * f32::from(i16::MAX)).round() as i16)?;
        }
    }
    writer.finalize()
}

fn times(seconds: f32) -> impl Iterator<Item = f32> {
    (0..(seconds * SOUND_RATE as f32) as usize).map(|frame| frame as f32 / SOUND_RATE as f32)
}

/// A plucked phrase, and a rest in which the room is heard.
fn strings() -> Vec<f32> {
    const NOTES: [(f32, f32); 6] =
        [(0.0, 220.0), (0.3, 329.6), (0.6, 440.0), (0.9, 523.3), (1.5, 493.9), (1.8, 329.6)];
    let pluck = |age: f32, hertz: f32| -> f32 {
        let partials = (1..=24).map(|number| number as f32);
        partials.map(|n| (TAU * n * hertz * age).sin() * (-age * (6.0 + 2.0 * n)).exp() / n).sum()
    };
    let sounding = |time: f32| NOTES.iter().filter(move |(start, _)| *start <= time);
    times(3.6)
        .map(|time| sounding(time).map(|(start, hertz)| pluck(time - start, *hertz)).sum())
        .collect()
}

fn woodblock() -> Vec<f32> {
    let mode = |time: f32, hertz: f32| (TAU * hertz * time).sin() * (-time * hertz / 15.0).exp();
    times(0.9)
        .map(|time| [840.0, 1930.0, 3410.0, 6200.0].map(|hertz| mode(time, hertz)).iter().sum())
        .collect()
}

/// A heel on stone, and the sole after it.
fn step() -> Vec<f32> {
    let (mut random, mut smooth) = (fastrand::Rng::with_seed(2), 0.0);
    let burst = |age: f32, rate: f32| if age < 0.0 { 0.0 } else { (-age * rate).exp() };
    let sample = |time: f32| {
        smooth += 0.25 * (random.f32() - 0.5 - smooth);
        let thump = 0.15 * (TAU * 130.0 * time).sin() * burst(time, 60.0);
        thump + smooth * (burst(time, 220.0) + 0.3 * burst(time - 0.05, 90.0))
    };
    times(0.15).map(sample).collect()
}

fn clap() -> Vec<f32> {
    let (mut random, mut smooth) = (fastrand::Rng::with_seed(1), 0.0);
    let sample = |time: f32| {
        smooth += 0.4 * (random.f32() - 0.5 - smooth);
        smooth * (-time * 90.0).exp()
    };
    times(0.1).map(sample).collect()
}
