//! Sources that are used again, removed while they sound, or added while the output changes.

use glam::Vec3;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

const FRAMES: usize = 30_000;

/// Clicks at two places, the second `gap` frames after the first, from one source or from two.
fn two_clicks(
    places: [Vec3; 2],
    gap: usize,
    doppler: bool,
    reuse: Option<bool>,
    room: Option<&Room>,
) -> Channels {
    let mut rig = Rig::empty(&Settings::default());
    room.into_iter().for_each(|room| rig.set_room(RoomId::MAIN, room).unwrap());
    let first = add_source(&rig, doppler);
    let second = if reuse.is_some() { first } else { add_source(&rig, doppler) };
    rig.set_source_position(first, Some(places[0].into())).unwrap();
    let later = [vec![0.0; gap], impulse(FRAMES - gap)].concat();
    rig.play(&[(first, &impulse(FRAMES)), (second, &later)], |engine, frame| {
        if frame == gap {
            engine.set_source_gain(second, 0.5).unwrap();
            match reuse {
                Some(true) => engine.teleport_source(second, places[1].into()).unwrap(),
                _ => engine.set_source_position(second, Some(places[1].into())).unwrap(),
            }
        }
        if frame == 0 { gap } else { 441 }
    })
}

#[test]
fn a_source_that_is_used_again_sounds_as_a_new_one_would() {
    let (left, right) = (Vec3::new(1.0, 3.0, 0.0), Vec3::new(2.0, -2.0, 0.5));
    for (places, doppler, room) in [
        ([left, right], false, Some(&*HALL)),
        ([Vec3::Y * 0.5, Vec3::Y * -0.5], false, Some(&*HALL)),
        ([left * 30.0, right], true, None),
        ([right, left * 30.0], true, None),
    ] {
        for gap in [700, 3000, 7000] {
            let expected = two_clicks(places, gap, doppler, None, room);
            for teleports in [true, false] {
                let error =
                    error_db(&two_clicks(places, gap, doppler, Some(teleports), room), &expected);
                assert!(error < -60.0, "{places:?} after {gap}: {error} dB");
            }
        }
    }
}

#[test]
fn removed_sources_ring_out_however_many_come_and_go() {
    let render = |removes: bool| {
        let mut settings = first_order();
        settings.max_sources = if removes { 1 } else { 64 };
        let mut rig = Rig::empty(&settings);
        let mut output = Vec::new();
        for shot in 0..60 {
            let id = add_source(&rig, true);
            rig.set_source_position(id, Some([100.0 - shot as f32, 5.0, 0.0])).unwrap();
            output.extend(&rig.play(&[(id, &impulse(200))], |_, _| 200)[0]);
            if removes {
                rig.remove_source(id).unwrap();
            }
        }
        output.extend(&rig.run(&[0.0; FRAMES])[0]);
        assert_eq!(rig.statistics().sources, 0);
        vec![output]
    };
    assert!(error_db(&render(true), &render(false)) < -120.0);
}

#[test]
fn beyond_the_limit_of_ringing_sources_a_new_one_is_still_heard() {
    let mut settings = first_order();
    settings.max_sources = 1;
    let mut rig = Rig::empty(&settings);
    for _ in 0..400 {
        let id = add_source(&rig, false);
        rig.set_source_position(id, Some([9.0, 0.0, 0.0])).unwrap();
        rig.play(&[(id, &[1e-4])], |_, _| 1);
        rig.remove_source(id).unwrap();
    }
    let id = add_source(&rig, false);
    rig.set_source_position(id, Some([0.0, 2.0, 0.0])).unwrap();
    assert!(
        (rig.play(&[(id, &impulse(256))], |_, _| 256)[1][rig.latency_frames()] - 0.5).abs() < 1e-3
    );
}

#[test]
fn what_is_added_while_a_wider_output_waits_is_heard() {
    let render = |waits: bool| {
        let mut rig = Rig::empty(&settings(OutputKind::Stereo, 3));
        rig.run(&[0.0; 256]);
        if waits {
            rig.set_output(&settings(OutputKind::Surround51, 3).output).unwrap();
        }
        let (room, id) = (
            rig.add_room(&HALL, &placement(Vec3::X * 99.0, Boundary::Zone)).unwrap(),
            add_source(&rig, false),
        );
        rig.place_room(room, &Placement::default()).unwrap();
        rig.set_source_position(id, Some([1.0, 1.0, 0.0])).unwrap();
        let mut stereo = vec![0.0; 16_000];
        rig.renderer
            .process_sources([(id, &impulse(8000)[..])], Output::Interleaved(&mut stereo, 2))
            .unwrap();
        vec![stereo]
    };
    assert!(error_db(&render(true), &render(false)) < -120.0);
}

#[test]
fn a_change_of_output_loses_nothing_of_a_crowd_or_of_a_new_sound() {
    let render = |changes: bool| {
        let mut rig = Rig::empty(&first_order());
        let (steady, click) = (sine(500.0, 48_000), [vec![0.0; 5120], impulse(42_880)].concat());
        let feeds: Vec<_> = (0..50)
            .map(|index| {
                (add_source(&rig, false), if index == 0 { &click[..] } else { &steady[..] })
            })
            .collect();
        for (index, &(id, _)) in feeds.iter().enumerate() {
            rig.set_source_position(id, Some([1.0 + 20.0 * index as f32, 0.0, 0.0])).unwrap();
        }
        rig.play(&feeds, |engine, frame| {
            if changes && frame == 4864 {
                engine.set_output(&engine.output()).unwrap();
            }
            256
        })
    };
    assert!(error_db(&render(true), &render(false)) < -60.0);
}
