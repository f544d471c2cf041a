//! How much of a residual still flows away from its source.
//!
//! A diffuse field has no flow, and is as loud everywhere. A sound that only flows falls with the
//! square of the distance. The reverberation of a corridor lies between them.

use super::excerpt::{Excerpt, intensity};
use super::model::RoomModel;
use super::residual::uncorrected_residual;
use crate::acoustics::{energy, frames_in};
use crate::dsp::biquad::{Biquad, filtered};

/// Where every first-order microphone points truly.
const BAND_HZ: (f64, f64) = (200.0, 3_000.0);
/// What is left of the direct sound has passed by the first, and the flow has ended by the second.
const SECONDS: (f64, f64) = (1.5e-3, 0.15);
/// The early sound of any room flows about this much, and its decay over distance accounts for that.
const USUAL_FLOW: f32 = 0.07;
/// More is a few reflections in the open, and no reverberation.
const MOST_FLOW: f32 = 0.4;

/// The residual's intensity along the direct sound's way, against its energy, beyond the usual.
pub fn residual_flow(model: &RoomModel) -> f32 {
    let (rate, direct) = (model.response.sample_rate, model.response.direct_frame);
    let [start, end] = [SECONDS.0, SECONDS.1].map(|seconds| direct + frames_in(seconds, rate));
    let mut channels = uncorrected_residual(model, 1, 0);
    let mut early = Excerpt::new(&channels, rate, start as isize..end as isize);
    let scale = early.normalize();
    channels.truncate(1);
    let band = [Biquad::high_pass(BAND_HZ.0, rate), Biquad::low_pass(BAND_HZ.1, rate)];
    let whole = energy(&filtered(channels[0].get(start..).unwrap_or_default(), &band));
    let towards = model.events[0].position.normalize_or_zero();
    let flow: f32 =
        early.causal_band(BAND_HZ).samples.iter().map(|&it| intensity(it).dot(towards)).sum();
    let share = f64::from(flow) * f64::from(scale).powi(2) / whole.max(f64::MIN_POSITIVE);
    (share as f32 - USUAL_FLOW).clamp(0.0, MOST_FLOW)
}
