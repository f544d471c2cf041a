//! Choosing the instruction set, and running plain loops with it.

use fearless_simd::{Level, dispatch};

/// The kernels for one instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Kernels(pub(super) Level);

impl Kernels {
    /// The best that this processor runs: AVX-512, AVX2 with FMA, SSE, NEON or portable code.
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// Runs plain code with this instruction set, so that the compiler can vectorise it widely.
    /// The closure has to be `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self.0, _ => work())
    }

    /// The greatest magnitude. It is not finite if any sample is not.
    pub fn peak(self, samples: &[f32]) -> f32 {
        // The bits of magnitudes sort as the magnitudes do, with NaN on top.
        self.vectorised(
            #[inline(always)]
            || f32::from_bits(samples.iter().fold(0, |peak, x| x.abs().to_bits().max(peak))),
        )
    }

    /// Adds `gain` times `input` to `output`, as far as the shorter goes.
    pub fn add_scaled(self, input: &[f32], gain: f32, output: &mut [f32]) {
        self.vectorised(
            #[inline(always)]
            || output.iter_mut().zip(input).for_each(|(y, x)| *y += gain * x),
        );
    }
}
