//! Cuts the early scattered sound out of a residual, so that each source can move it.
//!
//! Its fine structure is true only at the microphone, and for the loudspeaker's place. Elsewhere a
//! diffuse field with the same envelope and colour plays. That is cut in two by time, and the first
//! piece can lean towards any side, so a source moves the sound by choosing gains alone.

use super::diffuser::Diffuser;
use super::format::RenderFormat;
use crate::acoustics::loudness_band;
use crate::ambisonics::side_weights;
use crate::dsp::convolver::Branch;
use crate::dsp::smoothing::smooth_step;
use crate::propagation::{SCATTER_ENDS_SECONDS, ScatterProfile};

/// The scattered sound starts between these times after the direct sound.
const START_SECONDS: (f32, f32) = (0.5e-3, 1.5e-3);
/// Each piece fades out over this long, round its end.
const FADE_SECONDS: [f32; 2] = [1.5e-3, 3e-3];
/// The envelope is measured for this long, so that the end does not show in it.
const MEASURED_SECONDS: f64 = 0.062;

/// The responses of the inputs that [`ScatterGains`](crate::propagation::ScatterGains) feed.
pub struct Scatter {
    /// One for each channel. With what is left of the residual, it is the residual.
    measured: Vec<Vec<f32>>,
    /// Three for each channel: as it is, and weighted by the x and by the y of its directions.
    first: Vec<Vec<f32>>,
    second: Vec<Vec<f32>>,
    pub profile: ScatterProfile,
}

impl Scatter {
    /// Takes it out of `residual`, which is at the output's rate and time. `reflections` is the
    /// pressure of those that move.
    pub fn cut(residual: &mut [Vec<f32>], reflections: &[f32], format: &RenderFormat) -> Self {
        let (rate, latency) = (format.sample_rate, format.latency_frames());
        let frames = latency + format.frames(MEASURED_SECONDS);
        let seconds = || (0..frames).map(|frame| (frame as f32 - latency as f32) / rate as f32);
        let until = |piece: usize| {
            seconds().map(move |it| {
                smooth_step(0.5 + (SCATTER_ENDS_SECONDS[piece] - it) / FADE_SECONDS[piece])
            })
        };
        let start =
            |it: f32| smooth_step((it - START_SECONDS.0) / (START_SECONDS.1 - START_SECONDS.0));
        let window: Vec<f32> = seconds().zip(until(1)).map(|(it, end)| start(it) * end).collect();
        let pressure = loudness_band(&residual[0], rate);
        let profile = ScatterProfile::new(pressure.get(latency..).unwrap_or_default(), rate);

        let diffuser = Diffuser::new(&window, latency, rate);
        let diffuse = diffuser.diffuse(residual, reflections);
        let cut_out = |channel: &mut Vec<f32>| {
            let measured = diffuser.early_part(channel);
            channel.resize(channel.len().max(frames), 0.0);
            channel.iter_mut().zip(&measured).for_each(|(rest, part)| *rest -= part);
            measured
        };
        let piece = |share: fn(f32) -> f32| -> Vec<Vec<f32>> {
            let shares: Vec<f32> = until(0).map(share).collect();
            let of = |all: &Vec<f32>| all.iter().zip(&shares).map(|(a, b)| a * b).collect();
            diffuse.iter().map(of).collect()
        };
        Self {
            measured: residual.iter_mut().map(cut_out).collect(),
            first: with_sides(piece(|share| share)),
            second: piece(|share| 1.0 - share),
            profile,
        }
    }

    /// In the order of the gains.
    pub fn branches(&self) -> [Branch<'_>; 3] {
        [(&self.measured, 1), (&self.first, 3), (&self.second, 1)]
            .map(|(responses, inputs)| Branch { responses, inputs })
    }
}

/// Each channel of a field, followed by that of the field times x and times y.
fn with_sides(field: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    let mut responses = Vec::new();
    for channel in &field {
        responses.extend([channel.clone(), vec![0.0; channel.len()], vec![0.0; channel.len()]]);
    }
    for (to, from, weights) in side_weights(field.len()) {
        for (side, weight) in responses[3 * to + 1..].iter_mut().zip(weights.to_array()) {
            side.iter_mut().zip(&field[from]).for_each(|(sum, sample)| *sum += weight * sample);
        }
    }
    responses
}
