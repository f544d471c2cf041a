//! The room that the refined analysis fits.

use glam::{Mat3, Vec3, vec3};
use roomwalk::acoustics::energy;
use roomwalk::analysis::{RoomModel, Wall};
use roomwalk::simulation::Shoebox;

use crate::support::*;

fn assert_walls(model: &RoomModel, truth: &[Wall], turn: Mat3, metres: f32) {
    assert_eq!(model.walls.len(), truth.len(), "{:?} for {truth:?}", model.walls);
    for wall in truth {
        let is_same = |found: &Wall| {
            found.normal.distance(turn * wall.normal) < metres
                && (found.distance - wall.distance).abs() < metres
        };
        assert!(model.walls.iter().any(is_same), "{wall:?} is not among {:?}", model.walls);
    }
}

#[test]
fn all_six_walls_are_found_however_the_microphone_is_turned() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..12 {
        let room = random_room(&mut random);
        let (response, turn) = turned(room.arir(), &mut random);
        assert_walls(&refined(response), &room.walls(), turn, 0.05);
    }
}

#[test]
fn walls_whose_reflections_arrive_together_are_told_apart() {
    let size = vec3(11.0, 7.0, 3.2);
    for (y, z) in [(3.5, 1.3), (2.4, 1.6)] {
        let room = Shoebox { size, source: vec3(8.0, y, z), microphone: vec3(4.2, y, z), ..hall() };
        assert_walls(&refined(room.arir()), &room.walls(), Mat3::IDENTITY, 0.05);
    }
}

#[test]
fn walls_are_found_through_scattered_sound_and_an_imperfect_microphone() {
    let mut response = hall().arir();
    add_reverberation(&mut response, 0.008, 3);
    // Capsules that are not coincident delay the channels against each other.
    response.channels[3].rotate_right(1);
    assert_walls(&refined(response), &hall().walls(), Mat3::IDENTITY, 0.15);
}

#[test]
fn fans_roofs_and_polygons_are_found_through_scattered_sound_and_an_imperfect_microphone() {
    let wall = |x, y, z, distance| Wall { normal: vec3(x, y, z).normalize(), distance };
    let (floor, ceiling) = (wall(0.0, 0.0, 1.0, 1.4), wall(0.0, 0.0, -1.0, 2.9));
    let [back, front] = [wall(1.0, 0.0, 0.0, 3.1), wall(-1.0, 0.0, 0.0, 7.3)];
    let fan =
        vec![floor, ceiling, back, front, wall(0.3, 1.0, 0.0, 2.6), wall(0.22, -1.0, 0.0, 4.4)];
    let mut barn = vec![floor, back, front, wall(0.0, 1.0, 0.0, 3.4), wall(0.0, -1.0, 0.0, 4.9)];
    barn.extend([wall(0.0, 0.5, -1.0, 3.3), wall(0.0, -0.5, -1.0, 4.0)]);
    let sides = [(0.2f32, 3.0), (1.5, 4.1), (2.7, 6.3), (3.9, 5.2), (5.1, 3.6)];
    let mut pentagon = vec![floor, ceiling];
    pentagon.extend(sides.map(|(angle, distance)| wall(angle.cos(), angle.sin(), 0.0, distance)));
    let mut random = fastrand::Rng::with_seed(3);
    for walls in [fan, barn, pentagon] {
        let mut response = clicks(&images_in(&walls, vec3(3.2, 0.9, 0.2)));
        add_reverberation(&mut response, 0.004, 5);
        let (mut response, turn) = turned(response, &mut random);
        response.channels[3].rotate_right(1);
        assert_walls(&refined(response), &walls, turn, 0.12);
    }
}

#[test]
fn a_room_that_is_askew_to_the_microphone_is_reported_so() {
    let turn = Mat3::from_rotation_z(0.14);
    let askew = |wall: &Wall| Wall { normal: turn * wall.normal, ..*wall };
    let walls: Vec<_> = hall().walls().iter().map(askew).collect();
    let mut response = clicks(&images_in(&walls, turn * hall().source_position()));
    add_reverberation(&mut response, 0.004, 3);
    response.channels[3].rotate_right(1);
    assert_walls(&refined(response), &walls, Mat3::IDENTITY, 0.07);
}

#[test]
fn diffuse_sound_makes_no_walls_and_is_hardly_moved() {
    for seed in 0..12 {
        let mut response = clicks(&[(vec3(3.0, 1.0, 0.2), 1.0)]);
        add_reverberation(&mut response, 0.05, seed);
        response.channels[3].rotate_right(seed as usize % 2);
        let model = refined(response);
        assert_eq!(model.walls, [], "seed {seed}");
        let gains: f32 = model.events.iter().map(|event| event.pulse_gain.powi(2)).sum();
        let moved = f64::from(gains) * energy(&model.pulse.samples);
        assert!(moved < 0.002 * energy(&model.response.channels[0]), "seed {seed}");
    }
}

#[test]
fn in_the_open_there_is_the_ground_alone() {
    let (source, image) = (vec3(4.0, 1.0, 0.0), vec3(4.0, 1.0, -3.0));
    let model = refined(clicks(&[(source, 1.0), (image, 0.7)]));
    assert_walls(&model, &[Wall { normal: Vec3::Z, distance: 1.5 }], Mat3::IDENTITY, 0.03);
    assert_eq!(model.events.len(), 2);
}

#[test]
fn a_slanted_surface_is_no_wall_but_its_reflection_moves() {
    let (source, image) = (vec3(3.0, 0.0, 0.0), vec3(-2.0, 4.0, 5.0));
    let model = refined(clicks(&[(source, 1.0), (image, 0.4)]));
    assert_eq!((model.walls.len(), model.events.len()), (0, 2));
    let (event, normal) = (&model.events[1], (source - image).normalize());
    assert!(event.position.distance(image) < 0.05);
    assert!((event.mirror * normal).distance(-normal) < 0.02);
}

#[test]
fn every_event_moves_as_its_image_source_does() {
    let (room, shift) = (hall(), vec3(-0.9, 0.6, 0.3));
    let model = refined(room.arir());
    assert_eq!(model.events.len(), 64);
    // Folding an image back into the box, wall by wall, must give the source.
    let folded = |image: Vec3| {
        let place = (image + room.microphone).rem_euclid(2.0 * room.size);
        place.min(2.0 * room.size - place)
    };
    for event in &model.events {
        let moved = folded(event.position + event.mirror * shift);
        assert!(moved.distance(room.source + shift) < 0.15, "{}", event.position);
    }
}
