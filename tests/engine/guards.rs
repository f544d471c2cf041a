//! Bad values get an error or clean output, and the engine goes on as before.

use glam::Vec3;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

#[test]
fn an_engine_without_a_room_is_silent() {
    assert_eq!(Rig::empty(&Settings::default()).run(&noise(1, 1000)), [[0.0; 1000]; 2]);
}

#[test]
fn bad_values_are_refused_without_allocating_and_change_nothing() {
    let mut rig = Rig::new(&Settings::default(), &HALL);
    let expected = rig.response(4000);
    let main = SourceId::MAIN;
    for bad in [f32::NAN, f32::INFINITY, -1e30] {
        without_allocating(|| {
            let results = [
                rig.set_listener(&Pose::at([0.0, bad, 0.0])),
                rig.teleport_listener(&Pose {
                    position: [1.0; 3],
                    forward: [bad, 0.0, 0.0],
                    up: [1.0, 0.0, 0.0],
                }),
                rig.set_gains(0.5, bad, 0.5),
                rig.set_source_position(main, Some([bad; 3])),
                rig.teleport_source(main, [bad; 3]),
                rig.set_source_gain(main, bad),
                rig.set_source_occlusion(main, bad),
            ];
            assert!(results.iter().all(|result| {
                result.as_ref().is_err_and(|error| error.kind() == ErrorKind::InvalidArgument)
            }));
        });
        let mut placements = vec![Placement::default(); 5];
        placements[0].gain_db = bad;
        placements[1].blend_distance = Some(bad);
        placements[2].planes = vec![Plane { normal: [0.0, 0.0, 1.0], distance: bad }];
        placements[3].wall_box = Some(WallBox { pose: Pose::default(), size: [1.0, bad, 1.0] });
        placements[4].planes =
            [1.0, -1.0].map(|z| Plane { normal: [0.0, 0.0, z], distance: -1.0 }).into();
        assert!(
            placements.iter().all(|placement| rig.place_room(RoomId::MAIN, placement).is_err())
        );
    }
    for (sample_rate, order) in [(8000, 3), (48_000, 0), (48_000, 8)] {
        let mut output = rig.output();
        (output.sample_rate, output.order) = (sample_rate, order);
        assert!(rig.set_output(&output).unwrap_err().to_string().contains("give a value from"));
    }
    assert_eq!(rig.response(4000), expected);
}

#[test]
fn input_that_is_not_finite_counts_as_silence_and_huge_input_cannot_overflow() {
    let mut rig = Rig::new(&Settings::default(), &HALL);
    let (mut clean, mut dirty) = (noise(1, 5000), noise(1, 5000));
    for (frame, bad) in [(10, f32::NAN), (300, f32::INFINITY), (301, f32::NEG_INFINITY)] {
        (clean[frame], dirty[frame]) = (0.0, bad);
    }
    let expected = rig.run(&clean);
    rig.reset();
    assert!(error_db(&rig.run(&dirty), &expected) < -120.0);
    rig.set_gains(1000.0, 1000.0, 1000.0).unwrap();
    rig.set_source_gain(SourceId::MAIN, 1000.0).unwrap();
    assert!(level_db(&rig.run(&[f32::MAX; 5000])) < 300.0);
}

#[test]
fn a_listener_on_the_source_or_an_image_hears_a_bounded_level() {
    for room in [&HALL, &PAPER_HALL] {
        let mut rig = Rig::new(&Settings::default(), room);
        let places = room.model().events.iter().take(3).map(|event| event.position);
        for place in places {
            rig.set_listener(&Pose::at(place.into())).unwrap();
            assert!((-30.0..14.0).contains(&level_db(&rig.response(10_000))), "{place}");
        }
        rig.set_listener(&Pose::at(Vec3::splat(5e6).into())).unwrap();
        assert!(level_db(&rig.response(10_000)) < -100.0);
    }
}

#[test]
fn buffers_of_the_wrong_shape_are_errors_with_clean_output() {
    let mut rig = Rig::new(&Settings::default(), &HALL);
    let expected = rig.response(256);
    rig.reset();
    let mut samples = [f32::NAN; 256];
    let uneven = rig.renderer.process(&impulse(100), Output::Interleaved(&mut samples, 2));
    assert_eq!((uneven.unwrap_err().kind(), samples), (ErrorKind::InvalidArgument, [0.0; 256]));
    let narrow = rig.renderer.process(&impulse(256), Output::Interleaved(&mut samples, 1));
    assert_eq!((narrow.unwrap_err().kind(), &samples[..]), (ErrorKind::Limit, &expected[0][..]));
}
