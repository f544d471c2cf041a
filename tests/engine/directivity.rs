//! Patterns and cones, on the direct sound and on each reflection.

use glam::{Vec3, vec3};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;
use crate::walls::{ELL, planned};

fn heading(degrees: f32) -> [f32; 3] {
    turned(Vec3::ZERO, degrees).forward
}

fn cardioid(pattern: f32, cosine: f32) -> f32 {
    let ideal = 1.0 - pattern * (1.0 - cosine) / 2.0;
    ideal.hypot(0.1 * (1.0 - ideal))
}

#[test]
fn the_direct_sound_follows_the_pattern_or_the_cone_and_is_duller_behind() {
    let mut rig = Rig::playing(&first_order(), &HALL);
    let gains = |rig: &mut Rig, degrees: f32| {
        rig.set_source_orientation(MAIN, heading(180.0 + degrees)).unwrap();
        let [_, direct] = rig.parts_at(Vec3::X * 3.0);
        [200.0, 12e3].map(|hz| gain_db_at(&direct[0], hz))
    };
    let even = gains(&mut rig, 0.0);
    for (pattern, degrees) in [(1.0, 0.0), (1.0, 60.0), (1.0, 90.0), (1.0, 180.0), (0.5, 180f32)] {
        rig.set_source_directivity(MAIN, pattern).unwrap();
        let [bass, treble] = gains(&mut rig, degrees);
        assert_near(bass - even[0], db(cardioid(pattern, degrees.to_radians().cos())), 0.1);
        let duller = bass - even[0] - (treble - even[1]);
        assert!(duller > if (pattern, degrees) == (1.0, 180.0) { 6.0 } else { -0.01 });
    }
    rig.set_source_directivity(MAIN, 0.0).unwrap();
    rig.set_source_cone(MAIN, Cone::new(60.0, 180.0).outer_gain(0.2)).unwrap();
    for (degrees, gain) in [(0.0, 1.0), (-29.0, 1.0), (60.0, 0.6), (91.0, 0.2), (180.0, 0.2)] {
        assert_near(gains(&mut rig, degrees)[0] - even[0], db(gain), 0.1);
    }
}

#[test]
fn a_cardioid_that_turns_away_loses_its_direct_sound_and_keeps_its_room() {
    let mut worst = 0f64;
    for (room, has_walls) in ROOMS.iter().flat_map(|room| [(room, false), (room, true)]) {
        let mut rig = Rig::playing(&first_order(), room);
        if has_walls {
            rig.place_room(RoomId::MAIN, &planned(&ELL)).unwrap();
        }
        rig.set_source_directivity(MAIN, 1.0).unwrap();
        for source in [vec3(1.5, 0.5, 0.0), vec3(4.0, 1.0, 0.0)] {
            let [towards, away] = [-source, source].map(|forward| {
                rig.set_source_orientation(MAIN, forward).unwrap();
                rig.parts_at(source).map(|part| level_db(&part[..1]))
            });
            assert!(towards[1] - away[1] > 20.0);
            worst = worst.max((towards[0] - away[0]).abs());
        }
    }
    println!("turning away changes the room by {worst:.1} dB at most");
    assert!(worst < 3.0);
}

#[test]
fn a_beam_excites_the_room_by_its_power() {
    let mut rig = Rig::playing(&first_order(), &HALL);
    rig.set_source_levels(MAIN, MixLevels::from_gains(1.0, 0.0, 1.0)).unwrap();
    let even = level_db(&rig.parts_at(Vec3::X * 3.0)[0]);
    rig.set_source_cone(MAIN, Cone::new(60.0, 60.0)).unwrap();
    let against_a_cardioid = 3.0 * (1.0 - 30f32.to_radians().cos()) / 2.0;
    assert_near(
        level_db(&rig.parts_at(Vec3::X * 3.0)[0]) - even,
        db(against_a_cardioid.sqrt()),
        0.05,
    );
}

#[test]
fn each_reflection_has_the_gain_of_the_direction_in_which_it_leaves() {
    let (shoebox, source, forward) = (hall(), vec3(2.6, -1.9, 0.7), vec3(0.48, 0.6, -0.64));
    let centre = shoebox.size / 2.0 - shoebox.microphone;
    // The room stands turned in the world, and its first-order images are worked out in its frame.
    let turn = glam::Quat::from_rotation_z(50f32.to_radians());
    for reflects in [false, true] {
        let (mut rig, mut placement) =
            (Rig::new(&first_order(), &HALL), true_walls(shoebox, Boundary::Zone));
        (placement.pose, placement.reflects) = (turned(Vec3::ZERO, 50.0), reflects);
        placement.wall_box.as_mut().unwrap().pose = turned(turn * centre, 50.0);
        rig.place_room(RoomId::MAIN, &placement).unwrap();
        rig.set_source_levels(MAIN, MixLevels::from_gains(1.0, 1.0, 0.0)).unwrap();
        rig.set_source_orientation(MAIN, turn * forward).unwrap();
        let [(even, paths), (directed, directed_paths)] = [0.0, 0.5].map(|pattern| {
            rig.set_source_directivity(MAIN, pattern).unwrap();
            (rig.parts_at(turn * source)[0].remove(0), rig.source_paths(MAIN).unwrap())
        });
        let mut heard_alone = 0;
        for (axis, side) in (0..3).flat_map(|axis| [(axis, -0.5), (axis, 0.5)]) {
            let mut image = source;
            image[axis] = 2.0 * (centre[axis] + side * shoebox.size[axis]) - source[axis];
            let mut departure = -image.normalize();
            departure[axis] *= -1.0;
            let near = |paths: &[SoundPath]| -> Vec<f64> {
                let near = paths.iter().filter(|path| (path.length - image.length()).abs() < 0.3);
                near.map(|path| path.gain_db.into()).collect()
            };
            if let ([before], [after]) = (&near(&paths)[..], &near(&directed_paths)[..]) {
                let expected = db(cardioid(0.5, forward.dot(departure)));
                assert_near(after - before, expected, 0.3);
                let frame = rig.latency_frames()
                    + ((image.length() - source.length()) * 48e3 / 343.0) as usize;
                let [before, after] =
                    [&even, &directed].map(|it| gain_db_at(&it[frame - 16..frame + 24], 300.0));
                assert_near(after - before, expected, 0.5);
                heard_alone += 1;
            }
        }
        assert!(heard_alone >= 3, "{heard_alone}");
    }
}

#[test]
fn round_a_corner_the_pattern_counts_towards_the_corner() {
    let (mut rig, source) = (Rig::new(&first_order(), &HALL), vec3(0.5, -6.0, 0.0));
    rig.place_room(RoomId::MAIN, &planned(&ELL)).unwrap();
    rig.set_listener(&Pose::at([-7.0, 0.5, 0.0])).unwrap();
    let even = level_db(&rig.parts_at(source)[1]);
    rig.set_source_cone(MAIN, Cone::new(20.0, 30.0)).unwrap();
    rig.set_source_orientation(MAIN, -source).unwrap();
    assert_near(level_db(&rig.parts_at(source)[1]), even, 0.01);
}
