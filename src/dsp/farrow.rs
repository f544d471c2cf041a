//! The filters of a fractional delay in Farrow's structure.
//!
//! A 32-point sinc is fitted by a polynomial in the fraction. A signal that is filtered with each
//! of the polynomial's coefficients can be read at any fraction by evaluating that polynomial.

use std::array::from_fn;

use once_cell::sync::Lazy;

use super::kernels::BRANCHES;
use super::sinc::windowed_sinc;

/// The length of the sinc. The input that is filtered has to reach this far.
pub const SINC_FRAMES: usize = 32;
/// The shortest delay: the part of the sinc that lies ahead.
pub const MIN_DELAY: usize = SINC_FRAMES / 2 - 1;

/// The filters of the powers from one up, reversed. The constant term is a plain delay.
pub static BRANCH_FILTERS: Lazy<[[f32; SINC_FRAMES]; BRANCHES - 1]> = Lazy::new(|| {
    // Chebyshev nodes with both ends among them, so that whole delays are exact and a moving tap
    // does not jump as it crosses one.
    let nodes: [f64; BRANCHES] =
        from_fn(|k| 0.5 - 0.5 * (std::f64::consts::PI * k as f64 / (BRANCHES - 1) as f64).cos());
    let polynomials: [_; SINC_FRAMES] = from_fn(|index| {
        let offset = (SINC_FRAMES - 1 - index) as f64 - MIN_DELAY as f64;
        polynomial_through(
            nodes,
            nodes.map(|u| windowed_sinc(offset - u, SINC_FRAMES as f64 / 2.0)),
        )
    });
    from_fn(|branch| polynomials.map(|coefficients| coefficients[branch + 1] as f32))
});

/// Newton's divided differences, expanded into powers.
fn polynomial_through(nodes: [f64; BRANCHES], mut values: [f64; BRANCHES]) -> [f64; BRANCHES] {
    for level in 1..BRANCHES {
        for i in (level..BRANCHES).rev() {
            values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - level]);
        }
    }
    for level in (0..BRANCHES - 1).rev() {
        for i in level..BRANCHES - 1 {
            values[i] -= nodes[level] * values[i + 1];
        }
    }
    values
}
