//! Binaural decoding filters by magnitude least squares.
//!
//! Up to the frequency that an order can follow, the HRTFs are fitted as they are. Above it only
//! their magnitudes are. A last step gives a diffuse field the set's own level and interaural
//! coherence, whatever the order.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::hrir_grid::HrirGrid;
use crate::ambisonics::{channel_count, harmonics, order_of_channel, sphere_points};
use crate::dsp::smoothing::smooth_step;

/// The directions of the fit: so many, and so even, that a weighted sum is the least-squares fit.
const POINTS: usize = 600;
/// Each order follows the phase round a head up to about this much higher.
const HZ_PER_ORDER: f32 = 620.0;

/// A value for each ear.
type Pair = [Complex32; 2];

/// The length of the filters.
pub fn filter_frames(grid: &HrirGrid) -> usize {
    grid.filter_frames().next_power_of_two()
}

/// For the left and then the right ear, a filter for each channel of each of the `orders`.
pub fn decoder(grid: &HrirGrid, orders: &[usize]) -> Vec<Vec<f32>> {
    let (frames, mut planner) = (filter_frames(grid), RealFftPlanner::new());
    let size = 2 * frames;
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let mut hrtfs = vec![vec![Pair::default(); POINTS]; frames + 1];
    let (mut filters, mut spectrum) =
        (vec![0.0; 2 * grid.filter_frames()], forward.make_output_vec());
    for (point, direction) in sphere_points(POINTS).enumerate() {
        grid.reversed_filters(direction, &mut filters);
        for (ear, reversed) in filters.chunks(grid.filter_frames()).enumerate() {
            let mut window: Vec<f32> = reversed.iter().rev().copied().collect();
            window.resize(size, 0.0);
            let done = forward.process(&mut window, &mut spectrum);
            debug_assert!(done.is_ok());
            hrtfs.iter_mut().zip(&spectrum).for_each(|(bin, &value)| bin[point][ear] = value);
        }
    }
    let fits: Vec<_> = orders.iter().map(|&order| fit(grid, &hrtfs, order)).collect();
    let mut responses = Vec::new();
    for ear in 0..2 {
        for (fit, channel) in
            fits.iter().flat_map(|fit| (0..fit[0].len()).map(move |channel| (fit, channel)))
        {
            spectrum.iter_mut().zip(fit).for_each(|(value, bin)| *value = bin[channel][ear]);
            (spectrum[0].im, spectrum[frames].im) = (0.0, 0.0);
            let mut window = vec![0.0; size];
            let done = inverse.process(&mut spectrum, &mut window);
            debug_assert!(done.is_ok());
            let taper = |frame: usize| smooth_step(4.0 * (frames - frame) as f32 / frames as f32);
            responses.push(
                (0..frames).map(|frame| window[frame] * taper(frame) / size as f32).collect(),
            );
        }
    }
    responses
}

/// For each bin, the decoder's value for each channel.
fn fit(grid: &HrirGrid, hrtfs: &[Vec<Pair>], order: usize) -> Vec<Vec<Pair>> {
    let channels = channel_count(order);
    let mut basis = vec![0.0; POINTS * channels];
    sphere_points(POINTS)
        .zip(basis.chunks_mut(channels))
        .for_each(|(point, y)| harmonics(point, y));
    let degeneracy = |channel: usize| (2 * order_of_channel(channel) + 1) as f32;
    let bins = (hrtfs.len() - 1) as f32;
    let exact_bins = HZ_PER_ORDER * order as f32 / (grid.sample_rate as f32 / 2.0) * bins;
    // Where the phase is free, it goes on as that of a plain delay, which keeps the filters short.
    let advance = Complex32::cis(-std::f32::consts::PI * grid.mean_onset() / bins);
    let mut decoder: Vec<Vec<Pair>> = Vec::new();
    let mut previous = vec![[0.0; 4]; channels];
    for (bin, targets) in hrtfs.iter().enumerate() {
        let mut sums = vec![[0.0; 4]; channels];
        for (y, &target) in basis.chunks(channels).zip(targets) {
            let mut target = target;
            if bin as f32 > exact_bins {
                let terms =
                    y.iter().zip(&previous).map(|(y, &parts)| glam::Vec4::from_array(parts) * *y);
                let reached = pair(terms.sum::<glam::Vec4>().to_array());
                target = [0, 1].map(|ear| {
                    advance
                        * reached[ear]
                        * (target[ear].norm_sqr() / reached[ear].norm_sqr().max(1e-30)).sqrt()
                });
            }
            let parts = [target[0].re, target[0].im, target[1].re, target[1].im];
            sums.iter_mut()
                .zip(y)
                .for_each(|(sum, y)| *sum = std::array::from_fn(|i| sum[i] + y * parts[i]));
        }
        for (channel, (previous, sum)) in previous.iter_mut().zip(sums).enumerate() {
            *previous = sum.map(|part| part * degeneracy(channel) / POINTS as f32);
        }
        let wanted = Covariance::of(targets.iter().map(|&pair| (pair, 1.0 / POINTS as f32)));
        let weighted = previous
            .iter()
            .enumerate()
            .map(|(channel, &parts)| (pair(parts), 1.0 / degeneracy(channel)));
        let correction = Covariance::of(weighted).map_to(&wanted);
        decoder.push(previous.iter().map(|&parts| correction.times(pair(parts))).collect());
    }
    decoder
}

fn pair(parts: [f32; 4]) -> Pair {
    [Complex32::new(parts[0], parts[1]), Complex32::new(parts[2], parts[3])]
}

/// A Hermitian 2 by 2 matrix.
struct Covariance {
    left: f32,
    right: f32,
    cross: Complex32,
}

impl Covariance {
    fn of(pairs: impl Iterator<Item = (Pair, f32)>) -> Self {
        let (mut left, mut right, mut cross) = (0.0, 0.0, Complex32::ZERO);
        for ([l, r], weight) in pairs {
            left += weight * l.norm_sqr();
            right += weight * r.norm_sqr();
            cross += weight * l * r.conj();
        }
        // In the bass both ears hear the same, and the matrix would be singular.
        let floor = 1e-3 * (left + right) + 1e-12;
        Self { left: left + floor, right: right + floor, cross }
    }

    fn determinant(&self) -> f32 {
        self.left * self.right - self.cross.norm_sqr()
    }

    /// The mixing matrix, nearest to the identity, that turns this covariance into `wanted`.
    fn map_to(&self, wanted: &Self) -> Self {
        let ratio = (wanted.determinant() / self.determinant()).sqrt();
        let trace = self.left * wanted.left
            + self.right * wanted.right
            + 2.0 * (self.cross * wanted.cross.conj()).re;
        let scale = 1.0 / (trace + 2.0 * ratio * self.determinant()).sqrt();
        Self {
            left: scale * (wanted.left + ratio * self.right),
            right: scale * (wanted.right + ratio * self.left),
            cross: scale * (wanted.cross - ratio * self.cross),
        }
    }

    fn times(&self, [left, right]: Pair) -> Pair {
        [self.left * left + self.cross * right, self.cross.conj() * left + self.right * right]
    }
}
