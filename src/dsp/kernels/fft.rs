//! The convolver's Fourier transform, between windows of two partitions and spectra in tiles.
//!
//! A window's halves are the real and imaginary parts of one complex signal of `N` frames, which is
//! read as a polynomial. Its spectrum is its values at the roots of `x^N = i`. Products of such
//! spectra are convolutions whose wrap, as ever in overlap-save, spoils only the first half. Unlike
//! a real transform this needs no pass that mirrors the bins. They run once round the whole circle.
//!
//! Passes of radix 4 split the signal into blocks, until each block is one vector. The vectors are
//! then transposed in squares, so that the last step, too, works on whole vectors.

use std::f64::consts::{FRAC_PI_2, TAU};

use fearless_simd::{dispatch, f32x4, f32x8, f32x16, prelude::*};

use super::Kernels;
use super::complex::{Complex, Vector, dft, dft4, transpose, unrolled};
use super::spectrum::Tile;
use crate::dsp::row::{LANES, resident};

/// The transforms for one partition size.
pub struct Transform {
    /// The partition's length: half the window's.
    pub size: usize,
    kernels: Kernels,
    lanes: usize,
    /// For each block of each pass in turn, the first three powers of its root.
    roots: Vec<[[f32; 2]; 3]>,
    /// For each vector in the order of the bins: where the passes leave it, and the powers of its
    /// root, as a vector of real parts and one of imaginary parts.
    places: Vec<usize>,
    powers: Vec<f32>,
}

/// Room for the transforms of any size up to the one that it was made for.
pub struct Workspace(Vec<f32>);

impl Workspace {
    pub fn new<'a>(transforms: impl Iterator<Item = &'a Transform>) -> Self {
        let size = transforms.map(|transform| transform.size).max().unwrap_or(0);
        Self(resident(2 * size + LANES))
    }

    /// The vectors of one signal, on whole cache lines.
    #[inline(always)]
    fn vectors<const L: usize>(&mut self, size: usize) -> &mut [Stored<L>] {
        let start = self.0.as_ptr().align_offset(align_of::<Tile>()).min(LANES);
        self.0[start..][..2 * size].as_chunks_mut().0.as_chunks_mut().0
    }
}

/// The real and the imaginary parts of a vector.
type Stored<const L: usize> = [[f32; L]; 2];

/// Calls a method with the widest vectors that both the processor and the size allow.
macro_rules! with_vectors {
    ($transform:ident.$method:ident($($argument:expr),*)) => {
        dispatch!($transform.kernels.0, simd => match lanes(simd) {
            16 if $transform.lanes == 16 => $transform.$method::<_, f32x16<_>, 16>(simd, $($argument),*),
            8.. => $transform.$method::<_, f32x8<_>, 8>(simd, $($argument),*),
            _ => $transform.$method::<_, f32x4<_>, 4>(simd, $($argument),*),
        })
    };
}

#[inline(always)]
fn lanes<S: Simd>(_: S) -> usize {
    S::f32s::LEN
}

impl Transform {
    /// `size` is a power of two from 64 up.
    pub fn new(kernels: Kernels, size: usize) -> Self {
        assert!(size >= 64 && size.is_power_of_two());
        let widest = dispatch!(kernels.0, simd => lanes(simd));
        let lanes = if widest * widest <= size { widest } else { widest / 2 };
        // A block is of class `c` among `count` if it holds the bins that leave that remainder.
        let power = |class: usize, count: usize, exponent: usize| {
            let angle = exponent as f64 * (FRAC_PI_2 + TAU * class as f64) / count as f64;
            [angle.cos() as f32, angle.sin() as f32]
        };
        let (mut classes, mut roots) = (vec![0], Vec::new());
        while classes.len() < size / lanes {
            let count = classes.len();
            let radix = if (size / lanes / count).ilog2() % 2 == 1 { 2 } else { 4 };
            roots.extend(classes.iter().map(|&it| [1, 2, 3].map(|n| power(it, count * radix, n))));
            let parts = |class: usize| (0..radix).map(move |part| class + count * part);
            classes = classes.into_iter().flat_map(parts).collect();
        }
        let (mut places, mut powers) = (vec![0; classes.len()], vec![0.0; 2 * size]);
        for (place, class) in classes.into_iter().enumerate() {
            places[class] = place;
            for lane in 0..lanes {
                let at = 2 * class * lanes + lane;
                [powers[at], powers[at + lanes]] = power(class, size, lane);
            }
        }
        Self { size, kernels, lanes, roots, places, powers }
    }

    /// The tiles of a spectrum.
    pub fn tiles(&self) -> usize {
        self.size / LANES
    }

    /// Transforms a window, given as its halves, into every `stride`-th tile.
    pub fn forward(
        &self,
        work: &mut Workspace,
        halves: [&[f32]; 2],
        tiles: &mut [Tile],
        stride: usize,
    ) {
        with_vectors!(self.forward_with(work, halves, tiles, stride));
    }

    /// Transforms every `stride`-th tile back, and writes the half that has not wrapped round. It
    /// comes out `size` times too loud.
    pub fn inverse(&self, work: &mut Workspace, tiles: &[Tile], stride: usize, output: &mut [f32]) {
        with_vectors!(self.inverse_with(work, tiles, stride, output));
    }

    /// The roots of the passes of radix 4. Where those do not suffice, one of radix 2 comes first.
    #[inline(always)]
    fn split_roots(&self) -> (Option<[f32; 2]>, &[[[f32; 2]; 3]]) {
        let halves = self.places.len().ilog2() % 2 == 1;
        (halves.then_some(self.roots[0][0]), &self.roots[usize::from(halves)..])
    }

    #[inline(always)]
    fn forward_with<S: Simd, V: Vector<S>, const L: usize>(
        &self,
        simd: S,
        work: &mut Workspace,
        [older, newer]: [&[f32]; 2],
        tiles: &mut [Tile],
        stride: usize,
    ) {
        let (vectors, count) = (work.vectors::<L>(self.size), self.places.len());
        let halves = older.as_chunks::<L>().0.iter().zip(newer.as_chunks::<L>().0);
        for (vector, (re, im)) in vectors.iter_mut().zip(halves) {
            Complex { re: V::from_slice(simd, re), im: V::from_slice(simd, im) }.store(vector);
        }
        let ((first_root, mut roots), mut blocks) = (self.split_roots(), 1);
        if let Some(root) = first_root {
            let (low, high) = vectors.split_at_mut(count / 2);
            for (low, high) in low.iter_mut().zip(high) {
                let a = Complex::<V>::load(simd, low);
                let b = Complex::load(simd, high).times(Complex::splat(simd, root));
                a.plus(b).store(low);
                a.minus(b).store(high);
            }
            blocks = 2;
        }
        while blocks < count {
            pass::<S, V, L, true>(simd, vectors, &roots[..blocks]);
            (roots, blocks) = (&roots[blocks..], 4 * blocks);
        }
        for (square, (places, powers)) in self.squares::<L>().enumerate() {
            let mut rows = [Complex::<V>::splat(simd, [0.0; 2]); L];
            unrolled!(for row in 0..L => {
                let vector = Complex::load(simd, &vectors[places[row]]);
                rows[row] = vector.times(Complex::load(simd, &powers[row]));
            });
            let rows = dft(simd, transpose(rows));
            unrolled!(for row in 0..L => {
                let bin = row * count + square * L;
                rows[row].store_in(&mut tiles[bin / LANES * stride], bin % LANES);
            });
        }
    }

    /// The same steps backwards. With real and imaginary parts swapped, they need no conjugates.
    #[inline(always)]
    fn inverse_with<S: Simd, V: Vector<S>, const L: usize>(
        &self,
        simd: S,
        work: &mut Workspace,
        tiles: &[Tile],
        stride: usize,
        output: &mut [f32],
    ) {
        let (vectors, count) = (work.vectors::<L>(self.size), self.places.len());
        for (square, (places, powers)) in self.squares::<L>().enumerate() {
            let mut rows = [Complex::<V>::splat(simd, [0.0; 2]); L];
            unrolled!(for row in 0..L => {
                let bin = row * count + square * L;
                let bins = Complex::load_from(simd, &tiles[bin / LANES * stride], bin % LANES);
                rows[row] = Complex { re: bins.im, im: bins.re };
            });
            let rows = transpose(dft(simd, rows));
            unrolled!(for row in 0..L => {
                rows[row].times(Complex::load(simd, &powers[row])).store(&mut vectors[places[row]]);
            });
        }
        let ((first_root, mut roots), mut blocks) = (self.split_roots(), count / 4);
        while !roots.is_empty() {
            let (earlier, last) = roots.split_at(roots.len() - blocks);
            pass::<S, V, L, false>(simd, vectors, last);
            (roots, blocks) = (earlier, blocks / 4);
        }
        if let Some(root) = first_root {
            let (low, high) = vectors.split_at_mut(count / 2);
            for (low, high) in low.iter_mut().zip(high) {
                let (a, b) = (Complex::<V>::load(simd, low), Complex::load(simd, high));
                a.plus(b).store(low);
                a.minus(b).times(Complex::splat(simd, root)).store(high);
            }
        }
        for (samples, vector) in output.as_chunks_mut::<L>().0.iter_mut().zip(vectors) {
            V::from_slice(simd, &vector[0]).store_slice(samples);
        }
    }

    /// The places and the powers of the vectors, as many at a time as each has lanes.
    #[inline(always)]
    fn squares<const L: usize>(&self) -> impl Iterator<Item = (&[usize; L], &[Stored<L>; L])> {
        let powers = self.powers.as_chunks().0.as_chunks().0.as_chunks().0;
        self.places.as_chunks().0.iter().zip(powers)
    }
}

/// Splits each block into four, or joins them again.
#[inline(always)]
fn pass<S: Simd, V: Vector<S>, const L: usize, const SPLITS: bool>(
    simd: S,
    vectors: &mut [Stored<L>],
    roots: &[[[f32; 2]; 3]],
) {
    let quarter = (vectors.len() >> roots.len().ilog2()) / 4;
    for (index, &[first, second, third]) in roots.iter().enumerate() {
        let (a, rest) = vectors[4 * quarter * index..][..4 * quarter].split_at_mut(quarter);
        let (b, rest) = rest.split_at_mut(quarter);
        let (c, d) = rest.split_at_mut(quarter);
        let powers = [
            Complex::splat(simd, first),
            Complex::splat(simd, second),
            Complex::splat(simd, third),
        ];
        for n in 0..quarter {
            let parts: [Complex<V>; 4] = [
                Complex::load(simd, &a[n]),
                Complex::load(simd, &b[n]),
                Complex::load(simd, &c[n]),
                Complex::load(simd, &d[n]),
            ];
            let parts =
                if SPLITS { dft4(turned(parts, powers)) } else { turned(dft4(parts), powers) };
            parts[0].store(&mut a[n]);
            parts[1].store(&mut b[n]);
            parts[2].store(&mut c[n]);
            parts[3].store(&mut d[n]);
        }
    }
}

#[inline(always)]
fn turned<S: Simd, V: Vector<S>>(
    [a, b, c, d]: [Complex<V>; 4],
    powers: [Complex<V>; 3],
) -> [Complex<V>; 4] {
    [a, b.times(powers[0]), c.times(powers[1]), d.times(powers[2])]
}

crate::packing::packed!(Transform { size, lanes, roots, places, powers; kernels: Kernels::best() });
