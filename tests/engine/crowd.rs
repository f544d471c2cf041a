//! Many sources at the cheaper qualities, against the exact render of the same scene.

use glam::{Vec2, Vec3, vec3};
use roomwalk::acoustics::{decibels, energy, octave_band};
use roomwalk::*;

use crate::doors::row;
use crate::rig::*;
use crate::signals::*;

const FRAMES: usize = 24_000;
const SOURCES: usize = 64;

fn at_quality(quality: Quality) -> Settings {
    let mut settings = Settings::default();
    settings.output.quality = quality;
    settings
}

fn ring(index: usize) -> Vec3 {
    (Vec2::from_angle(2.4 * index as f32) * (2.0 + 0.03 * index as f32)).extend(0.0)
}

fn to_the_left(index: usize) -> Vec3 {
    ring(index) * 0.8 + Vec3::Y * 6.0
}

fn swarm(index: usize) -> Vec3 {
    ring(index) + Vec3::Z * (0.11 * (index * 7 % 32) as f32 - 1.0)
}

/// Noise from every place, for a listener who walks and turns.
fn heard(mut rig: Rig, place: fn(usize) -> Vec3, listener: Vec3) -> Channels {
    let sources: Vec<_> = (0..SOURCES)
        .map(|index| (add_at(&rig, place(index).into()), noise(index as u64, FRAMES)))
        .collect();
    let inputs: Vec<_> = sources.iter().map(|(id, samples)| (*id, &samples[..])).collect();
    rig.play(&inputs, |engine, frame| {
        let seconds = frame as f32 / 48e3;
        engine.set_listener(&turned(listener + Vec3::X * seconds, 30.0 * seconds)).unwrap();
        256
    })
}

/// The worst difference at either ear, in the octaves from 125 Hz to 16 kHz.
fn worst_db(got: &Channels, exact: &Channels) -> f64 {
    let bands = (0..8).flat_map(|octave| [0, 1].map(|ear| (ear, 125.0 * f64::from(1 << octave))));
    let level =
        |ears: &Channels, (ear, hz): (usize, f64)| energy(&octave_band(&ears[ear], hz, 48_000));
    bands.map(|band| decibels(level(got, band) / level(exact, band)).abs()).fold(0.0, f64::max)
}

fn check(name: &str, render: impl Fn(&Settings) -> Channels) {
    let [exact, balanced, economy] =
        [Quality::Exact, Quality::Balanced, Quality::Economy].map(|it| render(&at_quality(it)));
    let [balanced, economy] = [balanced, economy].map(|sound| worst_db(&sound, &exact));
    println!("{name}: balanced {balanced:.2} dB, economy {economy:.2} dB");
    assert!(balanced < 1.0 && economy < 4.0, "{name}");
}

#[test]
fn in_the_open_a_crowd_keeps_its_level_in_every_octave_at_each_ear() {
    check("ring", |settings| heard(Rig::empty(settings), ring, Vec3::ZERO));
    check("to the left", |settings| heard(Rig::empty(settings), to_the_left, Vec3::ZERO));
    check("swarm", |settings| heard(Rig::empty(settings), swarm, Vec3::ZERO));
}

#[test]
fn in_rooms_a_crowd_keeps_its_level_in_every_octave_at_each_ear() {
    for (index, room) in ROOMS.iter().enumerate() {
        for (name, place) in [("ring", ring as fn(_) -> _), ("to the left", to_the_left)] {
            let render =
                |settings: &Settings| heard(Rig::playing(settings, room), place, Vec3::ZERO);
            check(&format!("room {index}, {name}"), render);
        }
    }
}

#[test]
fn among_walls_and_doors_a_crowd_keeps_its_level_in_every_octave_at_each_ear() {
    let place = |index: usize| ring(index) * 0.6 + Vec3::X * (6.2 * (index % 3) as f32 - 3.0);
    let rooms = [&*HALL, &ROOMS[ROOMS.len().min(2) - 1], &*CHAMBER];
    for (name, listener) in [("in the level", vec3(2.0, 1.0, 0.0)), ("at a door", Vec3::X * -0.2)] {
        check(name, |settings| heard(row(settings, &rooms, &[0.0, 1.5]).0, place, listener));
    }
}

#[test]
fn the_loudest_keep_their_own_hrirs_and_the_others_stay_in_their_groups() {
    let [exact, balanced] = [Quality::Exact, Quality::Balanced].map(|quality| {
        let mut rig = Rig::playing(&at_quality(quality), &HALL);
        let source = |index: usize| {
            let (id, is_loud) = (add_at(&rig, ring(index).into()), index % 6 == 5);
            rig.set_source_gain(id, if is_loud { 1.0 } else { 0.2 }).unwrap();
            rig.set_source_group(id, if is_loud { 1 } else { 2 + index % 2 }).unwrap();
            (id, noise(index as u64, FRAMES))
        };
        let sources: Vec<_> = (0..SOURCES).map(source).collect();
        let inputs: Vec<_> = sources.iter().map(|(id, samples)| (*id, &samples[..])).collect();
        rig.play_groups::<4>(&inputs, |engine, frame| {
            engine.set_listener(&turned(Vec3::ZERO, frame as f32 / 400.0)).unwrap();
            441
        })
    });
    assert!(error_db(&balanced[1], &exact[1]) < -100.0);
    for group in 2..4 {
        // In the bass a few degrees hardly change the waveform, so these are the same sounds.
        let [got, expected] = [&balanced, &exact].map(|groups| {
            groups[group].iter().map(|ear| octave_band(ear, 250.0, 48_000)).collect::<Vec<_>>()
        });
        assert!(error_db(&got, &expected) < -20.0);
        assert!(error_db(&balanced[group], &exact[group]) > -40.0, "they share no HRIRs");
    }
}

#[test]
fn a_source_that_is_alone_in_its_group_keeps_its_own_hrirs() {
    let [exact, balanced] = [Quality::Exact, Quality::Balanced].map(|quality| {
        let (mut rig, input) = (Rig::empty(&at_quality(quality)), noise(1, 9000));
        let ids: Vec<_> = (0..16).map(|index| add_at(&rig, ring(index).into())).collect();
        (0..16).for_each(|index| rig.set_source_group(ids[index], index + 1).unwrap());
        let inputs: Vec<_> = ids.iter().map(|&id| (id, &input[..])).collect();
        let groups = rig.play_groups::<17>(&inputs, |engine, frame| {
            engine.set_listener(&Pose::at([frame as f32 / 9e3, 0.0, 0.0])).unwrap();
            256
        });
        groups.concat()
    });
    assert!(error_db(&balanced, &exact) < -100.0);
}

#[test]
fn sources_join_and_leave_the_crowd_without_a_click() {
    for (quality, hz, block) in [
        (Quality::Balanced, 300.0, 256),
        (Quality::Balanced, 2e3, 37),
        (Quality::Economy, 1e3, 1024),
    ] {
        let (mut rig, input) = (Rig::playing(&at_quality(quality), &HALL), sine(hz, 120_000));
        let ids: Vec<_> = (0..24).map(|index| add_at(&rig, ring(index).into())).collect();
        let inputs: Vec<_> = ids.iter().map(|&id| (id, &input[..])).collect();
        let output = rig.play(&inputs, |engine, frame| {
            let seconds = frame as f32 / 48e3;
            for (index, &id) in ids.iter().enumerate() {
                let phase = 2.5 * seconds + index as f32;
                engine.set_source_gain(id, 0.55 + 0.45 * phase.sin()).unwrap();
                engine
                    .set_source_position(
                        id,
                        Some(ring(index).rotate_z(0.4 * (0.5 * phase).sin()).into()),
                    )
                    .unwrap();
                engine.set_source_group(id, usize::from(seconds > 1.5)).unwrap();
            }
            block
        });
        let artefacts = artefacts_db(&output, hz, 100.0);
        println!("{quality:?}, {hz} Hz, a crowd that changes: {artefacts:.1} dB");
        assert!(artefacts < -60.0);
    }
}

#[test]
fn a_crowd_leaves_nothing_behind_after_a_reset_and_falls_idle_by_itself() {
    let mut rig = Rig::playing(&Settings::default(), &HALL);
    let (ids, input): (Vec<_>, _) =
        ((0..40).map(|index| add_at(&rig, ring(index).into())).collect(), noise(1, 5000));
    let inputs: Vec<_> = ids.iter().map(|&id| (id, &input[..])).collect();
    let first = rig.play(&inputs, |_, _| 256);
    rig.reset();
    assert!(error_db(&rig.play(&inputs, |_, _| 256), &first) < -100.0);
    let tail = rig.run(&vec![0.0; 60_000]);
    assert_eq!((peak(&excerpt(&tail, 50_000..60_000)), rig.statistics().sources), (0.0, 0));
}

#[test]
fn a_room_has_all_its_orders_again_soon_after_the_listener_has_come_in() {
    let [exact, balanced] = [Quality::Exact, Quality::Balanced].map(|quality| {
        let mut settings = settings(OutputKind::Ambix, 3);
        settings.output.quality = quality;
        let (mut rig, _) = row(&settings, &[&HALL, &HALL], &[0.0]);
        rig.set_source_position(MAIN, Some([-3.0, 1.0, 0.0])).unwrap();
        rig.play(&[(MAIN, &noise(1, 72_000))], |engine, frame| {
            let x = if frame < 20_000 { 4.0 } else { -4.0 };
            engine.set_listener(&Pose::at([x, -1.0, 0.0])).unwrap();
            256
        })
    });
    for frames in [0..20_000, 52_000..72_000] {
        assert!(error_db(&excerpt(&balanced, frames.clone()), &excerpt(&exact, frames)) < -55.0);
    }
}

#[test]
fn with_more_sources_than_delay_lines_the_loudest_gets_its_reflections_without_a_click() {
    const HZ: f64 = 700.0;
    let [exact, balanced] = [Quality::Exact, Quality::Balanced].map(|quality| {
        let mut settings = at_quality(quality);
        settings.max_reflections = 64;
        let (mut rig, input) = (Rig::playing(&settings, &HALL), sine(HZ, 96_000));
        let ids: Vec<_> = (0..80).map(|index| add_at(&rig, ring(index).into())).collect();
        let inputs: Vec<_> = ids.iter().map(|&id| (id, &input[..])).collect();
        let (first, last) = (ids[0], ids[79]);
        ids.iter().for_each(|&id| rig.set_source_gain(id, 1e-4).unwrap());
        // The last comes too late for a line, and then rises above all others.
        rig.set_source_gain(last, 1e-5).unwrap();
        for id in [first, last] {
            let levels = MixLevels::from_gains(0.0, 1.0, 0.0);
            rig.set_source_levels(id, levels).unwrap();
        }
        rig.play(&inputs, |engine, frame| {
            let rise = ((frame as f32 / 48e3 - 0.5) * 4.0).clamp(0.0, 1.0);
            engine.set_source_gain(first, 0.1 * (1.0 - rise)).unwrap();
            engine.set_source_gain(last, 1e-5 + 0.1 * rise).unwrap();
            256
        })
    });
    let artefacts = artefacts_db(&balanced, HZ, 100.0);
    let [got, expected] = [balanced, exact].map(|sound| excerpt(&sound, 80_000..96_000));
    println!("artefacts {artefacts:.1} dB, error {:.1} dB", error_db(&got, &expected));
    assert!(artefacts < -60.0 && error_db(&got, &expected) < -30.0);
}
