//! Sources that have a radius.

use glam::{Vec3, vec3};
use roomwalk::acoustics::{energy, octave_band};
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

#[test]
fn a_sphere_is_as_wide_as_it_looks_and_surrounds_a_listener_inside_it() {
    let (mut rig, way) = (Rig::playing(&first_order(), &HALL), vec3(0.6, -0.8, 0.0));
    rig.set_source_radius(MAIN, 2.0).unwrap();
    for (metres, degrees) in [
        (60.0, 0.0),
        (8.0, 14.48),
        (2.31, 60.0),
        (2.0, 90.0),
        (1.5, 135.0),
        (0.9, 180f32),
        (0.0, 180.0),
    ] {
        let [_, direct] = rig.parts_at(way * metres);
        let with_pressure = |channel: usize| -> f32 {
            direct[0].iter().zip(&direct[channel]).map(|(w, x)| w * x).sum()
        };
        // The mean of all directions within a cone, against the power of all.
        let power: f64 = direct.iter().map(|channel| energy(channel)).sum::<f64>() / 2.0;
        let mean = Vec3::from([3, 1, 2].map(with_pressure)) / power as f32;
        assert!(
            mean.distance(way * (1.0 + degrees.to_radians().cos()) / 2.0) < 0.03,
            "{metres} m: {mean}"
        );
        if degrees == 180.0 {
            (1..4)
                .for_each(|channel| assert_near(energy(&direct[channel]) / power, 1.0 / 3.0, 0.02));
        }
    }
}

#[test]
fn its_power_is_that_of_a_point_and_stays_the_same_inside_it() {
    let mut worst = 0f64;
    for kind in
        [OutputKind::Ambix, OutputKind::Stereo, OutputKind::Surround714, OutputKind::Binaural]
    {
        let mut settings = Settings::default();
        settings.output.kind = kind;
        let mut rig = Rig::playing(&settings, &HALL);
        let level = |rig: &mut Rig, place: Vec3| {
            let bands = |channel: &Vec<f32>| {
                [250.0, 500.0, 1e3, 2e3].map(|hz| octave_band(channel, hz, 48_000))
            };
            level_db(&rig.parts_at(place)[1].iter().flat_map(bands).collect::<Vec<_>>())
        };
        let way = vec3(0.8, 0.6, 0.0);
        let point = level(&mut rig, way * 3.0);
        rig.set_source_radius(MAIN, 3.0).unwrap();
        for metres in [0.0, 1.0, 2.2, 3.0, 4.0, 12f32] {
            let error = level(&mut rig, way * metres) - point - db(3.0 / metres.max(3.0));
            println!("{kind:?} at {metres} m: {error:.2} dB");
            worst = worst.max(error.abs());
        }
    }
    assert!(worst < 1.0, "{worst}");
}

#[test]
fn inside_it_the_ears_have_as_little_in_common_as_in_a_diffuse_field() {
    let mut rig = Rig::playing(&Settings::default(), &HALL);
    let [point, sphere] = [0.0, 4.0].map(|radius| {
        rig.set_source_radius(MAIN, radius).unwrap();
        let [_, ears] = rig.parts_at(Vec3::X);
        let [left, right] = [0, 1].map(|ear| octave_band(&ears[ear], 2e3, 48_000));
        best_lag(&left, &right, 40).1
    });
    println!("interaural correlation at 2 kHz: {point:.2} and {sphere:.2}");
    assert!(point > 0.95 && sphere < 0.5);
}

#[test]
fn when_too_many_are_wide_the_rest_keep_their_place_and_level_as_points() {
    const SOURCES: usize = 70;
    let (input, way) = (noise(1, 24_000), vec3(0.6, -0.8, 0.0));
    let mut rig = Rig::empty(&first_order());
    let ids: Vec<_> = (0..SOURCES).map(|_| add_at(&rig, (way * 1.5).into())).collect();
    ids.iter().for_each(|&id| rig.set_source_radius(id, 3.0).unwrap());
    rig.set_source_group(ids[SOURCES - 1], 1).unwrap();
    let mut last_of = |sounding: &[SourceId]| {
        let inputs: Vec<_> = sounding.iter().map(|&id| (id, &input[..])).collect();
        let [_, last] = rig.play_groups::<2>(&inputs, |_, _| 256);
        rig.run(&[0.0; 48_000]);
        last
    };
    let crowded = last_of(&ids);
    assert!(degrees_between(arrival(&crowded), way) < 1.0);
    // Once the others have fallen silent it surrounds the listener again, at the same power.
    let alone = last_of(&ids[SOURCES - 1..]);
    assert_near(level_db(&crowded), level_db(&alone), 0.5);
    assert!(energy(&crowded[2]) < 1e-6 && energy(&alone[2]) > 0.2 * energy(&alone[0]));
}
