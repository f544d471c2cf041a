//! What is left of a response when its events are taken out.

use glam::Vec3;

use super::doa::Tracking;
use super::spectral::match_sensitivities;
use super::upmix::upmix;
use super::{Method, RoomModel};
use crate::ambisonics::{channel_count, harmonics};
use crate::dsp::sinc::windowed_sinc;

/// As in the renderer, so that events and residual add up to the response.
const SINC_HALF_WIDTH: isize = 12;

/// The response without its events, as AmbiX of `order` at the file's rate and from its start.
///
/// The first four channels have the response's length, whatever the other arguments are. The rest
/// hold its first `full_order_frames` frames. Orders above the measured ones are upmixed.
pub fn residual(model: &RoomModel, order: usize, full_order_frames: usize) -> Vec<Vec<f32>> {
    let mut channels = uncorrected_residual(model, order, full_order_frames);
    let (rate, frames) = (model.response.sample_rate, full_order_frames.min(channels[0].len()));
    let missing_orders = channels.len().isqrt()..=order;
    let first_order = &mut channels[..channel_count(1)];
    let is_paper = model.method == Method::Paper;
    if is_paper && model.response.channels.len() == first_order.len() {
        match_sensitivities(first_order, rate);
    }
    let tracking = if is_paper { Tracking::PAPER } else { Tracking::QUICK };
    let upmixed = upmix(first_order, rate, tracking, missing_orders, frames);
    channels.extend(upmixed);
    channels
}

/// The measured channels of [`residual`], before any spectral correction: with the events added,
/// they are the response.
pub fn uncorrected_residual(
    model: &RoomModel,
    order: usize,
    full_order_frames: usize,
) -> Vec<Vec<f32>> {
    let measured = model.response.channels.iter().take(channel_count(order.max(1)));
    let mut channels: Vec<Vec<f32>> = measured
        .enumerate()
        .map(|(index, channel)| {
            let frames = if index < channel_count(1) { usize::MAX } else { full_order_frames };
            channel[..frames.min(channel.len())].to_vec()
        })
        .collect();
    for beam in model.events.iter().flat_map(|event| &event.beams) {
        subtract(&mut channels, beam.direction, beam.start_frame, &beam.samples);
    }
    subtract_pulses(&mut channels, model, 1.0);
    channels
}

/// The pressure of the reflections that are copies of the pulse, in the response's first `frames`.
pub fn pulses(model: &RoomModel, frames: usize) -> Vec<f32> {
    let mut channels = [vec![0.0; frames]];
    subtract_pulses(&mut channels, model, -1.0);
    std::mem::take(&mut channels[0])
}

fn subtract_pulses(channels: &mut [Vec<f32>], model: &RoomModel, gain: f32) {
    for event in model.events.iter().filter(|event| event.pulse_gain != 0.0) {
        let start = event.frame - model.pulse.lead_frames as f64;
        let (start_frame, samples) = delayed(&model.pulse.samples, start, gain * event.pulse_gain);
        subtract(channels, event.position.normalize_or(Vec3::X), start_frame, &samples);
    }
}

/// A scaled signal that begins between two frames, and the whole frame where it then begins.
pub(super) fn delayed(signal: &[f32], start: f64, gain: f32) -> (isize, Vec<f32>) {
    let first = start.floor() as isize - SINC_HALF_WIDTH + 1;
    let taps = 2 * SINC_HALF_WIDTH as usize;
    let mut out = vec![0.0; signal.len() + taps - 1];
    for tap in 0..taps {
        let offset = (first + tap as isize) as f64 - start;
        let weight = gain * windowed_sinc(offset, SINC_HALF_WIDTH as f64) as f32;
        out[tap..].iter_mut().zip(signal).for_each(|(sum, sample)| *sum += weight * sample);
    }
    (first, out)
}

fn subtract(channels: &mut [Vec<f32>], direction: Vec3, start_frame: isize, samples: &[f32]) {
    let mut weights = vec![0.0; channels.len()];
    harmonics(direction, &mut weights);
    let (skipped, start) = ((-start_frame).max(0) as usize, start_frame.max(0) as usize);
    for (channel, weight) in channels.iter_mut().zip(weights) {
        for (rest, sample) in channel.iter_mut().skip(start).zip(samples.iter().skip(skipped)) {
            *rest -= weight * sample;
        }
    }
}
