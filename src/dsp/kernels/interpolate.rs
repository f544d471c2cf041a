//! The polynomials of fractional delays.

use fearless_simd::{dispatch, prelude::*};

use super::Kernels;
use crate::dsp::row::LANES;

/// The coefficients of the polynomial. Five keep its error below -55 dB at 0.42 of the sample
/// rate, and below -80 dB at half of that.
pub const BRANCHES: usize = 5;

impl Kernels {
    /// Writes `sum(branches[k][start + n] * u^k)`, where `u` is `fraction + slope * n`, for
    /// `frames` rounded up to whole vectors.
    #[inline]
    pub fn interpolate(
        self,
        branches: [&[f32]; BRANCHES],
        start: usize,
        (fraction, slope): (f32, f32),
        output: &mut [f32],
        frames: usize,
    ) {
        let output = &mut output[..frames.next_multiple_of(LANES)];
        dispatch!(self.0, simd => horner(simd, branches, start, fraction, slope, output));
    }

    /// As [`Kernels::interpolate`], by a Catmull-Rom spline through four plain samples. Frame `n`
    /// lies `u` before `samples[n + 2]`.
    #[inline]
    pub fn interpolate_cubic(
        self,
        samples: &[f32],
        (fraction, slope): (f32, f32),
        output: &mut [f32],
        frames: usize,
    ) {
        let output = &mut output[..frames.next_multiple_of(LANES)];
        dispatch!(self.0, simd => cubic(simd, samples, fraction, slope, output));
    }
}

#[inline(always)]
pub(super) fn lane_indices<S: Simd>(simd: S) -> S::f32s {
    const INDICES: [f32; LANES] =
        [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
    S::f32s::from_slice(simd, &INDICES[..S::f32s::LEN])
}

#[inline(always)]
fn horner<S: Simd>(
    simd: S,
    branches: [&[f32]; BRANCHES],
    start: usize,
    fraction: f32,
    slope: f32,
    output: &mut [f32],
) {
    let (lanes, frames) = (S::f32s::LEN, output.len());
    let branch = |k: usize| branches[k][start..][..frames].chunks_exact(lanes);
    let mut index = lane_indices(simd);
    let terms = branch(0).zip(branch(1)).zip(branch(2)).zip(branch(3)).zip(branch(4));
    for (out, ((((c0, c1), c2), c3), c4)) in output.chunks_exact_mut(lanes).zip(terms) {
        let u = index.mul_add(slope, fraction);
        let mut sum = S::f32s::from_slice(simd, c4);
        for coefficient in [c3, c2, c1, c0] {
            sum = sum.mul_add(u, S::f32s::from_slice(simd, coefficient));
        }
        sum.store_slice(out);
        index += lanes as f32;
    }
}

#[inline(always)]
fn cubic<S: Simd>(simd: S, samples: &[f32], fraction: f32, slope: f32, output: &mut [f32]) {
    let (lanes, frames) = (S::f32s::LEN, output.len());
    let from = |first: usize| samples[first..][..frames].chunks_exact(lanes);
    let mut index = lane_indices(simd);
    let points = from(3).zip(from(2)).zip(from(1)).zip(from(0));
    for (out, (((a, b), c), d)) in output.chunks_exact_mut(lanes).zip(points) {
        let load = |points| S::f32s::from_slice(simd, points);
        let (a, b, c, d, u) = (load(a), load(b), load(c), load(d), index.mul_add(slope, fraction));
        let (first, step) = ((c - a) * 0.5, c - b);
        let third = (d - b).mul_add(0.5, step.mul_add(-2.0, first));
        third.mul_add(u, step - first - third).mul_add(u, first).mul_add(u, b).store_slice(out);
        index += lanes as f32;
    }
}
