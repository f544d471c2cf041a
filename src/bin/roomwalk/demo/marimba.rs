//! The demo's dry sound: a marimba, whose sharp strokes are easy to place, and a shaker.

use std::f32::consts::TAU;
use std::path::Path;

use roomwalk::acoustics::frames_in;
use roomwalk::dsp::biquad::{Biquad, filtered};
use roomwalk::{Result, io};

use super::tour::SAMPLE_RATE;

const BEAT_SECONDS: f64 = 0.28;
const BEATS_PER_BAR: usize = 8;
/// One chord a bar, as MIDI notes: Am, F, C, G, and C to end on.
const CHORDS: [[u8; 4]; 4] =
    [[57, 64, 69, 72], [53, 60, 69, 72], [60, 67, 72, 76], [55, 62, 71, 74]];
const LAST_CHORD: [u8; 4] = [60, 67, 72, 76];
const BARS: usize = 8;
/// The chord's note and its loudness on each beat. The rests let the hall be heard.
const PATTERN: [(usize, f32); 6] = [(0, 1.0), (1, 0.6), (2, 0.8), (3, 0.7), (1, 0.6), (2, 0.9)];
/// A tuned bar's modes: frequency ratio, amplitude, and decay time constant in seconds.
const MODES: [(f32, f32, f32); 3] = [(1.0, 1.0, 0.2), (4.0, 0.5, 0.06), (9.9, 0.3, 0.02)];
const NOTE_SECONDS: f64 = 1.8;

pub fn tune(sample_rate: u32) -> Vec<f32> {
    let frame_of = |beat: f64| frames_in(beat * BEAT_SECONDS, sample_rate);
    let last_beat = (BARS * BEATS_PER_BAR) as f64;
    let mut out = vec![0.0; frame_of(last_beat + 1.0) + frames_in(NOTE_SECONDS, sample_rate)];
    let mut add = |beat: f64, gain: f32, sound: &[f32]| {
        let from = &mut out[frame_of(beat)..];
        from.iter_mut().zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
    };
    let mut random = fastrand::Rng::with_seed(0);
    for (bar, chord) in CHORDS.iter().cycle().take(BARS).enumerate() {
        for (beat, &(note, gain)) in PATTERN.iter().enumerate() {
            let beat = (bar * BEATS_PER_BAR + beat) as f64;
            add(beat, gain, &stroke(chord[note], sample_rate));
            add(beat, 0.5 * gain, &shake(&mut random, sample_rate));
        }
    }
    for (index, note) in LAST_CHORD.into_iter().enumerate() {
        add(last_beat + 0.15 * index as f64, 0.7, &stroke(note, sample_rate));
    }
    out
}

fn stroke(midi_note: u8, sample_rate: u32) -> Vec<f32> {
    const ATTACK_SECONDS: f32 = 0.6e-3;
    let hz = 440.0 * ((f32::from(midi_note) - 69.0) / 12.0).exp2();
    let sample = |seconds: f32| {
        let modes = MODES.iter().map(|&(ratio, amplitude, decay)| {
            amplitude * (-seconds / decay).exp() * (TAU * hz * ratio * seconds).sin()
        });
        modes.sum::<f32>() * (seconds / ATTACK_SECONDS).min(1.0)
    };
    times(NOTE_SECONDS, sample_rate).map(sample).collect()
}

fn shake(random: &mut fastrand::Rng, sample_rate: u32) -> Vec<f32> {
    const SWELL_SECONDS: f32 = 8e-3;
    const BAND_HZ: (f64, f64) = (2_500.0, 9_000.0);
    let swell = |age: f32| age * (1.0 - age).exp();
    let noise = times(0.1, sample_rate).map(|at| (random.f32() - 0.5) * swell(at / SWELL_SECONDS));
    let band =
        [Biquad::high_pass(BAND_HZ.0, sample_rate), Biquad::low_pass(BAND_HZ.1, sample_rate)];
    filtered(&noise.collect::<Vec<_>>(), &band)
}

fn times(seconds: f64, sample_rate: u32) -> impl Iterator<Item = f32> {
    (0..frames_in(seconds, sample_rate)).map(move |frame| frame as f32 / sample_rate as f32)
}

/// Writes the tune with its peak 6 dB below full scale.
pub fn save(path: &Path) -> Result<()> {
    let tune = tune(SAMPLE_RATE);
    let peak = tune.iter().fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.abs()));
    let tune: Vec<f32> = tune.iter().map(|sample| 0.5 * sample / peak).collect();
    io::write_wav(path, &[tune], SAMPLE_RATE)
}
