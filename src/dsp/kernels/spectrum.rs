//! Products of spectra, summed over the partitions of a convolution.

use fearless_simd::{dispatch, prelude::*};

use super::Kernels;
use crate::dsp::row::LANES;

/// Neighbouring bins of a spectrum, real and imaginary parts apart.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Tile {
    pub(super) re: [f32; LANES],
    pub(super) im: [f32; LANES],
}

impl Tile {
    /// The sum of the squared magnitudes.
    pub fn energy(&self) -> f32 {
        self.re.iter().chain(&self.im).map(|x| x * x).sum()
    }
}

/// A [`Tile`] in half the memory: each word holds a 16-bit real part above an imaginary part.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct CompactTile([i32; LANES]);

impl CompactTile {
    /// The scale at which all of these tiles fit.
    pub fn scale_for(tiles: &[Tile]) -> f32 {
        let parts = tiles.iter().flat_map(|tile| tile.re.iter().chain(&tile.im));
        (parts.fold(0.0, |peak, x| x.abs().max(peak)) / (32_000.0 * 65_536.0)).max(1e-35)
    }

    /// Rounds a tile. The whole word is read as the real part, so that is rounded last.
    pub fn new(tile: &Tile, scale: f32) -> Self {
        let steps = 1.0 / (scale * 65_536.0);
        let round = |x: f32| (x + 0.5f32.copysign(x)) as i32;
        Self(std::array::from_fn(|i| {
            let low = round(tile.im[i] * steps) & 0xffff;
            round(tile.re[i] * steps - low as f32 / 65_536.0) << 16 | low
        }))
    }
}

/// A filter's tiles, in the order in which [`Kernels::multiply`] reads them.
#[derive(Clone, Copy)]
pub enum Coefficients<'a> {
    /// Single precision.
    Exact(&'a [Tile]),
    /// Sixteen bits, with a scale for each term.
    Compact(&'a [CompactTile], &'a [f32]),
}

/// A run of tiles to multiply, for the 1, 2 or 4 outputs that share each load of the input.
pub struct Product<'a> {
    /// For each tile, a ring of `ring_terms` input tiles.
    pub inputs: &'a [Tile],
    /// The length of a ring.
    pub ring_terms: usize,
    /// Where in the ring the first term is.
    pub first_term: usize,
    /// For each tile, the number of terms.
    pub terms: &'a [u32],
    /// Terms beyond this many count as silent.
    pub most_terms: usize,
    /// For each tile and each term, one tile for every output.
    pub coefficients: Coefficients<'a>,
    /// The number of outputs.
    pub width: usize,
    /// Whether it is added to the sums that are there, in place of replacing them.
    pub adds: bool,
}

impl Kernels {
    /// Writes the sums over the terms: for each tile, one for every output.
    pub fn multiply(self, product: &Product, sums: &mut [Tile]) {
        match product.width {
            4 => dispatch!(self.0, simd => multiply::<_, 4>(simd, product, sums)),
            2 => dispatch!(self.0, simd => multiply::<_, 2>(simd, product, sums)),
            _ => dispatch!(self.0, simd => multiply::<_, 1>(simd, product, sums)),
        }
    }
}

#[inline(always)]
fn multiply<S: Simd, const W: usize>(simd: S, product: &Product, sums: &mut [Tile]) {
    let lanes = S::f32s::LEN;
    let rings = product.inputs.chunks_exact(product.ring_terms);
    let mut done = 0;
    for ((ring, &terms), sums) in rings.zip(product.terms).zip(sums.as_chunks_mut::<W>().0) {
        let (stored, terms) = (terms as usize, product.most_terms.min(terms as usize));
        let unwrapped = terms.min(ring.len() - product.first_term);
        let runs = [
            (&ring[product.first_term..][..unwrapped], done),
            (&ring[..terms - unwrapped], done + unwrapped),
        ];
        for lane in (0..LANES).step_by(lanes) {
            let mut totals = [[S::f32s::splat(simd, 0.0); 2]; W];
            if product.adds {
                for (total, sum) in totals.iter_mut().zip(&*sums) {
                    *total = load(simd, sum, lane);
                }
            }
            for (inputs, first) in runs {
                add_terms::<S, W>(simd, inputs, product.coefficients, first, lane, &mut totals);
            }
            for (sum, [re, im]) in sums.iter_mut().zip(totals) {
                re.store_slice(&mut sum.re[lane..][..lanes]);
                im.store_slice(&mut sum.im[lane..][..lanes]);
            }
        }
        done += stored;
    }
}

#[inline(always)]
fn add_terms<S: Simd, const W: usize>(
    simd: S,
    inputs: &[Tile],
    coefficients: Coefficients,
    first: usize,
    lane: usize,
    totals: &mut [[S::f32s; 2]; W],
) {
    match coefficients {
        Coefficients::Exact(tiles) => {
            for (input, filters) in inputs.iter().zip(&tiles.as_chunks::<W>().0[first..]) {
                let x = load(simd, input, lane);
                for (total, filter) in totals.iter_mut().zip(filters) {
                    add_product::<S>(total, x, load(simd, filter, lane));
                }
            }
        }
        Coefficients::Compact(tiles, scales) => {
            let terms = tiles.as_chunks::<W>().0[first..].iter().zip(&scales[first..]);
            for (input, (filters, &scale)) in inputs.iter().zip(terms) {
                let [re, im] = load(simd, input, lane);
                let x = [re * scale, im * scale];
                for (total, filter) in totals.iter_mut().zip(filters) {
                    let words = S::i32s::from_slice(simd, &filter.0[lane..][..S::f32s::LEN]);
                    add_product::<S>(total, x, [words.to_float(), (words << 16).to_float()]);
                }
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, tile: &Tile, lane: usize) -> [S::f32s; 2] {
    let lanes = lane..lane + S::f32s::LEN;
    [S::f32s::from_slice(simd, &tile.re[lanes.clone()]), S::f32s::from_slice(simd, &tile.im[lanes])]
}

#[inline(always)]
fn add_product<S: Simd>(total: &mut [S::f32s; 2], x: [S::f32s; 2], h: [S::f32s; 2]) {
    total[0] = (-x[1]).mul_add(h[1], x[0].mul_add(h[0], total[0]));
    total[1] = x[1].mul_add(h[0], x[0].mul_add(h[1], total[1]));
}

crate::packing::packed!(Tile { re, im });
crate::packing::packed!(CompactTile(_));
