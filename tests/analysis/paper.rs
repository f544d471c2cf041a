//! The paper's method, and the places where following its print goes wrong. The tetrahedron's turn
//! and the beams' weights are tested beside their code, and the time shift with the renderer.

use glam::{Vec3, vec3};
use roomwalk::ambisonics::sphere_points;
use roomwalk::analysis::{AnalysisOptions, analyze, uncorrected_residual};
use roomwalk::response::{self, ReadOptions};
use roomwalk::{Format, Method};

use crate::measures::worst;
use crate::support::*;

#[test]
fn events_are_placed_in_every_octant_and_leave_nothing_behind() {
    for direction in sphere_points(16) {
        let (source, image) = (3.0 * direction, 6.0 * direction.any_orthonormal_vector());
        let model = analysed(clicks(&[(source, 1.0), (image, 0.5)]), Method::Paper, Some(3.0));
        assert_eq!(model.events.len(), 2);
        assert!(model.events[0].position.distance(source) < 0.02);
        assert!(model.events[1].position.distance(image) < 0.05);
        assert!((model.events[1].level_db + 6.0).abs() < 1.0);
        let residual = uncorrected_residual(&model, 1, usize::MAX);
        assert!(worst(residual.concat().into_iter().map(f64::from)) < 1e-3);
    }
}

#[test]
fn the_direct_sound_is_cut_out_whole_and_a_reflection_leaves_no_gap() {
    let mut response = clicks(&[(vec3(3.0, 0.0, 0.0), 1.0), (vec3(0.0, 9.0, 0.0), 0.8)]);
    add_reverberation(&mut response, 0.01, 0);
    let direct = response.direct_frame;
    response.channels[2][direct + 5] += 0.2;
    let model = analysed(response, Method::Paper, None);
    let residual = uncorrected_residual(&model, 1, usize::MAX);
    let level = |channels: &[Vec<f32>], centre: usize| {
        let near = channels.iter().flat_map(|channel| &channel[centre - 10..centre + 20]);
        near.map(|sample| sample * sample).sum::<f32>()
    };
    assert!(level(&residual, direct) < 1e-9);
    let reflection =
        model.events.iter().find(|event| event.position.y > 8.9).unwrap().frame as usize;
    let share =
        level(&residual, reflection + 40) / level(&model.response.channels, reflection + 40);
    assert!((0.5..1.0).contains(&share), "{share}");
}

#[test]
fn positions_do_not_depend_on_the_lead_in() {
    let positions = |frames| {
        let model = analysed(with_lead_in(hall().arir(), frames), Method::Paper, Some(4.13));
        model.events.iter().map(|event| event.position).collect::<Vec<_>>()
    };
    assert_eq!(positions(30), positions(4800));
}

#[test]
fn the_direct_sound_is_the_first_peak_and_not_the_greatest() {
    let (source, image) = (vec3(0.0, 3.0, 0.0), vec3(-5.0, 0.0, 0.0));
    let mut measured = clicks(&[(source, 0.6), (image, 1.0)]);
    add_reverberation(&mut measured, 0.005, 0);
    let options = ReadOptions { format: Format::Ambix, ..ReadOptions::default() };
    let response = response::from_samples(measured.channels, RATE, &options).unwrap();
    for method in METHODS {
        let model = analysed(response.clone(), method, None);
        assert!(model.events[0].position.distance(source) < 0.05);
        let is_louder = |at: Vec3, level_db: f32| at.distance(image) < 0.1 && level_db > 3.0;
        assert!(model.events.iter().any(|event| is_louder(event.position, event.level_db)));
    }
}

#[test]
fn the_bisector_of_a_second_order_image_is_no_wall_but_cuts_nothing_from_the_room() {
    let source = vec3(3.0, 0.5, 0.0);
    let images = [vec3(3.0, 0.5, -3.0), vec3(3.0, 5.5, 0.0), vec3(3.0, 5.5, -3.0)];
    let response =
        clicks(&[source, images[0], images[1], images[2]].map(|p| (p, 1.0 / p.length())));
    let walls = analysed(response.clone(), Method::Paper, None).walls;
    let corner = vec3(0.0, 3.0, -1.5);
    assert_eq!(walls.len(), 3);
    assert!(walls.iter().all(|wall| (wall.normal.dot(corner) + wall.distance).abs() < 0.03));
    assert!(walls[0].normal.distance(Vec3::Z) < 0.01 && walls[1].normal.distance(-Vec3::Y) < 0.01);
    assert_eq!(refined(response).walls.len(), 2);
}

#[test]
fn the_number_of_events_is_as_asked() {
    for (method, count) in METHODS.into_iter().flat_map(|m| [1, 2, 30].map(|count| (m, count))) {
        let options = AnalysisOptions { method, source_distance: None, max_events: Some(count) };
        let events = analyze(hall().arir(), &options).unwrap().events;
        assert_eq!(events.len(), count);
        assert!(events.is_sorted_by_key(|event| event.frame));
    }
}
