//! A source's near and far distance, and a host's own law of distance.

use glam::{Vec3, vec3};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

fn levels(rig: &mut Rig, metres: f32) -> [f64; 2] {
    rig.parts_at(vec3(0.8, 0.6, 0.0) * metres).map(|part| level_db(&part[..1]))
}

#[test]
fn a_source_is_no_louder_within_the_near_distance_and_all_silent_beyond_the_far_one() {
    for room in &*ROOMS {
        let (mut plain, mut ranged) =
            (Rig::playing(&first_order(), room), Rig::playing(&first_order(), room));
        ranged.set_source_range(MAIN, 2.0, Some(22.0)).unwrap();
        let [room_at_near, direct_at_near] = levels(&mut plain, 2.0);
        for metres in [0.0, 0.3, 1.0] {
            let [room, direct] = levels(&mut ranged, metres);
            assert_near(direct, direct_at_near, 0.01);
            assert!(room < room_at_near + 1.0, "{room} against {room_at_near}");
        }
        // The fade is the last 4 m, and half way through it the gain is a half.
        for (metres, gain) in [(4.0, 1.0), (17.9, 1.0), (20.0, 0.5), (21.0, 0.156_25)] {
            let (got, expected) = (levels(&mut ranged, metres), levels(&mut plain, metres));
            (0..2).for_each(|part| assert_near(got[part], expected[part] + db(gain), 0.05));
        }
        assert_eq!(peak(&sum(&ranged.parts_at(Vec3::X * 22.0))), 0.0);
        assert_eq!(ranged.statistics().sources, 0);
    }
}

#[test]
fn a_source_at_the_loudspeaker_has_its_range_in_the_hosts_unit_even_behind_walls_that_hold() {
    let mut settings = Settings::default();
    settings.space = Space::new(Axes::Unreal);
    let mut rig = Rig::playing(&settings, &HALL);
    rig.set_source_range(MAIN, 0.0, Some(3000.0)).unwrap();
    assert!(peak(&rig.response(2000)) > 0.01);
    rig.set_listener(&Pose::at([-4000.0, 0.0, 0.0])).unwrap();
    assert_eq!(peak(&rig.response(2000)), 0.0);
}

#[test]
fn a_hosts_distance_gain_takes_the_place_of_the_law() {
    for room in &*ROOMS {
        let (mut plain, mut hosted) =
            (Rig::playing(&first_order(), room), Rig::playing(&first_order(), room));
        for metres in [3.0, 40.0] {
            let [room, direct] = levels(&mut plain, metres);
            // The same law changes nothing, a steeper one takes the room along, and a flatter does not.
            for times in [1.0, 0.25, 3.0] {
                hosted.set_source_range(MAIN, 0.0, Some(1.01 * metres)).unwrap();
                hosted.set_source_distance_gain(MAIN, Some(times / metres)).unwrap();
                let got = levels(&mut hosted, metres);
                assert_near(got[0], room + db(times.min(1.0)), 0.01);
                assert_near(got[1], direct + db(times), 0.01);
            }
        }
        hosted.set_source_distance_gain(MAIN, Some(0.0)).unwrap();
        assert_eq!(peak(&sum(&hosted.parts_at(Vec3::X))), 0.0);
        hosted.set_source_distance_gain(MAIN, None).unwrap();
        assert_eq!(levels(&mut hosted, 3.0), levels(&mut plain, 3.0));
    }
}

#[test]
fn a_neutral_source_with_a_hosts_gain_has_just_that_gain_in_any_room() {
    let mut placement = Placement::default();
    (placement.boundary, placement.gain_db) = (Boundary::Hold, -9.0);
    let direct_db = |rig: &mut Rig| {
        rig.set_source_neutral(MAIN, true).unwrap();
        rig.set_source_distance_gain(MAIN, Some(0.3)).unwrap();
        levels(rig, 2.0)[1]
    };
    let outdoors = direct_db(&mut Rig::empty(&first_order()));
    for room in &*ROOMS {
        let mut rig = Rig::playing(&first_order(), room);
        rig.place_room(RoomId::MAIN, &placement).unwrap();
        assert_near(direct_db(&mut rig), outdoors, 0.01);
    }
}
