//! The real-time output against the paper's translated response, built here from its equations.

use glam::{Mat3, Vec3};
use roomwalk::ambisonics::harmonics;
use roomwalk::analysis::{Beam, RoomModel, residual};
use roomwalk::dsp::biquad::{Biquad, filtered};
use roomwalk::dsp::sinc::windowed_sinc;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;
use roomwalk::acoustics::SPEED_OF_SOUND;

const FRAMES: usize = 26_000;

/// The turn from one direction to another, by azimuth and zenith.
fn rotation(from: Vec3, to: Vec3) -> Mat3 {
    let (azimuth, zenith) = (|v: Vec3| v.y.atan2(v.x), |v: Vec3| v.normalize().z.acos());
    Mat3::from_rotation_z(azimuth(to))
        * Mat3::from_rotation_y(zenith(to) - zenith(from))
        * Mat3::from_rotation_z(-azimuth(from))
}

/// The refined method moves the residual too, which `tests/analysis/scatter.rs` holds against rays.
fn residual_gain(model: &RoomModel, listener: Vec3) -> f32 {
    f32::from(model.method == Method::Paper || listener == Vec3::ZERO)
}

fn translated(model: &RoomModel, listener: Vec3, moved: Vec3, latency: usize) -> Channels {
    let lead_in = model.events[0].frame.round() as usize - latency;
    let mut response = residual(model, 3, usize::MAX);
    for channel in &mut response {
        channel.drain(..lead_in);
        channel.resize(FRAMES, 0.0);
    }
    let seen =
        |index: usize| model.events[index].position + model.events[index].mirror * moved - listener;
    let later = |index: usize| {
        f64::from(
            (seen(index).length() - model.events[index].position.length()) / SPEED_OF_SOUND * 48e3,
        )
    };
    response.iter_mut().flatten().for_each(|sample| *sample *= residual_gain(model, listener));
    for (index, event) in model.events.iter().enumerate() {
        let gain = event.position.length() / seen(index).length();
        let mut add = |direction: Vec3, start: f64, samples: &[f32], gain: f32| {
            let mut y = [0.0; 16];
            harmonics(rotation(event.position, seen(index)) * direction, &mut y);
            let start = start + later(index) - later(0) - lead_in as f64;
            for frame in (start as usize).saturating_sub(40)..start as usize + samples.len() + 40 {
                let taps = samples.iter().enumerate();
                let value: f64 = taps
                    .map(|(tap, &x)| {
                        f64::from(x) * windowed_sinc(frame as f64 - start - tap as f64, 40.0)
                    })
                    .sum();
                response
                    .iter_mut()
                    .zip(y)
                    .for_each(|(channel, y)| channel[frame] += gain * y * value as f32);
            }
        };
        for Beam { direction, start_frame, samples } in &event.beams {
            // All of a placed source's direct sound comes from its place.
            let direction = if index == 0 { event.position.normalize() } else { *direction };
            add(direction, *start_frame as f64, samples, gain);
        }
        let start = event.frame - model.pulse.lead_frames as f64;
        add(event.position.normalize(), start, &model.pulse.samples, gain * event.pulse_gain);
    }
    response
}

#[test]
fn the_output_is_the_convolution_with_the_translated_response() {
    // No two fractional delays agree at the Nyquist frequency, so the input stays below it.
    let mut input = noise(1, 600);
    input.resize(800, 0.0);
    input = filtered(&input, &[Biquad::low_pass(16e3, 48_000); 4]);
    input.resize(FRAMES, 0.0);
    let (still, step) = (Vec3::ZERO, Vec3::new(-0.8, 1.1, 0.3));
    for room in [&PAPER_HALL, &HALL] {
        for (listener, moved) in
            [(still, still), (Vec3::new(1.2, -1.4, 0.2), still), (Vec3::new(-1.0, 0.6, 0.0), step)]
        {
            let mut rig = Rig::new(&settings(OutputKind::Ambix, 3), room);
            rig.set_listener(&Pose::at(listener.into())).unwrap();
            rig.set_gains(1.0, 1.0, residual_gain(room.model(), listener)).unwrap();
            rig.set_source_position(
                SourceId::MAIN,
                Some((room.model().events[0].position + moved).into()),
            )
            .unwrap();
            let response = translated(room.model(), listener, moved, rig.latency_frames());
            let expected: Channels =
                response.iter().map(|channel| convolved(&input, channel)).collect();
            let error = error_db(&rig.run(&input), &expected);
            assert!(error < -60.0, "{:?} at {listener}: {error} dB", room.model().method);
        }
    }
}

#[test]
fn no_reflection_overtakes_the_direct_sound() {
    for room in [&PAPER_HALL, &HALL] {
        let mut rig = Rig::new(&settings(OutputKind::Ambix, 1), room);
        rig.set_gains(0.0, 1.0, 0.0).unwrap();
        // Beyond an image source, geometry alone would put it milliseconds ahead.
        rig.set_listener(&Pose::at((1.3 * room.model().events[1].position).into())).unwrap();
        let (response, latency) = (rig.response(4096), rig.latency_frames());
        assert!(level_db(&[&response[0][..latency - 24]]) - level_db(&response[..1]) < -40.0);
        assert!(peak_frame(&response[0]) >= latency);
    }
}

#[test]
fn the_three_gains_add_up_to_the_whole() {
    let mut rig = Rig::new(&settings(OutputKind::Binaural, 3), &PAPER_HALL);
    rig.set_listener(&turned(Vec3::new(1.0, 1.0, 0.0), 30.0)).unwrap();
    let whole = rig.response(FRAMES);
    let mut sum = vec![vec![0.0; FRAMES]; 2];
    for [direct, reflections, residual] in [[2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]] {
        rig.set_gains(direct, reflections, residual).unwrap();
        let part = rig.response(FRAMES);
        assert!((-12.0..6.0).contains(&(level_db(&part) - level_db(&whole))));
        sum.iter_mut()
            .flatten()
            .zip(part.iter().flatten())
            .for_each(|(sum, part)| *sum += 0.5 * part);
    }
    assert!(error_db(&sum, &whole) < -100.0);
}
