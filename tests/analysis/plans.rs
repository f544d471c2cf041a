//! Rooms that are no boxes, with as much scattered sound as furnished ones have.

use glam::{Vec2, Vec3, vec3};
use roomwalk::DistanceBasis;
use roomwalk::analysis::{RoomModel, Wall};
use roomwalk::response::Arir;

use crate::support::*;

const ROOMS: usize = 16;
/// The level at which the reverberation starts.
const USUAL: f32 = 0.008;

/// A fan, wider at one end, turned at random. Returns its walls, its source and its response.
fn fan(random: &mut fastrand::Rng, reverberation: f32) -> (Vec<Wall>, Vec3, Arir) {
    let mut between = |low: f32, high: f32| low + (high - low) * random.f32();
    let (turn, splay) = (between(-3.1, 3.1), between(0.15, 0.35));
    let source =
        (Vec2::from_angle(between(-3.1, 3.1)) * between(2.5, 5.0)).extend(between(-0.3, 0.3));
    let normals = [Vec3::X, Vec3::NEG_X, vec3(splay, 1.0, 0.0), vec3(splay, -1.0, 0.0)];
    let mut walls = Vec::from(normals.map(|normal| {
        let normal = normal.normalize().rotate_z(turn);
        Wall { normal, distance: (-normal.dot(source)).max(0.0) + between(1.2, 4.5) }
    }));
    walls.push(Wall { normal: Vec3::Z, distance: between(1.2, 1.7) });
    walls.push(Wall { normal: Vec3::NEG_Z, distance: between(2.0, 4.0) });
    let response = measured(&walls, source, reverberation, random);
    (walls, source, response)
}

/// A corridor whose microphone and loudspeaker stand along one side, so that its reflection follows
/// the direct sound within a millisecond.
fn corridor(random: &mut fastrand::Rng) -> (Vec<Wall>, RoomModel) {
    let mut between = |low: f32, high: f32| low + (high - low) * random.f32();
    let (turn, source) = (between(-3.1, 3.1), vec3(between(5.0, 6.5), 0.1, 0.2));
    let sides = [(Vec3::Y, 0.7), (Vec3::NEG_Y, 1.9), (Vec3::Z, 1.2), (Vec3::NEG_Z, 1.6)];
    let walls = Vec::from(sides.map(|(normal, metres)| Wall {
        normal: normal.rotate_z(turn),
        distance: metres * between(1.0, 1.15),
    }));
    let model = refined(measured(&walls, source.rotate_z(turn), USUAL, random));
    (walls, model)
}

fn measured(walls: &[Wall], source: Vec3, reverberation: f32, random: &mut fastrand::Rng) -> Arir {
    let mut images = images_in(walls, source);
    images.iter_mut().for_each(|(place, gain)| *gain /= place.length());
    // A real microphone hears each reflection some degrees off.
    images[1..]
        .iter_mut()
        .for_each(|(place, _)| *place = place.rotate_z(0.5 * random.f32() - 0.25));
    let mut response = clicks(&images);
    add_reverberation(&mut response, reverberation, random.u64(..));
    // Capsules that are not coincident delay the channels against each other.
    response.channels[3].rotate_right(1);
    response
}

fn true_walls(model: &RoomModel, walls: &[Wall]) -> usize {
    let is_true = |own: &&Wall| {
        walls.iter().any(|it| {
            it.normal.angle_between(own.normal) < 0.1 && (it.distance - own.distance).abs() < 0.25
        })
    };
    model.walls.iter().filter(is_true).count()
}

#[test]
fn a_reflection_on_the_heels_of_the_direct_sound_does_not_hide_the_walls() {
    let (mut random, mut found) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..ROOMS {
        let (walls, model) = corridor(&mut random);
        found += true_walls(&model, &walls);
    }
    println!("{found} true walls of {}", 4 * ROOMS);
    assert!(10 * found >= 9 * 4 * ROOMS);
}

#[test]
fn their_walls_are_found_at_their_true_headings_and_their_sources_at_the_time_of_flight() {
    let (mut random, mut found, mut reported) = (fastrand::Rng::with_seed(11), 0, 0);
    let mut worst_metres = 0f32;
    for _ in 0..ROOMS {
        let (walls, source, response) = fan(&mut random, USUAL);
        let model = refined(response);
        found += true_walls(&model, &walls);
        reported += model.walls.len();
        assert_eq!(model.distance_basis, DistanceBasis::TimeOfFlight, "{}", model.distance_reason);
        worst_metres =
            worst_metres.max((model.events[0].position.length() - source.length()).abs());
    }
    println!("{found} true walls of {reported} reported, distance off by {worst_metres:.2} m");
    assert!(10 * found >= 9 * reported.max(6 * ROOMS) && worst_metres < 0.1);
}

#[test]
fn images_that_are_too_faint_for_peaks_still_confirm_their_walls() {
    let (mut random, mut found, mut reported) = (fastrand::Rng::with_seed(12), 0, 0);
    for _ in 0..ROOMS {
        let (walls, _, response) = fan(&mut random, 2.5 * USUAL);
        let model = refined(response);
        found += true_walls(&model, &walls);
        reported += model.walls.len();
    }
    println!("{found} true walls of {reported} reported");
    assert!(10 * found >= 9 * reported && 4 * found >= 3 * 6 * ROOMS);
}

#[test]
fn a_room_that_is_no_box_shows_the_latency_of_its_measurement() {
    let (mut random, mut corrected) = (fastrand::Rng::with_seed(13), 0);
    for _ in 0..ROOMS {
        let (_, source, mut response) = fan(&mut random, USUAL);
        // 0.41 m of path.
        response.channels.iter_mut().for_each(|channel| channel.rotate_right(58));
        response.direct_frame += 58;
        let model = refined(response);
        let error = model.events[0].position.length() - source.length();
        assert!((-0.15..0.45).contains(&error), "{error} m: {}", model.distance_reason);
        corrected += usize::from(error < 0.15 && model.distance_reason.contains("latency"));
    }
    println!("{corrected} of {ROOMS} corrected");
    assert!(4 * corrected >= 3 * ROOMS);
}

#[test]
fn reflections_that_no_room_explains_make_few_walls() {
    let (mut random, mut reported) = (fastrand::Rng::with_seed(14), 0);
    for _ in 0..ROOMS {
        // As in a hall, they crowd the horizon in front. None is strong enough to be a wall by itself.
        let mut images = vec![(vec3(9.0, 0.0, 0.3), 1.0 / 9.0)];
        images.extend((0..120).map(|_| {
            let way = Vec2::from_angle(3.0 * random.f32() - 1.5).extend(0.4 * random.f32() - 0.2);
            let path = 9.5 + 30.0 * random.f32();
            (way.normalize() * path, (0.1 + 0.2 * random.f32().powi(2)) / path)
        }));
        let mut response = clicks(&images);
        add_reverberation(&mut response, USUAL / 2.0, random.u64(..));
        response.channels[3].rotate_right(1);
        reported += refined(response).walls.len();
    }
    println!("{reported} walls in {ROOMS} rooms");
    assert!(reported <= ROOMS);
}
