//! Other convolvers, on the work that zita-convolver is given.

use std::hint::black_box;
use std::sync::Arc;

use fft_convolver::TwoStageFFTConvolver;
use roomwalk::dsp::convolver::{Convolver, Filter, Precision};
use roomwalk::dsp::row::Row;

use crate::timing::{RATE, Work, noise};
use crate::zita::RESPONSE_SECONDS;

const OUTPUTS: usize = 16;

fn responses() -> Vec<Vec<f32>> {
    let frames = RESPONSE_SECONDS * RATE;
    let decayed = |(frame, x): (usize, f32)| x * (-6.9 * frame as f32 / frames as f32).exp();
    (0..OUTPUTS)
        .map(|seed| noise(seed, frames).into_iter().enumerate().map(decayed).collect())
        .collect()
}

pub fn own(block: usize) -> impl Work {
    let mut convolver =
        Convolver::new(Arc::new(Filter::new(&responses(), 1, block, Precision::Exact)));
    let (mut input, mut outputs) = (Row::many(1), Row::many(OUTPUTS));
    input[0][..block].copy_from_slice(&noise(0, block));
    move || {
        outputs.iter_mut().for_each(|row| row.clear(block));
        convolver.add(&input, black_box(&mut outputs), block, 0);
    }
}

pub fn fft_convolver(block: usize) -> impl Work {
    let make = |response: Vec<f32>| {
        let mut convolver = TwoStageFFTConvolver::default();
        convolver.init_default(block, &response).expect("the block is not empty");
        convolver
    };
    let mut convolvers: Vec<_> = responses().into_iter().map(make).collect();
    let (input, mut output) = (noise(0, block), vec![0.0; block]);
    move || {
        for convolver in &mut convolvers {
            convolver.process(&input, black_box(&mut output)).expect("the buffers are alike");
        }
    }
}
