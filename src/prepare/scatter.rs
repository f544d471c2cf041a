//! Cuts the early scattered sound out of a residual, so that each source can move it.
//!
//! Its fine structure is true only at the microphone, and for the loudspeaker's place. Elsewhere a
//! diffuse field with the same envelope and colour plays. That is cut in two by time, and the first
//! piece can lean towards any side, so a source moves the sound by choosing gains alone.
//!
//! Both forms have the measured bass, so that the tail need not start before they end. It would be
//! too loud while the two are mixed, so it is also there alone, to be taken away.

use super::diffuser::{Diffuser, product};
use super::format::RenderFormat;
use super::walls;
use crate::acoustics::loudness_band;
use crate::ambisonics::{channel_count, side_weights};
use crate::dsp::convolver::Branch;
use crate::dsp::smoothing::smooth_step;
use crate::propagation::{LEAN_SECONDS, SCATTER_ENDS_SECONDS, ScatterProfile};

/// The scattered sound starts between these times after the direct sound.
const START_SECONDS: (f32, f32) = (0.5e-3, 1.5e-3);
/// Each piece fades out over this long, round its end.
const FADE_SECONDS: [f32; 2] = [1.5e-3, 3e-3];
/// The orders above this do not lean. They would cost as much again, and add little.
const LEANING_ORDER: usize = 2;
/// The envelope is measured for this long, so that the end does not show in it.
const MEASURED_SECONDS: f64 = 0.062;

/// The responses of the inputs that [`ScatterGains`](crate::propagation::ScatterGains) feed.
pub struct Scatter {
    /// One for each channel. With what is left of the residual, it is the residual.
    measured: Vec<Vec<f32>>,
    bass: Vec<Vec<f32>>,
    pieces: [Vec<Vec<f32>>; 2],
    /// Two for each channel that leans: its start, weighted by the x and by the y of its directions.
    sides: Vec<Vec<f32>>,
    pub profile: ScatterProfile,
}

/// The walls among which a residual plays.
#[derive(Clone, Copy)]
pub enum Walls<'a> {
    /// Those that were measured, with the pressure of their reflections that move.
    Measured(&'a [f32]),
    /// The scene's. No place among them has the measured fine structure.
    Other,
}

impl Scatter {
    /// Takes it out of `residual`, which is at the output's rate and time. `seed` picks the noise.
    pub fn cut(residual: &mut [Vec<f32>], walls: Walls, format: &RenderFormat, seed: u64) -> Self {
        let (rate, latency) = (format.sample_rate, format.latency_frames());
        let frames = latency + format.frames(MEASURED_SECONDS);
        let seconds = || (0..frames).map(|frame| (frame as f32 - latency as f32) / rate as f32);
        let until = |end: f32, fade: f32| -> Vec<f32> {
            seconds().map(|it| smooth_step(0.5 + (end - it) / fade)).collect()
        };
        let [first, early] = [0, 1].map(|it| until(SCATTER_ENDS_SECONDS[it], FADE_SECONDS[it]));
        let start =
            |it: f32| smooth_step((it - START_SECONDS.0) / (START_SECONDS.1 - START_SECONDS.0));
        let window: Vec<f32> = seconds().zip(&early).map(|(it, end)| start(it) * end).collect();
        let pressure = loudness_band(&residual[0], rate);
        let profile = ScatterProfile::new(pressure.get(latency..).unwrap_or_default(), rate);

        let diffuser = Diffuser::new(&window, latency, rate);
        let reflections = if let Walls::Measured(reflections) = walls { reflections } else { &[] };
        let diffuse = diffuser.diffuse(residual, reflections, seed);
        let (mut measured, mut bass, mut pieces) =
            (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        for (channel, noise) in residual.iter_mut().zip(&diffuse) {
            let treble = diffuser.early_part(channel);
            channel.resize(channel.len().max(frames), 0.0);
            add(channel, &treble, -1.0);
            if matches!(walls, Walls::Other) {
                walls::smear(channel, rate);
            }
            let rest = product(channel, &early);
            add(channel, &rest, -1.0);
            let mut whole = sum(noise, &rest);
            let head = product(&whole, &first);
            add(&mut whole, &head, -1.0);
            pieces.iter_mut().zip([head, whole]).for_each(|(piece, part)| piece.push(part));
            if matches!(walls, Walls::Measured(_)) {
                measured.push(sum(&treble, &rest));
                bass.push(rest);
            }
        }
        let leaning = until(LEAN_SECONDS, FADE_SECONDS[0]);
        let heads: Vec<_> = diffuse.iter().map(|noise| product(noise, &leaning)).collect();
        Self { measured, bass, pieces, sides: sides(&heads), profile }
    }

    /// In the order of the gains.
    pub fn branches(&self) -> [Branch<'_>; 5] {
        let rare = |responses| Branch { is_rare: true, ..Branch::new(responses, 1) };
        let [first, second] = self.pieces.each_ref().map(|piece| Branch::new(piece, 1));
        [rare(&self.measured), rare(&self.bass), first, second, Branch::new(&self.sides, 2)]
    }
}

/// For each low channel of a field, that of the field times x and that of the field times y.
fn sides(field: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let channels = field.len().min(channel_count(LEANING_ORDER));
    let mut sides = vec![vec![0.0; field[0].len()]; 2 * channels];
    let weights = side_weights(field.len().min(channel_count(LEANING_ORDER + 1)));
    for (to, from, weights) in weights.into_iter().filter(|&(to, ..)| to < channels) {
        for (side, weight) in sides[2 * to..].iter_mut().zip(weights.to_array()) {
            add(side, &field[from], weight);
        }
    }
    sides
}

fn add(sums: &mut [f32], signal: &[f32], gain: f32) {
    sums.iter_mut().zip(signal).for_each(|(sum, sample)| *sum += gain * sample);
}

fn sum(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}
