//! Between windows of two partitions and their spectra in tiles.
//!
//! A window's halves are the real and imaginary parts of one complex signal, which is turned by a
//! right angle over its length. Products of such spectra are convolutions whose wrap, as ever in
//! overlap-save, spoils only the first half. Unlike a real transform this needs no pass that
//! mirrors the bins, and it has none left over. They run once round the whole circle.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::kernels::{Kernels, Tile};
use crate::dsp::row::{LANES, resident};

/// The transforms for one partition size.
pub struct Transform {
    /// With real and imaginary parts swapped on both sides, it is its own inverse.
    fft: Arc<dyn Fft<f32>>,
    /// The turn of each frame.
    cosines: Vec<f32>,
    sines: Vec<f32>,
    /// The partition's length: half the window's.
    pub size: usize,
}

/// Room for the transforms of any size up to the one that it was made for.
pub struct Workspace {
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Workspace {
    pub fn new<'a>(transforms: impl Iterator<Item = &'a Transform>) -> Self {
        let (size, scratch) = transforms.fold((0, 0), |(size, scratch), transform| {
            (transform.size.max(size), transform.fft.get_inplace_scratch_len().max(scratch))
        });
        Self { bins: resident(size), scratch: resident(scratch) }
    }
}

impl Transform {
    pub fn new(size: usize) -> Self {
        let turn = |frame: usize| (FRAC_PI_2 * frame as f64 / size as f64).sin_cos();
        let (sines, cosines) = (0..size).map(turn).map(|(s, c)| (s as f32, c as f32)).unzip();
        Self { fft: FftPlanner::new().plan_fft_forward(size), cosines, sines, size }
    }

    /// The tiles of a spectrum.
    pub fn tiles(&self) -> usize {
        self.size / LANES
    }

    /// Transforms a window, given as its halves, into every `stride`-th tile.
    pub fn forward(
        &self,
        kernels: Kernels,
        work: &mut Workspace,
        [older, newer]: [&[f32]; 2],
        tiles: &mut [Tile],
        stride: usize,
    ) {
        let bins = &mut work.bins[..self.size];
        kernels.vectorised(
            #[inline(always)]
            || {
                let (halves, turns) =
                    (older.iter().zip(newer), self.cosines.iter().zip(&self.sines));
                for (bin, ((re, im), (cos, sin))) in bins.iter_mut().zip(halves.zip(turns)) {
                    *bin = Complex32::new(re * cos - im * sin, re * sin + im * cos);
                }
            },
        );
        self.fft.process_with_scratch(bins, &mut work.scratch);
        kernels.vectorised(
            #[inline(always)]
            || {
                for (index, bins) in bins.as_chunks().0.iter().enumerate() {
                    tiles[index * stride] = Tile::new(bins);
                }
            },
        );
    }

    /// Transforms every `stride`-th tile back, and writes the half that has not wrapped round.
    pub fn inverse(
        &self,
        kernels: Kernels,
        work: &mut Workspace,
        tiles: &[Tile],
        stride: usize,
        output: &mut [f32],
    ) {
        let bins = &mut work.bins[..self.size];
        kernels.vectorised(
            #[inline(always)]
            || {
                for (index, bins) in bins.as_chunks_mut().0.iter_mut().enumerate() {
                    tiles[index * stride].store_swapped(bins);
                }
            },
        );
        self.fft.process_with_scratch(bins, &mut work.scratch);
        kernels.vectorised(
            #[inline(always)]
            || {
                let turns = self.cosines.iter().zip(&self.sines);
                for (sample, (bin, (cos, sin))) in output.iter_mut().zip(bins.iter().zip(turns)) {
                    *sample = bin.re * cos - bin.im * sin;
                }
            },
        );
    }
}

crate::packing::packed!(Transform as usize, |it: &Self| it.size, Self::new);
