//! Vectors of complex numbers, and Fourier transforms that are short enough to stay in registers.
//!
//! Only plain loops are used, because a closure may be compiled without the instruction set.

use fearless_simd::prelude::*;

use super::spectrum::Tile;

/// A vector of samples, of any width.
pub trait Vector<S: Simd>: SimdFloat<S, Element = f32> {}

impl<S: Simd, V: SimdFloat<S, Element = f32>> Vector<S> for V {}

/// Repeats a block for each index below a constant of up to 16. The compiler would keep a loop, and
/// with it the arrays that the block indexes out of the registers.
macro_rules! unrolled {
    (for $index:ident in 0..$end:expr => $block:block) => {
        unrolled!($index, $end, $block, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $end:expr, $block:block, $($value:literal)+) => {$(
        if const { $value < $end } {
            let $index: usize = $value % $end;
            $block
        }
    )+};
}
pub(super) use unrolled;

/// One complex number in each lane.
#[derive(Clone, Copy)]
pub struct Complex<V> {
    pub re: V,
    pub im: V,
}

impl<V> Complex<V> {
    #[inline(always)]
    pub fn splat<S: Simd>(simd: S, [re, im]: [f32; 2]) -> Self
    where
        V: Vector<S>,
    {
        Self { re: V::splat(simd, re), im: V::splat(simd, im) }
    }

    #[inline(always)]
    pub fn load<S: Simd, const L: usize>(simd: S, [re, im]: &[[f32; L]; 2]) -> Self
    where
        V: Vector<S>,
    {
        Self { re: V::from_slice(simd, re), im: V::from_slice(simd, im) }
    }

    #[inline(always)]
    pub fn store<S: Simd, const L: usize>(self, [re, im]: &mut [[f32; L]; 2])
    where
        V: Vector<S>,
    {
        self.re.store_slice(re);
        self.im.store_slice(im);
    }

    /// A tile's bins from `first` on.
    #[inline(always)]
    pub fn load_from<S: Simd>(simd: S, tile: &Tile, first: usize) -> Self
    where
        V: Vector<S>,
    {
        let bins = first..first + V::LEN;
        Self {
            re: V::from_slice(simd, &tile.re[bins.clone()]),
            im: V::from_slice(simd, &tile.im[bins]),
        }
    }

    #[inline(always)]
    pub fn store_in<S: Simd>(self, tile: &mut Tile, first: usize)
    where
        V: Vector<S>,
    {
        self.re.store_slice(&mut tile.re[first..first + V::LEN]);
        self.im.store_slice(&mut tile.im[first..first + V::LEN]);
    }

    #[inline(always)]
    pub fn plus<S: Simd>(self, other: Self) -> Self
    where
        V: Vector<S>,
    {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub fn minus<S: Simd>(self, other: Self) -> Self
    where
        V: Vector<S>,
    {
        Self { re: self.re - other.re, im: self.im - other.im }
    }

    #[inline(always)]
    pub fn times<S: Simd>(self, other: Self) -> Self
    where
        V: Vector<S>,
    {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

/// The values of a polynomial at 1, i, -1 and -i.
#[inline(always)]
pub fn dft4<S: Simd, V: Vector<S>>([a, b, c, d]: [Complex<V>; 4]) -> [Complex<V>; 4] {
    let (even, odd, near, far) = (a.plus(c), b.plus(d), a.minus(c), b.minus(d));
    [
        even.plus(odd),
        Complex { re: near.re - far.im, im: near.im + far.re },
        even.minus(odd),
        Complex { re: near.re + far.im, im: near.im - far.re },
    ]
}

/// Turns by some sixteenths of a circle.
#[inline(always)]
fn turned<S: Simd, V: Vector<S>>(simd: S, x: Complex<V>, sixteenths: usize) -> Complex<V> {
    const COSINES: [f32; 16] = {
        let (a, b, c) = (0.923_879_5, std::f32::consts::FRAC_1_SQRT_2, 0.382_683_43);
        [1.0, a, b, c, 0.0, -c, -b, -a, -1.0, -a, -b, -c, 0.0, c, b, a]
    };
    x.times(Complex::splat(simd, [COSINES[sixteenths], COSINES[(sixteenths + 12) % 16]]))
}

/// As [`dft4`], at all `L` roots of 1, for 4, 8 or 16.
#[inline(always)]
pub fn dft<S: Simd, V: Vector<S>, const L: usize>(simd: S, x: [Complex<V>; L]) -> [Complex<V>; L] {
    let (runs, mut parts) = (L / 4, [[x[0]; 4]; 4]);
    parts[0] = dft4([x[0], x[runs], x[2 * runs], x[3 * runs]]);
    for run in 1..runs {
        let [a, b, c, d] = dft4([x[run], x[run + runs], x[run + 2 * runs], x[run + 3 * runs]]);
        let step = run * 16 / L;
        parts[run] =
            [a, turned(simd, b, step), turned(simd, c, 2 * step), turned(simd, d, 3 * step)];
    }
    let mut bins = x;
    for bin in 0..4 {
        let [a, b, c, d] = [parts[0][bin], parts[1][bin], parts[2][bin], parts[3][bin]];
        let joined = match runs {
            4 => dft4([a, b, c, d]),
            2 => [a.plus(b), a.minus(b), c, d],
            _ => [a, b, c, d],
        };
        for run in 0..runs {
            bins[bin + 4 * run] = joined[run];
        }
    }
    bins
}

/// Swaps the rows and the lanes of a square.
#[inline(always)]
pub fn transpose<S: Simd, V: Vector<S>, const L: usize>(rows: [Complex<V>; L]) -> [Complex<V>; L] {
    let rows = shuffle(shuffle(rows));
    match L {
        4 => rows,
        8 => shuffle(rows),
        _ => shuffle(shuffle(rows)),
    }
}

/// Interleaves the first half of the rows with the second.
#[inline(always)]
fn shuffle<S: Simd, V: Vector<S>, const L: usize>(rows: [Complex<V>; L]) -> [Complex<V>; L] {
    let mut shuffled = rows;
    unrolled!(for row in 0..L / 2 => {
        let (upper, lower) = (rows[row], rows[row + L / 2]);
        let (re, im) = (upper.re.interleave(lower.re), upper.im.interleave(lower.im));
        shuffled[2 * row] = Complex { re: re.0, im: im.0 };
        shuffled[2 * row + 1] = Complex { re: re.1, im: im.1 };
    });
    shuffled
}
