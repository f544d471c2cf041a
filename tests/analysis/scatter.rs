//! Scattered sound on a walk, against rays through the same rough room.

use std::ops::Range;

use glam::{Vec3, vec3};
use roomwalk::acoustics::{decibels, energy, loudness_band};
use roomwalk::analysis::{AnalysisOptions, RoomModel, analyze, residual};
use roomwalk::response::{self, Arir};
use roomwalk::*;

use crate::measures::*;
use crate::rough::RoughBox;
use crate::support::*;

/// Its walls mirror nothing, so all that follows the direct sound is scattered.
const STUDIO: RoughBox = RoughBox { size: vec3(15.0, 12.0, 4.0), absorption: 0.3, scattering: 1.0 };
const MICROPHONE: Vec3 = vec3(6.0, 6.0, 1.5);
const LOUDSPEAKER: Vec3 = vec3(10.0, 6.5, 1.6);
const CORRIDOR: RoughBox =
    RoughBox { size: vec3(30.0, 2.6, 3.0), absorption: 0.2, scattering: 0.45 };

fn measured(room: RoughBox, microphone: Vec3, loudspeaker: Vec3) -> RoomModel {
    let response = room.response(microphone, loudspeaker);
    analysed(response, Method::Refined, Some(microphone.distance(loudspeaker)))
}

fn studio(order: usize) -> Player {
    Player::new(measured(STUDIO, MICROPHONE, LOUDSPEAKER), order)
}

/// One channel in the middle of the spectrum, between two times after the direct sound.
fn stretch(response: &Arir, channel: usize, ms: Range<usize>) -> Vec<f32> {
    let band = loudness_band(&response.channels[channel], RATE);
    let [start, end] = [ms.start, ms.end].map(|ms| band.len().min(response.direct_frame + 48 * ms));
    band[start..end].to_vec()
}

fn level_db(response: &Arir, ms: Range<usize>) -> f64 {
    decibels(energy(&stretch(response, 0, ms)))
}

/// The horizontal intensity between two times, against the energy.
fn flow(response: &Arir, ms: Range<usize>) -> Vec3 {
    let [w, y, x] = [0, 1, 3].map(|channel| stretch(response, channel, ms.clone()));
    let along = |axis: &[f32]| w.iter().zip(axis).map(|(w, it)| w * it).sum::<f32>();
    vec3(along(&x), along(&y), 0.0) / energy(&w) as f32
}

#[test]
fn the_first_scattered_sound_comes_from_the_side_of_each_source() {
    for order in [1, 3] {
        let mut player = studio(order).limited_to(0.05);
        for turn in 1..6 {
            let offset = (LOUDSPEAKER - MICROPHONE).rotate_z(turn as f32 * 60f32.to_radians());
            player.place_source(offset);
            let (heard, truth) = (
                flow(&player.heard_at(Vec3::ZERO), 3..8),
                flow(&STUDIO.response(MICROPHONE, MICROPHONE + offset), 3..8),
            );
            println!("turn {turn}: flow {heard:.2}, in truth {truth:.2}");
            assert!(heard.angle_between(offset).to_degrees() < 25.0);
            assert!((0.4..1.3).contains(&(heard.dot(truth) / truth.length_squared())));
        }
    }
}

#[test]
fn a_source_overhead_draws_the_diffuse_field_to_no_side() {
    let flow_with = |turn: usize| {
        let offset = (LOUDSPEAKER - MICROPHONE).rotate_z(turn as f32);
        let mut model = measured(STUDIO, MICROPHONE, MICROPHONE + offset);
        model.walls.clear();
        let mut player = Player::new(model, 1).limited_to(0.06);
        player.engine.set_gains(0.0, 0.0, 1.0).unwrap();
        player.place_source(Vec3::Z * offset.length());
        flow(&player.heard_at(Vec3::ZERO), 0..50).length()
    };
    let mean = (0..6).map(flow_with).sum::<f32>() / 6.0;
    println!("a flow of {mean:.3}");
    assert!(mean < 0.035);
}

#[test]
fn early_and_late_sound_each_follow_the_distance() {
    let mut player = studio(1);
    let at_microphone = player.heard_at(Vec3::ZERO);
    for ms in [3..13, 13..50, 50..400] {
        let (mut errors, mut unmoved) = (Vec::new(), Vec::new());
        for place in
            [vec3(9.0, 5.6, 1.5), vec3(10.5, 8.5, 1.5), vec3(3.5, 4.0, 1.5), vec3(2.0, 9.0, 1.5)]
        {
            let truth = level_db(&STUDIO.response(place, LOUDSPEAKER), ms.clone());
            errors.push(level_db(&player.heard_at(place - MICROPHONE), ms.clone()) - truth);
            unmoved.push(level_db(&at_microphone, ms.clone()) - truth);
        }
        println!("{ms:?} ms: off by {errors:.1?} dB, and unmoved by {unmoved:.1?}");
        let (error, unmoved) = (worst(errors), worst(unmoved));
        assert!(error < (0.6 * unmoved).max(1.0));
    }
}

#[test]
fn the_reverberation_falls_along_a_corridor_whether_its_walls_are_found_given_or_unknown() {
    let (microphone, loudspeaker) = (vec3(8.0, 1.0, 1.4), vec3(4.5, 1.7, 1.7));
    for walls in ["found", "given", "unknown"] {
        let mut model = measured(CORRIDOR, microphone, loudspeaker);
        if walls == "unknown" {
            model.walls.clear();
        }
        let mut player = Player::new(model, 1);
        if walls == "given" {
            let walls = WallBox::new(CORRIDOR.size / 2.0 - microphone, CORRIDOR.size);
            let placement = Placement::new().wall_box(walls).reflects(true);
            player.engine.place_room(RoomId::MAIN, &placement).unwrap();
        }
        for x in [2.5, 12.0, 17.0, 24.0] {
            let place = microphone.with_x(x);
            let (heard, truth) =
                (player.heard_at(place - microphone), CORRIDOR.response(place, loudspeaker));
            let error = level_db(&heard, 3..400) - level_db(&truth, 3..400);
            let fall = level_db(&truth, 3..400) - level_db(&player.heard_at(Vec3::ZERO), 3..400);
            println!("{walls}, at {x} m: {fall:.1} dB in truth, off by {error:.1}");
            assert!(error.abs() < (0.25 * fall.abs()).max(1.5));
        }
    }
}

#[test]
fn the_residual_keeps_its_colour_while_it_turns_diffuse() {
    for rate in [16_000, 44_100, 192_000] {
        let room = roomwalk::simulation::Shoebox { sample_rate: rate, seconds: 0.2, ..hall() };
        let options = AnalysisOptions { max_events: Some(1), ..AnalysisOptions::default() };
        let mut model = analyze(room.arir(), &options).unwrap();
        model.walls.clear();
        let source = model.events[0].position;
        let mut player = Player::new(model, 2).limited_to(0.06);
        player.engine.set_gains(0.0, 0.0, 1.0).unwrap();
        let start = player.heard_at(Vec3::ZERO);
        for metres in [0.3, 1.0, 1.15, 1.25, 1.35, 1.5, 2.0, 5.0] {
            let heard = player.heard_at(source - source.rotate_z(metres / source.length()));
            let differences = octave_differences_db(&heard, &start);
            assert!(worst(differences.clone()) < 1.5, "{rate} Hz, {metres} m: {differences:.1?}");
        }
    }
}

#[test]
fn the_tail_stays_the_measured_one_and_so_does_all_of_an_ordinary_response() {
    let ordinary = response::from_decay(Decay::new(0.4)).unwrap();
    for (model, from_ms) in
        [(measured(STUDIO, MICROPHONE, LOUDSPEAKER), 53), (refined(ordinary), 2)]
    {
        let start = model.response.direct_frame + 48 * from_ms;
        let measured = residual(&model, 1, 0).swap_remove(0).split_off(start);
        let mut player = Player::new(model, 1);
        player.engine.set_gains(0.0, 0.0, 1.0).unwrap();
        player.place_source(vec3(-3.0, 2.0, 0.0));
        let heard = player.heard_at(vec3(1.0, -2.0, 0.0)).channels.swap_remove(0).split_off(start);
        let gain = (energy(&heard) / energy(&measured)).sqrt() as f32;
        let scaled = measured.iter().map(|sample| sample * gain).collect();
        assert!((0.7..1.4).contains(&gain) && error_db(&[heard], &[scaled]) < -80.0);
    }
}

#[test]
fn two_rooms_have_nothing_in_common_even_if_their_files_are_cut_alike() {
    let [one, other] = [LOUDSPEAKER, vec3(3.0, 8.0, 1.2)].map(|loudspeaker| {
        let mut response = with_lead_in(STUDIO.response(MICROPHONE, loudspeaker), 100);
        response.channels.iter_mut().for_each(|channel| channel.truncate(20_000));
        let distance = Some(MICROPHONE.distance(loudspeaker));
        let mut player = Player::new(analysed(response, Method::Refined, distance), 1);
        stretch(&player.heard_at(vec3(1.0, -4.0, 0.0)), 0, 10..45)
    });
    let shared: f32 = one.iter().zip(&other).map(|(a, b)| a * b).sum();
    assert!(f64::from(shared).abs() < 0.25 * (energy(&one) * energy(&other)).sqrt());
}
