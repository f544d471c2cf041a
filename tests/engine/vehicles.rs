//! Things that move fast, together and against each other.

use glam::{Quat, Vec3};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

/// A carriage with a listener and a Doppler source in it. `pose` gives its place and turn.
fn ride(timing: (usize, usize), pose: impl Fn(f32) -> (Vec3, f32)) -> Channels {
    let mut rig = Rig::empty(&first_order());
    let (room, source) =
        (rig.add_room(&HALL, &Placement::default()).unwrap(), add_source(&rig, true));
    rig.game((source, &noise(1, 60_000)), timing, |engine, seconds| {
        let (place, yaw) = pose(seconds);
        let seat = |offset: Vec3| place + Quat::from_rotation_z(yaw.to_radians()) * offset;
        let mut carriage = Placement::default();
        carriage.pose = turned(place, yaw);
        engine.place_room(room, &carriage).unwrap();
        engine.set_listener(&turned(seat(Vec3::new(-1.0, 0.5, 0.0)), yaw)).unwrap();
        engine.set_source_position(source, Some(seat(Vec3::new(2.0, 1.0, 0.25)).into())).unwrap();
    })
}

#[test]
fn what_moves_together_sounds_still() {
    let still = ride((60, 256), |_| (Vec3::ZERO, 0.0));
    type Route = fn(f32) -> (Vec3, f32);
    let routes: [(&str, Route); 6] = [
        ("fast", |t| (Vec3::new(110.0, 17.0, 0.0) * t, 0.0)),
        ("supersonic", |t| (Vec3::X * 900.0 * t, 0.0)),
        ("hitch", |t| (Vec3::X * 60.0 * if (0.5..0.8).contains(&t) { 0.5 } else { t }, 0.0)),
        ("shift", |t| (Vec3::X * (30.0 * t - if t > 0.6 { 5000.0 } else { 0.0 }), 0.0)),
        ("far", |t| (Vec3::new(2e5 + 41.3 * t, -1e5 - 7.7 * t, 0.0), 0.0)),
        ("bend", |t| (Vec3::new(40.0 * t.sin(), 40.0 - 40.0 * t.cos(), 0.0), t.to_degrees())),
    ];
    for (name, route) in routes {
        for timing in [(60, 256), (20, 441), (144, 2048)] {
            let error = error_db(&ride(timing, route), &still);
            assert!(error < -60.0, "{name} at {timing:?}: {error} dB");
        }
    }
}

#[test]
fn an_update_that_straddles_two_blocks_is_not_heard() {
    let render = |speed: f32, shift: f32| {
        let mut rig = Rig::empty(&first_order());
        let (source, mut block) = (add_source(&rig, true), 0);
        let output = rig.play(&[(source, &sine(1e3, 60_000))], |engine, _| {
            let place = |frame: usize| {
                Vec3::X * (speed * frame as f32 / 60.0 + if frame > 50 { shift } else { 0.0 })
            };
            engine.set_listener(&Pose::at(place((block + 1) / 3).into())).unwrap();
            engine.set_source_position(source, Some((place(block / 3) + Vec3::Y).into())).unwrap();
            block += 1;
            256
        });
        output.iter().map(|channel| channel[24_000..].to_vec()).collect::<Channels>()
    };
    for (speed, shift) in [(15.0, 0.0), (120.0, 0.0), (0.0, 4000.0), (30.0, -4000.0)] {
        assert!(error_db(&render(speed, shift), &render(0.0, 0.0)) < -60.0, "{speed}, {shift}");
    }
}

/// The mean frequency of a sine, from its rising zero crossings.
fn pitch_hz(signal: &[f32]) -> f64 {
    let rising = signal.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let times: Vec<f64> =
        rising.map(|(at, pair)| at as f64 + f64::from(pair[0] / (pair[0] - pair[1]))).collect();
    48e3 * (times.len() - 1) as f64 / (times[times.len() - 1] - times[0])
}

#[test]
fn doppler_follows_the_laws_of_source_and_listener_through_a_shift_of_the_origin() {
    // Both move along x, and the source is ahead.
    for (start, source_speed, listener_speed) in [
        (140.0, -80.0, 0.0),
        (5.0, 70.0, 0.0),
        (140.0, 0.0, 80.0),
        (5.0, 0.0, -70.0),
        (130.0, -40.0, 40.0),
        (70.0, 30.0, 60.0),
    ] {
        let mut rig = Rig::empty(&first_order());
        let source = add_source(&rig, true);
        let output = rig.game((source, &sine(1e3, 67_200)), (60, 256), |engine, t| {
            let origin = if t > 0.7 { 3000.0 } else { 0.0 };
            engine.set_listener(&Pose::at([listener_speed * t - origin, 0.0, 0.0])).unwrap();
            engine
                .set_source_position(source, Some([start + source_speed * t - origin, 0.0, 0.0]))
                .unwrap();
        });
        let expected = f64::from(1e3 * (343.0 + listener_speed) / (343.0 + source_speed));
        let cents = 1200.0 * (pitch_hz(&output[0][38_400..]) / expected).log2();
        assert!(cents.abs() < 3.0, "{source_speed}, {listener_speed}: {cents} cents");
    }
}

#[test]
fn a_fast_source_keeps_its_reflections_at_a_low_frame_rate() {
    let level = |speed: f32| {
        let mut rig = Rig::new(&first_order(), &HALL);
        rig.set_gains(0.0, 1.0, 0.0).unwrap();
        let output = rig.game((SourceId::MAIN, &noise(1, 96_000)), (20, 256), |engine, t| {
            let (sin, cos) = (speed / 3.0 * t).sin_cos();
            engine.set_source_position(SourceId::MAIN, Some([3.0 * cos, 3.0 * sin, 0.0])).unwrap();
        });
        level_db(&[&output[0][24_000..]])
    };
    assert!((level(40.0) - level(12.0)).abs() < 1.0);
}

#[test]
fn a_source_that_flies_through_or_past_the_head_leaves_no_artefacts() {
    for (speed, miss, in_room) in [
        (5.0, 0.0, false),
        (25.0, 0.0, false),
        (25.0, 0.3, false),
        (50.0, 1.0, false),
        (12.0, 0.0, true),
    ] {
        for (hz, axis) in [(1e3, Vec3::Y), (300.0, Vec3::X)] {
            let mut rig = Rig::empty(&Settings::default());
            if in_room {
                rig.set_room(RoomId::MAIN, &HALL).unwrap();
            }
            let output = rig.game((SourceId::MAIN, &sine(hz, 96_000)), (60, 256), |engine, t| {
                let place = axis * speed * (t - 1.2) + axis.cross(Vec3::Z) * miss;
                engine.set_source_position(SourceId::MAIN, Some(place.into())).unwrap();
            });
            let worst = artefacts_db(&output, hz, 200.0);
            println!("{speed} m/s, {miss} m away, {hz} Hz: {worst:.1} dB");
            assert!(worst < -50.0, "{speed} m/s, {miss} m away, {hz} Hz: {worst} dB");
        }
    }
}
