//! Matrices of gains that ramp: panning, rotation, decoding and plain faders.

use fearless_simd::{dispatch, prelude::*};

use super::Kernels;
use crate::dsp::row::{MAX_SPAN, Row, STRIDE, Span};

/// Vectors at a time: enough sums to hide the multiplier's latency.
const UNROLL: usize = 4;

impl Kernels {
    /// Adds the inputs to the outputs through a matrix that moves from `from` to `to` over the
    /// tick. The matrices hold one run of input gains for each output.
    pub fn mix(self, inputs: &[Row], from: &[f32], to: &[f32], outputs: &mut [Row], span: Span) {
        debug_assert!(from.len() == inputs.len() * outputs.len() && from.len() == to.len());
        if from == to {
            dispatch!(self.0, simd => mix::<_, false>(simd, inputs, from, to, outputs, span));
        } else {
            dispatch!(self.0, simd => mix::<_, true>(simd, inputs, from, to, outputs, span));
        }
    }

    /// Adds one input to each output with a gain that moves from `from` to `to` over the tick. An
    /// output whose gain stays zero costs nothing.
    pub fn send(self, input: &Row, from: &[f32], to: &[f32], outputs: &mut [Row], span: Span) {
        dispatch!(self.0, simd => send(simd, input, from, to, outputs, span));
    }
}

#[inline(always)]
fn send<S: Simd>(simd: S, input: &Row, from: &[f32], to: &[f32], outputs: &mut [Row], span: Span) {
    let (lanes, frames) = (S::f32s::LEN, span.frames.next_multiple_of(STRIDE).min(MAX_SPAN));
    let first = super::interpolate::lane_indices(simd) + span.offset as f32;
    for (output, (&from, &to)) in outputs.iter_mut().zip(from.iter().zip(to)) {
        if from == 0.0 && to == 0.0 {
            continue;
        }
        let (slope, from) =
            (S::f32s::splat(simd, (to - from) * span.step()), S::f32s::splat(simd, from));
        let mut frame = first;
        for (sums, samples) in
            output[..frames].chunks_exact_mut(lanes).zip(input.chunks_exact(lanes))
        {
            let (sum, sample) =
                (S::f32s::from_slice(simd, sums), S::f32s::from_slice(simd, samples));
            sample.mul_add(frame.mul_add(slope, from), sum).store_slice(sums);
            frame += lanes as f32;
        }
    }
}

#[inline(always)]
fn mix<S: Simd, const RAMP: bool>(
    simd: S,
    inputs: &[Row],
    from: &[f32],
    to: &[f32],
    outputs: &mut [Row],
    span: Span,
) {
    let lanes = S::f32s::LEN;
    let zero = S::f32s::splat(simd, 0.0);
    let lane_progress = super::interpolate::lane_indices(simd) * span.step();
    for start in (0..span.frames).step_by(UNROLL * lanes) {
        let range = start..start + UNROLL * lanes;
        let gains = from.chunks_exact(inputs.len()).zip(to.chunks_exact(inputs.len()));
        for (output, (from, to)) in outputs.iter_mut().zip(gains) {
            let output = &mut output[range.clone()];
            let (mut before, mut after) = ([zero; UNROLL], [zero; UNROLL]);
            for (input, (&from, &to)) in inputs.iter().zip(from.iter().zip(to)) {
                let input = &input[range.clone()];
                for i in 0..UNROLL {
                    let x = S::f32s::from_slice(simd, &input[i * lanes..][..lanes]);
                    before[i] = x.mul_add(from, before[i]);
                    if RAMP {
                        after[i] = x.mul_add(to, after[i]);
                    }
                }
            }
            for i in 0..UNROLL {
                let out = &mut output[i * lanes..][..lanes];
                let mut sum = before[i] + S::f32s::from_slice(simd, out);
                if RAMP {
                    let gone = (span.offset + start + i * lanes) as f32 * span.step();
                    sum = (after[i] - before[i]).mul_add(lane_progress + gone, sum);
                }
                sum.store_slice(out);
            }
        }
    }
}
