//! The absorption of air, and the near field of the head.

use glam::{Vec3, vec3};
use realfft::num_complex::Complex64;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

/// ISO 9613-1 at 20 °C, 50% humidity and sea level.
fn iso_db_per_metre(hz: f64) -> f64 {
    let (kelvin, square) = (293.15f64, hz * hz);
    let vapour = 50.0 * 10f64.powf(-6.8346 * (273.16 / kelvin).powf(1.261) + 4.6151);
    let oxygen = 24.0 + 4.04e4 * vapour * (0.02 + vapour) / (0.391 + vapour);
    let nitrogen = 9.0 + 280.0 * vapour;
    let relaxations = 0.01275 * (-2239.1 / kelvin).exp() / (oxygen + square / oxygen)
        + 0.1068 * (-3352.0 / kelvin).exp() / (nitrogen + square / nitrogen);
    8.686 * square * (1.84e-11 + relaxations)
}

#[test]
fn air_takes_the_treble_of_the_direct_sound_and_the_room_by_the_standard() {
    assert_near(1e3 * iso_db_per_metre(1e3), 4.66, 0.02);
    let (mut rig, mut worst) = (Rig::playing(&first_order(), &HALL), 0f64);
    for (metres, amount) in [(5.0, 1.0), (30.0, 1.0), (100.0, 1.0), (10.0, 30.0), (1000.0, 1.0)] {
        let [clear, hazy] = [0.0, amount].map(|amount| {
            rig.set_source_air_absorption(MAIN, amount).unwrap();
            rig.parts_at(Vec3::X * metres)
        });
        for (part, hz) in (0..2)
            .flat_map(|part| [125.0, 250.0, 500.0, 1e3, 2e3, 4e3, 8e3, 12e3].map(|hz| (part, hz)))
        {
            let loss = gain_db_at(&clear[part][0], hz) - gain_db_at(&hazy[part][0], hz);
            let expected = f64::from(metres * amount) * iso_db_per_metre(hz);
            assert!(expected < 15.0 || loss > 14.0, "{metres} m, {hz} Hz: {loss} dB");
            worst =
                worst.max(if expected < 15.0 && part == 1 { (loss - expected).abs() } else { 0.0 });
            if expected < 15.0 && metres < 50.0 {
                assert_near(loss, expected, 1.2);
            }
        }
    }
    println!("air is within {worst:.2} dB of the standard, up to a loss of 15 dB");
    assert!(worst < 1.2);
}

/// The pressure on a rigid sphere of 8.75 cm, by its series of spherical waves.
fn on_a_sphere(hz: f64, metres: f64, cosine: f64) -> f64 {
    let k = std::f64::consts::TAU * hz / 343.0;
    let hankels = |x: f64| {
        let wave = Complex64::cis(x) / x;
        let mut all = vec![wave, wave / Complex64::I];
        (0..40).for_each(|n| all.push(all[n + 1] * (2 * n + 1) as f64 / x - all[n]));
        all
    };
    let (source, head, mut legendre) = (hankels(k * metres), hankels(k * 0.0875), [0.0, 1.0]);
    let terms = (0..40).map(|n| {
        let (order, slope) = (n as f64, head[n] - head[n + 1] * (n + 1) as f64 / (k * 0.0875));
        let term = (source[n + 1] / slope.norm()) / (slope / slope.norm())
            * (2.0 * order + 1.0)
            * legendre[1];
        legendre = [
            legendre[1],
            ((2.0 * order + 1.0) * cosine * legendre[1] - order * legendre[0]) / (order + 1.0),
        ];
        term
    });
    20.0 * terms.sum::<Complex64>().norm().log10()
}

#[test]
fn within_a_metre_the_ears_differ_more_as_on_a_rigid_sphere() {
    let (mut rig, mut worst) = (Rig::playing(&Settings::default(), &HALL), 0f64);
    for (metres, sine) in
        [(0.15, 1.0), (0.25, -1.0), (0.25, 0.5), (0.5, 1.0), (0.3, 0.0), (2.0, 1f32)]
    {
        let [far, near] = [false, true].map(|is_on| {
            rig.set_source_near_field(MAIN, is_on).unwrap();
            let [_, ears] = rig.parts_at(vec3((1.0 - sine * sine).sqrt(), sine, 0.0) * metres);
            ears
        });
        for hz in [250.0, 500.0, 1e3, 2e3] {
            let heard = |ears: &Channels| gain_db_at(&ears[0], hz) - gain_db_at(&ears[1], hz);
            let sphere = |metres| {
                on_a_sphere(hz, metres, sine.into()) - on_a_sphere(hz, metres, (-sine).into())
            };
            let (growth, expected) =
                (heard(&near) - heard(&far), sphere(f64::from(metres).min(1.0)) - sphere(1.0));
            println!("{metres} m, {sine}, {hz} Hz: {growth:.1} dB for {expected:.1}");
            worst = worst.max((growth - expected).abs());
        }
        assert!(level_db(&near) < level_db(&far) + 3.0);
    }
    assert!(worst < 1.5, "{worst}");
}
