//! What is left when the events are taken out, and its upmix.

use glam::Vec3;
use roomwalk::Method;
use roomwalk::acoustics::{decibels, energy, octave_levels_db};
use roomwalk::ambisonics::{channel_count, harmonics};
use roomwalk::analysis::{RoomModel, residual, uncorrected_residual};
use roomwalk::dsp::sinc::windowed_sinc;
use roomwalk::simulation::Shoebox;

use crate::measures::*;
use crate::support::*;

/// Adds the events, sample by sample, as the microphone hears them.
fn with_events(mut channels: Channels, model: &RoomModel) -> Channels {
    let mut weights = vec![0.0; channels.len()];
    let mut add = |direction: Vec3, frame: isize, pressure: f32| {
        harmonics(direction, &mut weights);
        channels.iter_mut().zip(&weights).for_each(|(c, w)| c[frame as usize] += w * pressure);
    };
    for event in &model.events {
        for beam in &event.beams {
            (beam.start_frame..).zip(&beam.samples).for_each(|(at, &x)| add(beam.direction, at, x));
        }
        for (index, sample) in model.pulse.samples.iter().enumerate() {
            let time = event.frame + index as f64 - model.pulse.lead_frames as f64;
            for frame in time as isize - 12..=time as isize + 12 {
                let tap = event.pulse_gain * windowed_sinc(frame as f64 - time, 12.0) as f32;
                add(event.position.normalize(), frame, tap * sample);
            }
        }
    }
    channels
}

#[test]
fn events_and_residual_give_back_the_input() {
    for method in METHODS {
        let model = analysed(hall().arir(), method, None);
        let whole = with_events(uncorrected_residual(&model, 1, usize::MAX), &model);
        assert!(error_db(&whole, &model.response.channels) < -110.0);
    }
}

#[test]
fn measured_orders_are_kept_and_hold_no_ghost_of_the_direct_sound() {
    let mut response = Shoebox { order: 3, ..hall() }.arir();
    // A real array's higher orders are weaker and later than an ideal one's.
    for channel in &mut response.channels[4..] {
        channel.rotate_right(2);
        channel.iter_mut().for_each(|sample| *sample *= 0.6);
    }
    let direct = |channels: &[Vec<f32>]| -> f64 {
        let near = response.direct_frame - 24..response.direct_frame + 24;
        channels[..16].iter().map(|channel| energy(&channel[near.clone()])).sum()
    };
    for method in METHODS {
        let model = analysed(response.clone(), method, None);
        let rest = residual(&model, 4, usize::MAX);
        assert!(decibels(direct(&rest) / direct(&response.channels)) < -40.0);
        assert!(rest.len() == 25 && energy(&rest[24]) > 0.0);
        assert!(error_db(&with_events(rest, &model)[..16], &response.channels) < -100.0);
    }
}

#[test]
fn a_shortened_upmix_is_the_start_of_the_whole_one() {
    for method in METHODS {
        let model = analysed(hall().arir(), method, None);
        let (whole, start) = (residual(&model, 3, usize::MAX), residual(&model, 3, 5000));
        assert_eq!(whole[..4], start[..4]);
        assert_eq!(whole[..4], residual(&model, 1, 0));
        assert!(start[4..].iter().all(|channel| channel.len() == 5000));
        assert!(error_db(&start[4..], &whole[4..]) < -80.0);
    }
}

#[test]
fn every_upmixed_order_has_the_first_order_s_spectrum_early_and_late() {
    for method in METHODS {
        let channels = residual(&analysed(hall().arir(), method, None), 7, usize::MAX);
        for span in [7_000..14_000, 14_000..24_000] {
            let levels = |order: usize| {
                let group = &channels[order * order..channel_count(order)];
                octave_levels_db(&group.iter().map(|c| &c[span.clone()]).collect::<Vec<_>>(), RATE)
            };
            let mean = |(w, xyz): (&f64, f64)| {
                decibels((10f64.powf(w / 10.0) + 3.0 * 10f64.powf(xyz / 10.0)) / 4.0)
            };
            let first: Vec<f64> = levels(0).iter().zip(levels(1)).map(mean).collect();
            for order in 2..=7 {
                let errors: Vec<f64> =
                    levels(order).iter().zip(&first).map(|(a, b)| a - b).collect();
                // The correction's short window is coarse at 125 Hz, and cannot resolve 63 Hz.
                let is_close = errors[1].abs() < 2.0 && worst(errors[2..].to_vec()) < 0.75;
                assert!(is_close, "{method:?}, order {order}: {errors:.1?} dB");
            }
        }
    }
}

#[test]
fn the_upmix_approaches_what_a_third_order_microphone_hears() {
    let truth = Shoebox { order: 3, ..hall() }.arir();
    for (method, least) in [(Method::Paper, 0.65), (Method::Refined, 0.93)] {
        let mut player = Player::new(analysed(hall().arir(), method, None), 3).limited_to(0.08);
        let agreement = early_agreement(&player.heard_at(Vec3::ZERO), &truth);
        assert!(agreement > least, "{method:?}: {agreement}");
    }
}

#[test]
fn the_paper_evens_out_the_sensitivities_of_orders_0_and_1() {
    let mut response = clicks(&[(Vec3::X, 1.0)]);
    add_reverberation(&mut response, 0.05, 0);
    response.channels[0].iter_mut().for_each(|sample| *sample *= 1.12);
    let channels = residual(&analysed(response, Method::Paper, None), 1, 0);
    let balance = energy(&channels[0]) / energy(&channels[1..].concat());
    assert!(decibels(balance).abs() < 0.3);
}
