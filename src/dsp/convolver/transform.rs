//! Between windows of two partitions and their spectra in tiles.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::dsp::kernels::{Kernels, Tile};
use crate::dsp::row::LANES;

/// The transforms for one partition size.
pub struct Transform {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The partition's length: half the window's.
    pub size: usize,
}

/// Room for the transforms of any size up to the one that it was made for.
pub struct Workspace {
    /// The window that is transformed, and that the inverse gives.
    pub window: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Workspace {
    pub fn new<'a>(transforms: impl Iterator<Item = &'a Transform>) -> Self {
        let (size, scratch) = transforms.fold((0, 0), |(size, scratch), transform| {
            let needed =
                transform.forward.get_scratch_len().max(transform.inverse.get_scratch_len());
            (transform.size.max(size), needed.max(scratch))
        });
        Self {
            window: vec![0.0; 2 * size],
            bins: vec![Complex32::ZERO; size + LANES],
            scratch: vec![Complex32::ZERO; scratch],
        }
    }
}

impl Transform {
    pub fn new(size: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(2 * size);
        Self { forward, inverse: planner.plan_fft_inverse(2 * size), size }
    }

    /// The tiles of a spectrum. The last holds only the bin at the Nyquist frequency.
    pub fn tiles(&self) -> usize {
        self.size / LANES + 1
    }

    /// Transforms the workspace's window into every `stride`-th tile.
    pub fn forward(
        &self,
        kernels: Kernels,
        work: &mut Workspace,
        tiles: &mut [Tile],
        stride: usize,
    ) {
        let (window, bins) =
            (&mut work.window[..2 * self.size], &mut work.bins[..self.size + LANES]);
        let done =
            self.forward.process_with_scratch(window, &mut bins[..=self.size], &mut work.scratch);
        debug_assert!(done.is_ok());
        bins[self.size + 1..].fill(Complex32::ZERO);
        kernels.vectorised(
            #[inline(always)]
            || {
                for (index, bins) in bins.as_chunks().0.iter().enumerate() {
                    tiles[index * stride] = Tile::new(bins);
                }
            },
        );
    }

    /// Transforms every `stride`-th tile back, and returns the half that has not wrapped round.
    pub fn inverse<'a>(
        &self,
        kernels: Kernels,
        work: &'a mut Workspace,
        tiles: &[Tile],
        stride: usize,
    ) -> &'a [f32] {
        let (window, bins) =
            (&mut work.window[..2 * self.size], &mut work.bins[..self.size + LANES]);
        kernels.vectorised(
            #[inline(always)]
            || {
                for (index, bins) in bins.as_chunks_mut().0.iter_mut().enumerate() {
                    tiles[index * stride].store(bins);
                }
            },
        );
        (bins[0].im, bins[self.size].im) = (0.0, 0.0);
        let done =
            self.inverse.process_with_scratch(&mut bins[..=self.size], window, &mut work.scratch);
        debug_assert!(done.is_ok());
        &window[self.size..]
    }
}

crate::packing::packed!(Transform as usize, |it: &Self| it.size, Self::new);
