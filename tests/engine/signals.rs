//! Test signals, and measurements that owe nothing to the engine.

use std::f64::consts::TAU;

use glam::Vec3;
use realfft::RealFftPlanner;
use roomwalk::acoustics::{decibels, energy};

pub fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|frame| f32::from(frame == 0)).collect()
}

pub fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| rng.f32() - 0.5).collect()
}

/// At 48 kHz, with a slow start.
pub fn sine(hz: f64, frames: usize) -> Vec<f32> {
    let swell = |frame: f64| 0.5 - 0.5 * (TAU / 2.0 * (frame / 9600.0).min(1.0)).cos();
    (0..frames)
        .map(|frame| (swell(frame as f64) * (TAU * hz * frame as f64 / 48e3).sin()) as f32)
        .collect()
}

pub fn level_db(channels: &[impl AsRef<[f32]>]) -> f64 {
    decibels(channels.iter().map(|channel| energy(channel.as_ref())).sum())
}

/// The energy of the difference against that of `expected`.
pub fn error_db(got: &[Vec<f32>], expected: &[Vec<f32>]) -> f64 {
    assert_eq!((got.len(), got[0].len()), (expected.len(), expected[0].len()));
    assert!(level_db(expected) > -100.0, "nothing was expected");
    let difference =
        |(a, b): (&Vec<f32>, &Vec<f32>)| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
    level_db(&got.iter().zip(expected).map(difference).collect::<Vec<_>>()) - level_db(expected)
}

pub fn convolved(signal: &[f32], response: &[f32]) -> Vec<f32> {
    let mut sums = vec![0f64; signal.len()];
    for (frame, &sample) in signal.iter().enumerate().filter(|&(_, &sample)| sample != 0.0) {
        sums[frame..]
            .iter_mut()
            .zip(response)
            .for_each(|(sum, &tap)| *sum += f64::from(sample) * f64::from(tap));
    }
    sums.into_iter().map(|sum| sum as f32).collect()
}

/// Where an AmbiX signal comes from, by its intensity.
pub fn arrival(channels: &[impl AsRef<[f32]>]) -> Vec3 {
    let with_pressure = |channel: usize| {
        channels[0].as_ref().iter().zip(channels[channel].as_ref()).map(|(w, x)| w * x).sum()
    };
    Vec3::from([3, 1, 2].map(with_pressure)).normalize()
}

pub fn degrees_between(a: Vec3, b: Vec3) -> f32 {
    a.cross(b).length().atan2(a.dot(b)).to_degrees()
}

pub fn peak_frame(signal: &[f32]) -> usize {
    (0..signal.len()).max_by(|&a, &b| signal[a].abs().total_cmp(&signal[b].abs())).unwrap()
}

/// How many frames `b` lags `a` at their best match, and their normalised correlation there.
pub fn best_lag(a: &[f32], b: &[f32], reach: isize) -> (f64, f64) {
    let at = |lag: isize| -> f64 {
        let (a, b) = (&a[(-lag).max(0) as usize..], &b[lag.max(0) as usize..]);
        a.iter().zip(b).map(|(&a, &b)| f64::from(a * b)).sum()
    };
    let (lag, peak) =
        (-reach..=reach).map(|lag| (lag, at(lag))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    let (before, after) = (at(lag - 1), at(lag + 1));
    (
        lag as f64 + 0.5 * (before - after) / (before - 2.0 * peak + after),
        peak / (energy(a) * energy(b)).sqrt(),
    )
}

/// Power in each bin of a frame at 48 kHz, under a window whose side lobes are 92 dB down.
pub fn power_spectrum(frame: &[f32]) -> Vec<f64> {
    let window = |n: usize| {
        let angle = TAU * n as f64 / frame.len() as f64;
        0.35875 - 0.48829 * angle.cos() + 0.14128 * (2.0 * angle).cos()
            - 0.01168 * (3.0 * angle).cos()
    };
    let mut windowed: Vec<f64> =
        frame.iter().enumerate().map(|(n, &x)| f64::from(x) * window(n)).collect();
    let transform = RealFftPlanner::new().plan_fft_forward(frame.len());
    let mut spectrum = transform.make_output_vec();
    transform.process(&mut windowed, &mut spectrum).unwrap();
    spectrum.iter().map(|bin| bin.norm_sqr()).collect()
}

/// The strongest component further than `neighbourhood_hz` from a sine, against the sine at that
/// time, over frames of 170 ms.
pub fn artefacts_db(channels: &[Vec<f32>], hz: f64, neighbourhood_hz: f64) -> f64 {
    const FRAME: usize = 8192;
    let frames = (24_000..channels[0].len() - FRAME).step_by(FRAME / 4).map(|start| {
        let mut powers = vec![0.0; FRAME / 2 + 1];
        for channel in channels {
            powers
                .iter_mut()
                .zip(power_spectrum(&channel[start..][..FRAME]))
                .for_each(|(sum, power)| *sum += power);
        }
        let strongest = |is_near: bool| {
            let is_wanted = |&(bin, _): &(usize, &f64)| {
                ((bin as f64 * 48e3 / FRAME as f64 - hz).abs() <= neighbourhood_hz) == is_near
            };
            powers.iter().enumerate().filter(is_wanted).map(|(_, &power)| power).fold(0.0, f64::max)
        };
        decibels(strongest(false) / strongest(true))
    });
    frames.reduce(f64::max).unwrap()
}

/// The gain of a response at 48 kHz at one frequency.
pub fn gain_db_at(response: &[f32], hz: f64) -> f64 {
    let turned = |(frame, &tap): (usize, &f32)| {
        glam::DVec2::from_angle(TAU * hz * frame as f64 / 48e3) * f64::from(tap)
    };
    decibels(response.iter().enumerate().map(turned).sum::<glam::DVec2>().length_squared())
}

pub fn db(gain: f32) -> f64 {
    20.0 * f64::from(gain).log10()
}

pub fn peak(channels: &[Vec<f32>]) -> f32 {
    channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub fn sum(parts: &[Vec<Vec<f32>>]) -> Vec<Vec<f32>> {
    let mut total = parts[0].clone();
    for part in &parts[1..] {
        total.iter_mut().flatten().zip(part.iter().flatten()).for_each(|(sum, x)| *sum += x);
    }
    total
}

/// Some frames of every channel.
pub fn excerpt(channels: &[Vec<f32>], frames: std::ops::Range<usize>) -> Vec<Vec<f32>> {
    channels.iter().map(|channel| channel[frames.clone()].to_vec()).collect()
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}
