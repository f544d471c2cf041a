//! Ways to compare two responses.

use std::f32::consts::PI;

use roomwalk::acoustics::{decibels, energy, frames_in, octave_levels_db};
use roomwalk::ambisonics::{harmonics, order_of_channel, sphere_points};
use roomwalk::dsp::biquad::{Biquad, zero_phase};
use roomwalk::response::Arir;

/// The share of the energy from 1.5 to 50 ms after the direct sound, and from 200 Hz to 5 kHz,
/// that two responses have at the same time, to 1 ms, and from the same direction.
pub fn early_agreement(a: &Arir, b: &Arir) -> f32 {
    let count = a.channels.len().min(b.channels.len());
    let (mut shared, mut total) = (0.0, 0.0);
    for (a, b) in energy_map(a, count).into_iter().zip(energy_map(b, count)) {
        shared += 2.0 * a.min(b);
        total += a + b;
    }
    shared / total
}

fn energy_map(response: &Arir, count: usize) -> Vec<f32> {
    let rate = response.sample_rate;
    let after = |seconds: f64| response.direct_frame + frames_in(seconds, rate);
    let band = [Biquad::high_pass(200.0, rate), Biquad::low_pass(5e3, rate)];
    let early = |channel: &Vec<f32>| zero_phase(&channel[..after(0.07)], &band);
    let channels: Vec<Vec<f32>> = response.channels[..count].iter().map(early).collect();
    let length = frames_in(1e-3, rate);
    let window: Vec<f32> =
        (0..length).map(|i| (PI * i as f32 / length as f32).sin().powi(2)).collect();

    let (mut map, mut weights) = (Vec::new(), vec![0.0; count]);
    for direction in sphere_points(100) {
        harmonics(direction, &mut weights);
        let mut beam = vec![0.0; after(0.05) - after(1.5e-3)];
        for (index, channel) in channels.iter().enumerate() {
            let weight = weights[index] * (2 * order_of_channel(index) + 1) as f32;
            beam.iter_mut().zip(&channel[after(1.5e-3)..]).for_each(|(sum, x)| *sum += weight * x);
        }
        let windowed = |span: &[f32]| span.iter().zip(&window).map(|(x, w)| w * x * x).sum::<f32>();
        map.extend(beam.windows(length).step_by(length / 6).map(windowed));
    }
    map
}

/// The level of `heard` against `reference` in each octave from 63 Hz up, first order together.
pub fn octave_differences_db(heard: &Arir, reference: &Arir) -> Vec<f64> {
    let levels = |response: &Arir| octave_levels_db(&response.channels[..4], response.sample_rate);
    levels(heard)
        .iter()
        .zip(levels(reference))
        .map(|(heard, reference)| heard - reference)
        .collect()
}

/// The greatest magnitude.
pub fn worst(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// The energy of the difference against that of `reference`, over the channels and frames of `found`.
pub fn error_db(found: &[Vec<f32>], reference: &[Vec<f32>]) -> f64 {
    let (mut error, mut total) = (0.0, 0.0);
    for (found, reference) in found.iter().zip(reference) {
        error += energy(&found.iter().zip(reference).map(|(a, b)| a - b).collect::<Vec<_>>());
        total += energy(&reference[..found.len()]);
    }
    decibels(error / total)
}

pub fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}
