//! Rooms that are no boxes, with as much scattered sound as furnished ones have.

use glam::{Vec2, Vec3, vec3};
use roomwalk::DistanceBasis;
use roomwalk::analysis::{RoomModel, Wall};

use crate::support::*;

const ROOMS: usize = 16;

/// A fan, wider at one end, turned at random. Returns its walls, its source and its analysis.
fn fan(random: &mut fastrand::Rng) -> (Vec<Wall>, Vec3, RoomModel) {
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
    let mut images = images_in(&walls, source);
    images.iter_mut().for_each(|(place, gain)| *gain /= place.length());
    // A real microphone hears each reflection some degrees off.
    images[1..].iter_mut().for_each(|(place, _)| *place = place.rotate_z(between(-0.25, 0.25)));
    let mut response = clicks(&images);
    add_reverberation(&mut response, 0.008, random.u64(..));
    // Capsules that are not coincident delay the channels against each other.
    response.channels[3].rotate_right(1);
    (walls, source, refined(response))
}

#[test]
fn their_walls_are_found_at_their_true_headings_and_their_sources_at_the_time_of_flight() {
    let (mut random, mut found, mut reported) = (fastrand::Rng::with_seed(11), 0, 0);
    let mut worst_metres = 0f32;
    for _ in 0..ROOMS {
        let (walls, source, model) = fan(&mut random);
        let is_true = |own: &&Wall| {
            walls.iter().any(|it| {
                it.normal.angle_between(own.normal) < 0.1
                    && (it.distance - own.distance).abs() < 0.25
            })
        };
        found += model.walls.iter().filter(is_true).count();
        reported += model.walls.len();
        assert_eq!(model.distance_basis, DistanceBasis::TimeOfFlight, "{}", model.distance_reason);
        worst_metres =
            worst_metres.max((model.events[0].position.length() - source.length()).abs());
    }
    println!("{found} true walls of {reported} reported, distance off by {worst_metres:.2} m");
    assert!(10 * found >= 9 * reported.max(6 * ROOMS) && worst_metres < 0.1);
}
