//! Sources that the listener carries.

use glam::{Vec3, vec3};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;
use crate::walls::{ELL, planned};

/// A run of 3 s with sharp turns: along a wall, out of the room through a door, and on outside.
fn run(rig: &mut Rig, id: SourceId, input: &[f32]) -> [Channels; 2] {
    rig.reset();
    rig.set_source_group(id, 1).unwrap();
    rig.play_groups(&[(id, input)], |engine, frame| {
        let seconds = frame as f32 / 48e3;
        engine
            .set_listener(&turned(
                vec3(-4.0 + 4.0 * seconds, 3.8, 0.0),
                200.0 * (3.0 * seconds).sin(),
            ))
            .unwrap();
        800
    })
}

#[test]
fn the_direct_sound_is_the_same_wherever_the_player_goes_and_the_room_answers() {
    let input = noise(1, 144_000);
    for (room, offset, doppler) in ROOMS.iter().flat_map(|room| {
        [
            (room, Vec3::ZERO, false),
            (room, vec3(0.3, -0.4, -0.2), true),
            (room, vec3(0.0, 0.0, -1.45), false),
        ]
    }) {
        let [mut rig, mut still] = [(); 2].map(|()| Rig::empty(&Settings::default()));
        rig.add_room(room, &planned(&ELL)).unwrap();
        rig.add_door(&Door::new(Pose::at([5.0, 3.4, -0.4]), 1.1, 2.1), 1.0).unwrap();
        let [id, same] = [&rig, &still].map(|rig| add_source(rig, doppler));
        for (rig, id) in [(&rig, id), (&still, same)] {
            rig.attach_source(id, offset).unwrap();
            rig.set_source_directivity(id, 1.0).unwrap();
        }
        let ([answer, direct], expected) =
            (run(&mut rig, id, &input), still.play(&[(same, &input)], |_, _| 800));
        assert!(error_db(&direct, &expected) < -60.0, "{offset}: {}", error_db(&direct, &expected));
        let levels: Vec<_> = (2..10)
            .map(|at| {
                level_db(&excerpt(&answer, at * 9600..(at + 1) * 9600))
                    - level_db(&excerpt(&direct, 0..9600))
            })
            .collect();
        let (least, most) = levels
            .iter()
            .fold((f64::MAX, f64::MIN), |(least, most), &it| (least.min(it), most.max(it)));
        println!("{offset}: the room answers at {least:.1} to {most:.1} dB");
        assert!(least > -25.0 && most - least < 5.0);
    }
}

#[test]
fn it_is_heard_from_its_offset_and_no_louder_than_it_is_given() {
    let mut rig = Rig::playing(&first_order(), &HALL);
    rig.set_listener(&turned(vec3(1.0, 1.0, 0.0), 130.0)).unwrap();
    for (offset, gain) in [(vec3(0.1, -0.3, 0.0), 1.0), (vec3(0.0, 2.0, -1.5), 0.4)] {
        rig.attach_source(MAIN, offset).unwrap();
        let [_, direct] = rig.parts(&impulse(1000));
        assert!(degrees_between(arrival(&direct), offset) < 0.1);
        assert_near(level_db(&direct[..1]), db(gain), 0.05);
        let paths = rig.source_paths(MAIN).unwrap();
        assert_near(paths[0].length.into(), offset.length().into(), 1e-3);
    }
}

#[test]
fn its_room_is_that_of_a_placed_source_which_faces_where_the_head_does() {
    let (mut rig, offset) = (Rig::playing(&first_order(), &HALL), vec3(1.2, 0.0, 0.0));
    rig.set_listener(&turned(Vec3::X, 90.0)).unwrap();
    rig.set_source_directivity(MAIN, 1.0).unwrap();
    rig.attach_source(MAIN, offset).unwrap();
    let [carried, _] = rig.parts(&impulse(24_000));
    rig.set_source_orientation(MAIN, Vec3::Y).unwrap();
    let [placed, _] = rig.parts_at(vec3(1.0, 1.2, 0.0));
    assert!(error_db(&carried, &placed) < -60.0);
}
