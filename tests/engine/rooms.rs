//! Placed rooms, their walls and their blending.

use glam::{Quat, Vec3};
use roomwalk::acoustics::{decibels, energy};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

/// Makes the main room a zone, with a chamber behind its back wall at x = -4.6.
pub fn furnish(engine: &Engine) -> RoomId {
    engine.place_room(RoomId::MAIN, &true_walls(hall(), Boundary::Zone)).unwrap();
    let centre = Vec3::new(-7.6, 0.0, 0.0);
    engine
        .add_room(&CHAMBER, &boxed(centre, centre, Vec3::new(6.0, 5.0, 3.0), Boundary::Zone))
        .unwrap()
}

#[test]
fn a_placed_room_sounds_as_it_does_at_the_origin() {
    let (listener, turn, shift) =
        (Vec3::new(1.0, -1.0, 0.2), Quat::from_rotation_z(2.0), Vec3::new(30.0, -20.0, 5.0));
    let mut rig = Rig::new(&settings(OutputKind::Ambix, 3), &HALL);
    rig.set_listener(&Pose::at(listener.into())).unwrap();
    let expected = rig.response(20_000);
    let mut placement = placement(shift, Boundary::Zone);
    placement.pose = turned(shift, 2f32.to_degrees());
    rig.place_room(RoomId::MAIN, &placement).unwrap();
    rig.set_listener(&turned(shift + turn * listener, 2f32.to_degrees())).unwrap();
    assert!(error_db(&rig.response(20_000), &expected) < -60.0);

    let walls = rig.room_walls(RoomId::MAIN).unwrap();
    assert!(!walls.is_empty());
    for (world, own) in walls.iter().zip(HALL.walls(Space::default())) {
        let clearance =
            |wall: &Plane, place: Vec3| Vec3::from(wall.normal).dot(place) + wall.distance;
        assert!(
            (clearance(world, shift + turn * listener) - clearance(&own, listener)).abs() < 1e-4
        );
    }
}

#[test]
fn the_listener_is_held_inside_the_walls_unless_that_is_switched_off() {
    let mut model = HALL.model().clone();
    model.walls = hall().walls();
    let source = model.events[0].position;
    let mut rig = Rig::new(&settings(OutputKind::Ambix, 1), &Room::from_model(model));
    rig.set_listener(&Pose::at([0.0, 50.0, 0.0])).unwrap();
    assert!(degrees_between(arrival(&rig.direct_sound()), source - Vec3::Y * 50.0) < 0.2);
    for placement in [true_walls(hall(), Boundary::Hold), placement(Vec3::ZERO, Boundary::Hold)] {
        rig.place_room(RoomId::MAIN, &placement).unwrap();
        assert!(degrees_between(arrival(&rig.direct_sound()), source - Vec3::Y * 5.3) < 2.0);
    }
}

#[test]
fn the_scenes_walls_mirror_a_moved_source() {
    // The analysis is told nothing true about mirroring, so only the walls can get it right.
    let mut model = HALL.model().clone();
    model.events.iter_mut().for_each(|event| event.mirror = glam::Mat3::IDENTITY);
    let mut rig = Rig::new(&settings(OutputKind::Ambix, 1), &Room::from_model(model));
    rig.place_room(RoomId::MAIN, &true_walls(hall(), Boundary::Hold)).unwrap();
    let source = Vec3::new(2.0, 0.0, -0.6);
    rig.set_source_position(SourceId::MAIN, Some(source.into())).unwrap();
    rig.set_gains(0.0, 1.0, 0.0).unwrap();
    let (response, image) = (rig.response(2000), source.with_z(-3.0 - source.z));
    let peak = peak_frame(&response[0]);
    let expected = rig.latency_frames() as f32 + (image.length() - source.length()) / 343.0 * 48e3;
    assert!((peak as f32 - expected).abs() < 5.0, "{peak} against {expected}");
    let around: Vec<_> = response.iter().map(|channel| &channel[peak - 10..peak + 10]).collect();
    assert!(degrees_between(arrival(&around), image) < 3.0);
}

#[test]
fn a_doorway_has_no_jump_in_level() {
    for source in [[2.0, 1.0, 0.0], [-8.0, 1.0, 0.0]] {
        let mut rig = Rig::empty(&settings(OutputKind::Ambix, 1));
        rig.set_room(RoomId::MAIN, &HALL).unwrap();
        furnish(&rig);
        rig.set_source_position(SourceId::MAIN, Some(source)).unwrap();
        let mut level_at = |x: f32| {
            rig.set_listener(&Pose::at([x, -1.0, 0.0])).unwrap();
            decibels(energy(&rig.response(16_000)[0]))
        };
        // In a perfect box whole families of images coincide at single points, which is no fault of
        // the blend. A median removes those, and leaves a jump as it is.
        let levels: Vec<f64> = (0..40)
            .map(|step| {
                let mut near =
                    [-0.03, 0.0, 0.03].map(|shift| level_at(shift - 2.6 - 0.1 * step as f32));
                near.sort_by(f64::total_cmp);
                near[1]
            })
            .collect();
        assert!(levels.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.5), "{levels:.1?}");
        assert!((levels[0] - levels[39]).abs() < 6.0, "{levels:.1?}");
    }
}

#[test]
fn inside_one_room_the_other_is_idle_and_outside_both_a_source_is_dry() {
    let mut rig = Rig::new(&settings(OutputKind::Ambix, 1), &HALL);
    let alone = rig.response(10_000);
    let chamber = furnish(&rig);
    assert!(error_db(&rig.response(10_000), &alone) < -100.0);
    assert_eq!(rig.statistics().rooms, 1);

    rig.set_listener(&Pose::at([0.0, 9.0, 0.0])).unwrap();
    for source in [Vec3::new(0.0, 13.0, 0.0), Vec3::new(0.0, 5.0, 0.0)] {
        rig.set_source_position(SourceId::MAIN, Some(source.into())).unwrap();
        let dry = rig.response(10_000);
        assert!(degrees_between(arrival(&dry), source - Vec3::Y * 9.0) < 0.1);
        assert!(
            (dry[0][rig.latency_frames()] - 0.25).abs() < 1e-3
                && (energy(&dry[0]) - 0.0625).abs() < 1e-3
        );
    }
    rig.remove_room(chamber).unwrap();
    assert_eq!(rig.remove_room(chamber).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn normalisation_brings_any_file_to_a_sane_level() {
    for scale in [1e-4, -1.0, 3e3] {
        let channels = hall()
            .channels()
            .iter()
            .map(|channel| channel.iter().map(|x| x * scale).collect())
            .collect();
        let mut options = LoadOptions::default();
        options.format = Format::Ambix;
        let mut rig = Rig::empty(&settings(OutputKind::Ambix, 1));
        rig.set_room(RoomId::MAIN, &Room::from_samples(channels, 48_000, &options).unwrap())
            .unwrap();
        let tones: Vec<f32> = (0..48_000)
            .map(|n| (0..40).map(|k| (n as f32 * (0.04 + 0.009 * k as f32)).sin()).sum())
            .collect();
        let gain = level_db(&rig.run(&tones)[..1]) - level_db(&[tones]);
        assert!((-13.5..-4.5).contains(&gain), "{scale}: {gain} dB");
    }
}

#[test]
fn an_engine_frees_what_it_was_given_only_when_asked_on_the_control_side() {
    let mut rig = Rig::empty(&Settings::default());
    rig.set_room(RoomId::MAIN, &room(hall(), Method::Paper)).unwrap();
    rig.run(&noise(1, 5000));
    rig.set_room(RoomId::MAIN, &CHAMBER).unwrap();
    rig.run(&noise(2, 40_000));
    assert_eq!(rig.statistics().rooms, 1);
    // Output that is rendered alone makes no control call, so the dead room is still waiting.
    rig.remove_room(RoomId::MAIN).unwrap();
    let mut output = vec![0.0; 512];
    for _ in 0..200 {
        without_allocating(|| {
            rig.renderer.process(&[0.1; 256], Output::Interleaved(&mut output, 2))
        })
        .unwrap();
    }
    assert_eq!(output, [0.0; 512]);
    let before = assert_no_alloc::violation_count();
    assert_no_alloc::assert_no_alloc(|| rig.collect());
    assert!(assert_no_alloc::violation_count() > before);
}
