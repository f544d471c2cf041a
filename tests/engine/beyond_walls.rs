//! Listeners and sources that have left a room's walls.

use glam::Vec3;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

fn rig(room: &Room, placement: &Placement) -> Rig {
    let rig = Rig::empty(&first_order());
    rig.place_room(RoomId::MAIN, placement).unwrap();
    rig.set_room(RoomId::MAIN, room).unwrap();
    rig
}

#[test]
fn footsteps_keep_their_place_and_their_room_far_beyond_the_walls() {
    for room in ROOMS.iter() {
        let mut rig =
            rig(room, &boxed(Vec3::ZERO, Vec3::ZERO, Vec3::new(10.0, 8.0, 6.0), Boundary::Hold));
        let inside = rig.between(Vec3::ZERO, Vec3::Y, 20_000);
        for listener in [Vec3::Y * -30.0, Vec3::new(400.0, 90.0, -20.0)] {
            let outside = rig.between(listener, listener + Vec3::Y, 20_000);
            let first = |response: &Channels| -> Channels {
                response
                    .iter()
                    .map(|channel| channel[..rig.latency_frames() + 24].to_vec())
                    .collect()
            };
            assert!(degrees_between(arrival(&first(&outside)), arrival(&first(&inside))) < 2.0);
            assert!((level_db(&first(&outside)) - level_db(&first(&inside))).abs() < 0.5);
            assert!(
                (level_db(&[&outside[0][8000..]]) - level_db(&[&inside[0][8000..]])).abs() < 0.5
            );
        }
    }
}

#[test]
fn all_of_a_far_source_fades_whatever_the_walls_are() {
    let mut floor = placement(Vec3::ZERO, Boundary::Zone);
    floor.planes = vec![Plane { normal: [0.0, 0.0, 1.0], distance: 1.5 }];
    let huge = boxed(Vec3::ZERO, Vec3::ZERO, Vec3::splat(1900.0), Boundary::Hold);
    let [hold, free] = [Boundary::Hold, Boundary::Free].map(|kind| placement(Vec3::ZERO, kind));
    for (room, placement) in
        ROOMS.iter().flat_map(|room| [&hold, &free, &floor, &huge].map(|it| (room, it)))
    {
        let (mut rig, far) = (rig(room, placement), Vec3::new(720.0, -540.0, 0.0));
        let near = level_db(&rig.between(Vec3::ZERO, Vec3::X * 3.0, 12_000)[..1]);
        for (listener, source) in [(Vec3::ZERO, far), (far, Vec3::ZERO)] {
            let level = level_db(&rig.between(listener, source, 12_000)[..1]);
            assert!(level < near - 35.0, "{placement:?}: {} dB", level - near);
        }
    }
}

#[test]
fn no_reflection_is_stronger_than_the_direct_sound_even_on_its_image() {
    for event in 1..12 {
        let mut model = HALL.model().clone();
        model.events = vec![model.events[0].clone(), model.events[event].clone()];
        let (source, image) = (model.events[0].position, model.events[1].position);
        let mut rig = rig(&Room::from_model(model), &placement(Vec3::ZERO, Boundary::Free));
        for share in [0.3, 0.5, 0.55, 0.9, 1.02, 1.5] {
            let [direct, reflection] = [1.0, 0.0].map(|direct| {
                rig.set_gains(direct, 1.0 - direct, 0.0).unwrap();
                level_db(&rig.between(source.lerp(image, share), source, 8000)[..1])
            });
            assert!(reflection < direct, "{event} at {share}: {reflection} against {direct}");
        }
    }
}

#[test]
fn a_wall_that_slides_leaves_the_reflections_as_they_are() {
    for (centre, limit_db) in [(Vec3::X * 1000.0, -120.0), (Vec3::ZERO, -50.0)] {
        let render = |speed: f32| {
            let size = |seconds: f32| Vec3::new(9.0 + speed * seconds, 8.0, 4.0);
            let mut rig = rig(&HALL, &placement(Vec3::ZERO, Boundary::Hold));
            let id =
                rig.add_room(&HALL, &boxed(centre, centre, size(0.0), Boundary::Zone)).unwrap();
            rig.game((SourceId::MAIN, &noise(1, 40_000)), (60, 256), |engine, seconds| {
                engine
                    .place_room(id, &boxed(centre, centre, size(seconds), Boundary::Zone))
                    .unwrap();
            })
        };
        assert!(error_db(&render(1.5), &render(0.0)) < limit_db, "{centre}");
    }
}

#[test]
fn walls_that_move_round_a_placed_source_make_no_artefacts() {
    let mut rig = rig(&HALL, &true_walls(hall(), Boundary::Hold));
    rig.set_source_position(SourceId::MAIN, Some([2.0, -1.0, 0.0])).unwrap();
    let output = rig.game((SourceId::MAIN, &sine(1e3, 110_000)), (60, 256), |engine, seconds| {
        let size = Vec3::new(13.0 + 4.0 * seconds, 9.0 - 2.0 * seconds, 5.0);
        engine.place_room(RoomId::MAIN, &boxed(Vec3::ZERO, Vec3::X, size, Boundary::Hold)).unwrap();
    });
    assert!(artefacts_db(&output, 1e3, 100.0) < -60.0);
}
