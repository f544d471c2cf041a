//! The direct sound is the first real arrival.

use roomwalk::Format;
use roomwalk::dsp::biquad::{Biquad, zero_phase};
use roomwalk::dsp::sinc::windowed_sinc;
use roomwalk::response;
use roomwalk::simulation::Shoebox;

use crate::support::*;

const RATE: u32 = 48_000;
const FRAMES_PER_MS: usize = 48;

/// A hall, and the frame at which geometry puts its direct sound.
fn room() -> (Channels, usize) {
    let hall = Shoebox { sample_rate: RATE, seconds: 0.3, ..hall() };
    (hall.channels(), (hall.source_position().length() / 343.0 * RATE as f32).round() as usize)
}

#[track_caller]
fn assert_found(channels: Channels, expected: usize) {
    let found =
        response::from_samples(channels, RATE, &options(Format::Ambix)).unwrap().direct_frame;
    assert!(found.abs_diff(expected) <= 2, "found {found}, not {expected}");
}

#[test]
fn a_louder_reflection_is_not_taken() {
    for (milliseconds, gain) in [(1, 2.0), (3, 4.0), (20, 8.0)] {
        let (mut channels, direct) = room();
        channels[0][direct + milliseconds * FRAMES_PER_MS] += gain * channels[0][direct];
        assert_found(channels, direct);
    }
}

#[test]
fn noise_hum_an_offset_and_a_faint_click_before_it_are_not_taken() {
    let (mut channels, direct) = room();
    let peak = channels[0][direct];
    channels[0][20] += 0.04 * peak;
    assert_found(channels.clone(), direct);
    add_noise(&mut channels, 0.04 * peak);
    assert_found(channels.clone(), direct);
    for (frame, sample) in channels[0].iter_mut().enumerate() {
        *sample +=
            peak * (0.3 + 0.2 * (frame as f32 * 50.0 / RATE as f32 * std::f32::consts::TAU).sin());
    }
    assert_found(channels, direct);
}

#[test]
fn noise_that_is_only_in_the_lead_in_is_not_taken() {
    let (mut channels, direct) = room();
    let mut lead_in = vec![vec![0.0; 2000]; 4];
    add_noise(&mut lead_in, 0.03 * channels[0][direct]);
    for (channel, noise) in channels.iter_mut().zip(lead_in) {
        channel.splice(..0, noise);
    }
    assert_found(channels, direct + 2000);
}

#[test]
fn pre_ringing_is_not_taken() {
    for corner_hz in [1_000.0, 4_000.0, 12_000.0] {
        let (mut channels, _) = room();
        let step = 2.0 * corner_hz / f64::from(RATE);
        channels.iter_mut().for_each(|channel| *channel = scaled(channel, 1e-3));
        for (frame, sample) in channels[0].iter_mut().enumerate() {
            *sample += windowed_sinc((frame as f64 - 2000.0) * step, 40.0) as f32;
        }
        channels[3] = scaled(&channels[0], 0.9);
        assert_found(channels, 2000);
    }
}

#[test]
fn a_band_limited_response_keeps_its_time() {
    let (channels, direct) = room();
    let band = [Biquad::high_pass(80.0, RATE), Biquad::low_pass(2_000.0, RATE)];
    assert_found(channels.iter().map(|channel| zero_phase(channel, &band)).collect(), direct);
}

#[test]
fn a_trimmed_response_starts_with_it() {
    let (channels, direct) = room();
    for lead in [30, 3, 0] {
        assert_found(
            channels.iter().map(|channel| channel[direct - lead..].to_vec()).collect(),
            lead,
        );
    }
}
