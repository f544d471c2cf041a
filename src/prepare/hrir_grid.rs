//! An HRTF set on a regular grid, as onset delays and the responses that follow them.
//!
//! Responses that are lined up in time can be averaged without comb filtering, and the delays are
//! averaged on their own.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::Vec3;

use crate::ambisonics::sphere_points;
use crate::dsp::kernels::Kernels;
use crate::dsp::resample::Resampler;
use crate::dsp::row::{LANES, STRIDE};
use crate::dsp::sinc::windowed_sinc;
use crate::io::HrtfSet;

/// Steps of 5 degrees round, or of 2 for a set with this many directions.
const AZIMUTHS: [usize; 2] = [72, 180];
pub const DENSE_DIRECTIONS: usize = 1500;
/// Steps of 10 degrees from pole to pole.
const ELEVATIONS: usize = 19;
/// A response starts where it first comes within 20 dB of its peak, less these frames for its
/// ringing, at the lower of the two rates and 48 kHz.
const LEAD_FRAMES: f32 = 6.0;
/// Responses are cut between these lengths, where this share of their energy is left.
const LENGTH_SECONDS: (f32, f32) = (1.9e-3, 4e-3);
const CUT_ENERGY: f32 = 1e-3;
/// No head delays an ear by more than this against the set's median.
const MAX_SPREAD_SECONDS: f32 = 1e-3;
/// The longest response, at 192 kHz.
const MAX_TAPS: usize = 768;
/// The fractions of a frame for which the delaying sinc is tabulated.
const PHASES: usize = 32;

/// The HRIRs at one sample rate. Their mean power over all directions is 1 in the middle bands.
pub struct HrirGrid {
    pub sample_rate: u32,
    azimuths: usize,
    taps: usize,
    lead_frames: f32,
    /// For each node and ear, last tap first.
    responses: Vec<f32>,
    /// For each node and ear, in frames.
    delays: Vec<f32>,
    sincs: Vec<[f32; LANES]>,
    filter_frames: usize,
    kernels: Kernels,
}

impl HrirGrid {
    pub fn new(set: &HrtfSet, sample_rate: u32) -> Self {
        let ratio = sample_rate as f32 / set.sample_rate as f32;
        let azimuths = AZIMUTHS[usize::from(set.directions.len() >= DENSE_DIRECTIONS)];
        let lead_seconds = LEAD_FRAMES / sample_rate.min(set.sample_rate).min(48_000) as f32;
        let starts = starts(set, lead_seconds);
        let taps =
            ((length(set, &starts) as f32 * ratio) as usize).next_multiple_of(LANES).min(MAX_TAPS);
        let resampler = Resampler::new(set.sample_rate, sample_rate, 16);
        let mut aligned: Vec<Option<Vec<f32>>> = vec![None; starts.len()];
        let (mut responses, mut delays) = (Vec::new(), Vec::new());
        for node in 0..azimuths * ELEVATIONS {
            let neighbours = neighbours(&set.directions, node_direction(node, azimuths));
            for ear in 0..2 {
                let (mut sum, mut delay) = (vec![0.0; taps], 0.0);
                for &(measurement, weight) in &neighbours {
                    let index = 2 * measurement + ear;
                    let response = aligned[index].get_or_insert_with(|| {
                        faded(resampler.run(
                            &set.responses[measurement][ear],
                            starts[index].into(),
                            taps,
                        ))
                    });
                    sum.iter_mut()
                        .zip(response.iter().rev())
                        .for_each(|(sum, tap)| *sum += weight * tap);
                    delay += weight * starts[index] * ratio;
                }
                responses.extend(sum);
                delays.push(delay);
            }
        }
        let earliest = delays.iter().copied().fold(f32::MAX, f32::min);
        delays.iter_mut().for_each(|delay| *delay -= earliest);
        let latest = delays.iter().copied().fold(0.0, f32::max);
        let sinc = |phase: usize| {
            let centre = (LANES / 2 - 1) as f64 + phase as f64 / PHASES as f64;
            std::array::from_fn(|tap| windowed_sinc(tap as f64 - centre, LANES as f64 / 2.0) as f32)
        };
        responses.shrink_to_fit();
        let mut grid = Self {
            sample_rate,
            azimuths,
            taps,
            lead_frames: lead_seconds * sample_rate as f32,
            responses,
            delays,
            sincs: (0..=PHASES).map(sinc).collect(),
            filter_frames: (latest as usize + 1 + taps + LANES).next_multiple_of(LANES),
            kernels: Kernels::best(),
        };
        let gain = 1.0 / grid.mid_band_gain().max(1e-20);
        grid.responses.iter_mut().for_each(|tap| *tap *= gain);
        grid
    }

    /// The length of one ear's filter.
    pub fn filter_frames(&self) -> usize {
        self.filter_frames
    }

    /// The frame at which a filter starts in earnest, on average.
    pub fn mean_onset(&self) -> f32 {
        let delay = self.delays.iter().sum::<f32>() / self.delays.len() as f32;
        delay + (LANES / 2) as f32 + self.lead_frames
    }

    /// Writes the left and then the right ear's filter, each last tap first.
    pub fn reversed_filters(&self, direction: Vec3, out: &mut [f32]) {
        let corners = corners(direction, self.azimuths);
        out.fill(0.0);
        let mut padded = [0.0; MAX_TAPS + 2 * LANES + STRIDE];
        let mut delayed = [0.0; MAX_TAPS + STRIDE];
        let frames = self.taps + LANES - 1;
        for (ear, out) in out.chunks_mut(self.filter_frames).enumerate() {
            let mut delay = 0.0;
            let response = &mut padded[LANES - 1..][..self.taps];
            response.fill(0.0);
            for (node, weight) in corners {
                self.kernels.add_scaled(
                    &self.responses[(2 * node + ear) * self.taps..],
                    weight,
                    response,
                );
                delay += weight * self.delays[2 * node + ear];
            }
            let phase = delay.fract() * PHASES as f32;
            let [before, after] = [0, 1].map(|next| &self.sincs[phase as usize + next]);
            let sinc: [f32; LANES] =
                std::array::from_fn(|tap| before[tap] + (after[tap] - before[tap]) * phase.fract());
            delayed[..frames].fill(0.0);
            self.kernels.add_filtered(&padded, &sinc, &mut delayed, frames);
            let end = self.filter_frames - delay as usize;
            out[end - frames..end].copy_from_slice(&delayed[..frames]);
        }
    }

    /// The root of the mean power over all directions, from 250 Hz to 4 kHz.
    fn mid_band_gain(&self) -> f32 {
        let (mut power, mut count) = (0.0, 0.0);
        for (index, direction) in sphere_points(400).enumerate() {
            let hz = 250.0 * 2f32.powf((index % 17) as f32 / 4.0);
            let step = TAU * hz / self.sample_rate as f32;
            for response in self.responses[2 * corners(direction, self.azimuths)[0].0 * self.taps..]
                .chunks(self.taps)
                .take(2)
            {
                let terms = response
                    .iter()
                    .enumerate()
                    .map(|(tap, &x)| glam::Vec2::from_angle(step * tap as f32) * x);
                power += terms.sum::<glam::Vec2>().length_squared();
                count += 1.0;
            }
        }
        (power / count).sqrt()
    }
}

fn node_direction(node: usize, azimuths: usize) -> Vec3 {
    let azimuth = TAU * (node % azimuths) as f32 / azimuths as f32;
    let elevation = PI * (node / azimuths) as f32 / (ELEVATIONS - 1) as f32 - FRAC_PI_2;
    Vec3::new(azimuth.cos(), azimuth.sin(), 0.0) * elevation.cos() + Vec3::Z * elevation.sin()
}

/// The four nodes round a direction, with their weights.
fn corners(direction: Vec3, azimuths: usize) -> [(usize, f32); 4] {
    let round = (direction.y.atan2(direction.x) / TAU + 1.0) * azimuths as f32;
    let up = (direction.z.clamp(-1.0, 1.0).asin() / PI + 0.5) * (ELEVATIONS - 1) as f32;
    let (column, row) = (round as usize, (up as usize).min(ELEVATIONS - 2));
    let (across, above) = (round - column as f32, up - row as f32);
    [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(next_row, next_column)| {
        let weight = [1.0 - above, above][next_row] * [1.0 - across, across][next_column];
        ((row + next_row) * azimuths + (column + next_column) % azimuths, weight)
    })
}

/// The measurements round a direction, with weights that sum to 1. A measured direction gets its
/// own response, and the middle of a gap, such as the one below most sets, gets the whole rim.
fn neighbours(directions: &[Vec3], target: Vec3) -> Vec<(usize, f32)> {
    let distances: Vec<f32> =
        directions.iter().map(|direction| direction.distance(target)).collect();
    let nearest = distances.iter().copied().fold(f32::MAX, f32::min);
    let spacing = (4.0 * PI / directions.len() as f32).sqrt();
    let radius = nearest + (1.5 * spacing).min(3.0 * nearest + 1e-3);
    let near = distances.into_iter().enumerate().filter(|&(_, distance)| distance < radius);
    let weights: Vec<_> =
        near.map(|(index, distance)| (index, (radius - distance) / distance.max(1e-6))).collect();
    let total: f32 = weights.iter().map(|(_, weight)| weight).sum();
    weights.into_iter().map(|(index, weight)| (index, weight / total)).collect()
}

/// For each measurement and ear, the fractional frame from which the response is kept.
fn starts(set: &HrtfSet, lead_seconds: f32) -> Vec<f32> {
    let onset = |response: &Vec<f32>| {
        let threshold = 0.1 * response.iter().fold(0.0, |peak, x| x.abs().max(peak));
        let first = response.iter().position(|x| x.abs() > threshold).unwrap_or(0);
        let (before, after) =
            (if first > 0 { response[first - 1].abs() } else { 0.0 }, response[first].abs());
        first as f32 - ((after - threshold) / (after - before).max(1e-30)).clamp(0.0, 1.0)
    };
    let onsets: Vec<f32> = set.responses.iter().flatten().map(onset).collect();
    let mut sorted = onsets.clone();
    sorted.sort_by(f32::total_cmp);
    let (median, rate) = (sorted[sorted.len() / 2], set.sample_rate as f32);
    let spread = MAX_SPREAD_SECONDS * rate;
    onsets
        .iter()
        .map(|onset| onset.clamp(median - spread, median + spread) - lead_seconds * rate)
        .collect()
}

/// How many frames of the set's own rate are worth keeping.
fn length(set: &HrtfSet, starts: &[f32]) -> usize {
    let [shortest, longest] =
        [LENGTH_SECONDS.0, LENGTH_SECONDS.1].map(|s| (s * set.sample_rate as f32) as usize);
    let mut energies = vec![0.0; longest];
    for (response, &start) in set.responses.iter().flatten().zip(starts) {
        energies
            .iter_mut()
            .zip(response.iter().skip(start as usize))
            .for_each(|(sum, x)| *sum += x * x);
    }
    let mut spare = CUT_ENERGY * energies.iter().sum::<f32>();
    let cut = energies.iter().rev().take_while(|&&energy| {
        spare -= energy;
        spare >= 0.0
    });
    (longest - cut.count()).max(shortest)
}

/// Fades the last eighth out.
fn faded(mut response: Vec<f32>) -> Vec<f32> {
    let frames = response.len() / 8;
    for (index, tap) in response.iter_mut().rev().take(frames).enumerate() {
        *tap *= (index + 1) as f32 / (frames + 1) as f32;
    }
    response
}

crate::packing::packed!(HrirGrid {
    sample_rate, azimuths, taps, lead_frames, responses, delays, sincs, filter_frames;
    kernels: Kernels::best()
});
