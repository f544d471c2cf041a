//! Where the source's distance comes from.

use glam::{Vec3, vec3};
use roomwalk::analysis::RoomModel;
use roomwalk::response::Arir;
use roomwalk::{DistanceBasis, Method};

use crate::support::*;

fn assert_distance(model: &RoomModel, basis: DistanceBasis, metres: f32, tolerance: f32) {
    let found = model.events[0].position.length();
    assert_eq!(model.distance_basis, basis, "{}", model.distance_reason);
    assert!((found / metres - 1.0).abs() < tolerance, "{found} m for {metres} m");
    let warnings = &model.response.warnings;
    let warns = warnings.iter().any(|warning| warning.contains("set the source distance"));
    assert_eq!(warns, basis == DistanceBasis::Estimated, "{warnings:?}");
}

#[test]
fn a_given_distance_wins_over_a_stated_one_and_that_over_the_time_of_flight() {
    for method in METHODS {
        let stating = |stated_source| Arir { stated_source, ..hall().arir() };
        let (stated, true_metres) = (Some(vec3(3.0, 4.0, 0.0)), hall().source_position().length());
        let given = analysed(stating(stated), method, Some(2.5));
        assert_distance(&given, DistanceBasis::Given, 2.5, 1e-3);
        assert_distance(&analysed(stating(stated), method, None), DistanceBasis::Stated, 5.0, 1e-3);
        // Files whose writer knew no position put the source on the microphone.
        for unstated in [None, Some(Vec3::ZERO)] {
            let model = analysed(stating(unstated), method, None);
            assert_distance(&model, DistanceBasis::TimeOfFlight, true_metres, 2e-3);
        }
    }
}

#[test]
fn a_trimmed_or_delayed_file_gets_its_distance_from_the_room() {
    let mut random = fastrand::Rng::with_seed(2);
    for (trial, lead_in_ms) in [0, 1, 3, 25, 40, 100, 0, 250].into_iter().enumerate() {
        let room = random_room(&mut random);
        let response = with_lead_in(turned(room.arir(), &mut random).0, 48 * lead_in_ms);
        let model = analysed(response, METHODS[trial % 2], None);
        assert_distance(&model, DistanceBasis::Estimated, room.source_position().length(), 0.03);
    }
}

#[test]
fn a_small_latency_is_taken_off_the_time_of_flight() {
    let response = hall().arir();
    let late = with_lead_in(response.clone(), response.direct_frame + 72);
    assert_distance(
        &refined(late),
        DistanceBasis::TimeOfFlight,
        hall().source_position().length(),
        0.01,
    );
}

#[test]
fn the_floor_reflection_alone_gives_an_estimate() {
    let (source, image) = (vec3(3.0, 0.5, -0.2), vec3(3.0, 0.5, -3.2));
    let model = refined(with_lead_in(clicks(&[(source, 1.0), (image, 0.6)]), 10));
    assert_distance(&model, DistanceBasis::Estimated, source.length(), 0.05);
}

#[test]
fn with_nothing_against_it_the_time_of_flight_holds() {
    for metres in [1.0, 4.0, 12.0, 25.0] {
        let model = analysed(clicks(&[(Vec3::Y * metres, 1.0)]), Method::Refined, None);
        assert_distance(&model, DistanceBasis::TimeOfFlight, metres, 0.01);
    }
}

#[test]
fn latency_is_not_taken_for_distance_in_a_dead_room_with_no_clear_reflection() {
    for (lead_in_ms, noise) in [(25, 0.0), (40, 0.0), (25, 2e-3)] {
        let mut response = with_lead_in(clicks(&[(Vec3::X * 1.6, 1.0)]), 48 * lead_in_ms);
        // The direct sound is 10 dB above a reverberation of 0.6 s.
        add_reverberation(&mut response, 7e-3, 1);
        let mut random = fastrand::Rng::with_seed(1);
        let samples = response.channels.iter_mut().flatten();
        samples.for_each(|sample| *sample += noise * 12f32.sqrt() * (random.f32() - 0.5));
        assert_distance(&refined(response), DistanceBasis::Estimated, 1.6, 0.5);
    }
}
