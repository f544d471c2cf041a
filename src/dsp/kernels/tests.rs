//! Every instruction set that this processor runs, against the portable one. The portable one is
//! held to independent truth by the tests of the convolver, the delay line and the engine.

use std::array::from_fn;
use std::hint::black_box;

use fastrand::Rng;
use fearless_simd::Level;

use super::*;
use crate::dsp::row::{LANES, Row, Span};

fn vector_kernels() -> Vec<Kernels> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let levels = [
        Some(best),
        best.as_avx2().map(Level::Avx2),
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_sse2().map(Level::Sse2),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let levels = [Some(best)];
    levels.into_iter().flatten().map(Kernels).collect()
}

fn noise(rng: &mut Rng, count: usize) -> Vec<f32> {
    (0..count).map(|_| rng.f32() - 0.5).collect()
}

fn noisy_rows(rng: &mut Rng, count: usize) -> Vec<Row> {
    let mut rows = Row::many(count);
    rows.iter_mut().for_each(|row| row.fill_with(|| rng.f32() - 0.5));
    rows
}

fn agree(run: impl Fn(Kernels, &mut Rng) -> Vec<f32>) {
    for seed in 0..40 {
        let expected = run(Kernels(Level::fallback()), &mut Rng::with_seed(seed));
        assert!(expected.iter().any(|&x| x != 0.0));
        for kernels in vector_kernels() {
            let got = run(kernels, &mut Rng::with_seed(seed));
            assert_eq!(got.len(), expected.len());
            for (a, b) in got.iter().zip(&expected) {
                assert!((a - b).abs() < 1e-5, "{kernels:?}, seed {seed}: {a} against {b}");
            }
        }
    }
}

#[test]
fn filters_agree() {
    agree(|kernels, rng| {
        let (taps, frames) = (LANES * rng.usize(1..9), rng.usize(1..=256));
        let mut output = noise(rng, 256);
        kernels.add_filtered(&noise(rng, taps + 255), &noise(rng, taps), &mut output, frames);
        output[..frames].to_vec()
    });
}

#[test]
fn mixes_agree() {
    agree(|kernels, rng| {
        let (ins, outs, offset) = (rng.usize(1..10), rng.usize(1..17), rng.usize(..256));
        let span = Span { offset, frames: rng.usize(1..=256 - offset), tick_frames: 256 };
        let from = noise(rng, ins * outs);
        let to = if rng.bool() { from.clone() } else { noise(rng, ins * outs) };
        let mut outputs = noisy_rows(rng, outs);
        kernels.mix(&noisy_rows(rng, ins), &from, &to, &mut outputs, span);
        outputs.iter().flat_map(|row| row[..span.frames].to_vec()).collect()
    });
}

#[test]
fn a_send_is_a_mix_of_one_input() {
    agree(|kernels, rng| {
        let offset = rng.usize(..256);
        let span = Span { offset, frames: rng.usize(1..=256 - offset), tick_frames: 256 };
        let (input, mut sent) = (noisy_rows(rng, 1), noisy_rows(rng, 3));
        let (from, to, mut mixed) = ([rng.f32(), 0.0, 0.0], [rng.f32(), 0.0, -0.7], sent.clone());
        kernels.send(&input[0], &from, &to, &mut sent, span);
        kernels.mix(&input, &from, &to, &mut mixed, span);
        let [sent, mixed] = [sent, mixed].map(|rows| {
            rows.iter().flat_map(|row| row[..span.frames].to_vec()).collect::<Vec<_>>()
        });
        assert!(sent.iter().zip(mixed).all(|(a, b)| (a - b).abs() < 1e-5));
        sent
    });
}

#[test]
fn encodings_agree() {
    agree(|kernels, rng| {
        let (outs, offset) = (rng.usize(1..=64), rng.usize(..256));
        let span = Span { offset, frames: rng.usize(1..=256 - offset), tick_frames: 256 };
        let from = noise(rng, WAVES * outs);
        let to: Vec<f32> = from.iter().map(|gain| gain + 1e-3 * rng.f32()).collect();
        let (inputs, mut outputs) =
            (from_fn(|_| noisy_rows(rng, 1).remove(0)), noisy_rows(rng, outs));
        kernels.encode(&inputs, from.as_chunks().0, to.as_chunks().0, &mut outputs, span);
        outputs.iter().flat_map(|row| row[..span.frames].to_vec()).collect()
    });
}

#[test]
fn interpolation_agrees() {
    agree(|kernels, rng| {
        let (samples, frames) = (noise(rng, 400 * BRANCHES), rng.usize(1..=256));
        let (branches, mut outputs) = (from_fn(|k| &samples[400 * k..]), [[0.0; 256]; 2]);
        kernels.interpolate(branches, rng.usize(..99), (rng.f32(), -1e-3), &mut outputs[0], frames);
        kernels.interpolate_cubic(&samples, (rng.f32(), 1e-3), &mut outputs[1], frames);
        outputs.iter().flat_map(|output| output[..frames].to_vec()).collect()
    });
}

#[test]
fn spectral_products_agree() {
    agree(|kernels, rng| {
        let (width, compact, first_term) = (1 << rng.usize(..3), rng.bool(), rng.usize(..7));
        let mut tiles = |count: usize| -> Vec<Tile> {
            let mut part = || from_fn(|_| rng.f32() - 0.5);
            (0..count).map(|_| Tile { re: part(), im: part() }).collect()
        };
        let (inputs, exact, mut sums) = (tiles(21), tiles(11 * width), tiles(3 * width));
        let scales = [CompactTile::scale_for(&exact); 11];
        let packed: Vec<_> = exact.iter().map(|tile| CompactTile::new(tile, scales[0])).collect();
        let coefficients = match compact {
            true => Coefficients::Compact(&packed, &scales),
            false => Coefficients::Exact(&exact),
        };
        let terms = &[7, 4, 0];
        kernels.multiply(
            &Product {
                inputs: &inputs,
                ring_terms: 7,
                first_term,
                terms,
                most_terms: 6,
                coefficients,
                width,
                adds: false,
            },
            &mut sums,
        );
        sums.iter().flat_map(|tile| [tile.re, tile.im]).flatten().collect()
    });
}

#[test]
fn transforms_agree() {
    agree(|kernels, rng| {
        let size = 64 << rng.usize(..7);
        let transform = Transform::new(kernels, size);
        let mut work = Workspace::new([&transform].into_iter());
        let window: Vec<_> =
            noise(rng, 2 * size).iter().map(|x| x / (size as f32).sqrt()).collect();
        let (mut tiles, mut output) = (vec![Tile::default(); 3 * size / LANES], vec![0.0; size]);
        transform.forward(&mut work, [&window[..size], &window[size..]], &mut tiles, 3);
        transform.inverse(&mut work, &tiles, 3, &mut output);
        for (got, expected) in output.iter().zip(&window[size..]) {
            assert!((got / size as f32 - expected).abs() < 1e-6, "{kernels:?}, {size} frames");
        }
        tiles.iter().flat_map(|tile| [tile.re, tile.im]).flatten().collect()
    });
}

#[test]
fn peaks_and_sums_agree() {
    agree(|kernels, rng| {
        let frames = rng.usize(1..300);
        let (input, mut output) = (noise(rng, frames), noise(rng, frames));
        kernels.add_scaled(&input, 0.3, &mut output);
        output.push(kernels.peak(&input));
        output
    });
    assert_eq!(Kernels::best().peak(&[0.5, -2.0, 1.0]), 2.0);
    assert!(Kernels::best().peak(&[0.5, f32::NAN, 1.0]).is_nan());
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn denormals_are_flushed_only_during_the_work() {
    let halved = || black_box(black_box(f32::MIN_POSITIVE) * black_box(0.5)).to_bits();
    assert_eq!(flushing_denormals(halved), 0);
    assert_ne!(masking_exceptions(halved), 0);
    assert_ne!(halved(), 0);
}
