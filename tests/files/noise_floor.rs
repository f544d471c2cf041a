//! Noise and silence are cut, and decays are not.

use roomwalk::Format;
use roomwalk::acoustics::{decibels, energy, octave_band, octave_levels_db, t30_seconds};
use roomwalk::dsp::biquad::{Biquad, filtered};

use crate::support::*;

/// A click and a diffuse tail whose amplitude follows `envelope`, a function of seconds.
fn room(seconds: f32, seed: u64, envelope: impl Fn(f32) -> f32) -> Channels {
    let mut random = fastrand::Rng::with_seed(seed);
    let channel = |(direct, diffuse): (f32, f32)| {
        let tail = (0..(seconds * RATE as f32) as usize).map(|frame| {
            0.05 * diffuse * envelope(frame as f32 / RATE as f32) * noise(&mut random)
        });
        [0.0; 100].into_iter().chain([direct]).chain(tail).collect()
    };
    [(1.0, 1.0), (0.0, 0.58), (0.0, 0.58), (1.0, 0.58)].map(channel).into()
}

fn decay(t60: f32) -> impl Fn(f32) -> f32 {
    move |seconds| 10f32.powf(-3.0 * seconds / t60)
}

fn seconds(channels: &[Vec<f32>]) -> f32 {
    channels[0].len() as f32 / RATE as f32
}

#[test]
fn noise_is_cut_and_levels_and_reverberation_time_stay() {
    for (seed, t60, floor_db) in [(1, 0.4, -50.0), (2, 1.0, -48.0), (3, 1.5, -70.0)] {
        let clean = room(5.0, seed, decay(t60));
        let mut noisy = clean.clone();
        add_noise(&mut noisy, 0.05 * 10f32.powf(floor_db / 20.0));
        let cut = load(&noisy, Format::Ambix).unwrap();
        let crossing = t60 * floor_db / -60.0;
        assert!(
            (crossing..1.6 * crossing).contains(&seconds(&cut.channels)),
            "{}",
            seconds(&cut.channels)
        );
        assert_eq!(cut.warnings, [""; 0]);
        assert!(cut.channels.iter().all(|channel| channel[channel.len() - 1].abs() < 1e-8));

        let levels = [&clean, &cut.channels].map(|channels| octave_levels_db(channels, RATE));
        assert!(levels[0].iter().zip(&levels[1]).all(|(a, b)| (a - b).abs() < 0.1));
        for centre_hz in [125.0, 500.0, 4e3] {
            let t30 = |signal| t30_seconds(&octave_band(signal, centre_hz, RATE), RATE).unwrap();
            let ratio = t30(&cut.channels[0]) / t30(&clean[0]);
            assert!((ratio - 1.0).abs() < 0.05, "{ratio} at {centre_hz} Hz");
        }
    }
}

#[test]
fn noise_that_was_faded_out_or_padded_is_cut_too() {
    let mut channels = room(4.0, 1, decay(0.5));
    add_noise(&mut channels, 1e-4);
    for channel in &mut channels {
        channel
            .iter_mut()
            .rev()
            .enumerate()
            .for_each(|(at, x)| *x *= (at as f32 / 20_000.0).min(1.0));
        channel.resize(10 * RATE as usize, 0.0);
    }
    assert!(seconds(&load(&channels, Format::Ambix).unwrap().channels) < 0.8);
}

#[test]
fn hiss_is_faded_while_the_bass_still_rings() {
    let mut channels = room(4.0, 1, decay(0.3));
    for (channel, bass) in channels.iter_mut().zip(room(4.0, 2, decay(2.5))) {
        let bass = filtered(&bass, &[Biquad::low_pass(100.0, RATE); 4]);
        channel.iter_mut().zip(bass).for_each(|(sum, sample)| *sum += sample);
    }
    add_noise(&mut channels, 1e-4);
    let cut = load(&channels, Format::Ambix).unwrap().channels;
    let change_db = |centre_hz| {
        let late = |signal| energy(&octave_band(signal, centre_hz, RATE)[16_000..24_000]);
        decibels(late(&cut[0]) / late(&channels[0]))
    };
    assert!(change_db(4e3) < -20.0 && change_db(63.0).abs() < 0.1);
}

#[test]
fn a_clean_decay_is_kept_to_minus_80_db_however_short_the_file() {
    for seed in 0..60 {
        let (t60, length) = ([0.2, 0.6, 1.5][seed % 3], [0.3, 0.6, 0.9, 1.2, 3.0][seed % 5]);
        let clean = room(t60 * length, seed as u64, decay(t60));
        let kept = load(&clean, Format::Ambix).unwrap().channels;
        let frames = clean[0].len().min((t60 * 80.0 / 60.0 * RATE as f32) as usize);
        assert!(kept[0].get(..frames) == clean[0].get(..frames), "seed {seed}");
        assert!(seconds(&kept) < 1.7 * t60, "seed {seed}");
    }
}

#[test]
fn a_second_slope_and_a_late_echo_are_kept() {
    let coupled = room(3.0, 1, |at| decay(0.3)(at) + 0.02 * decay(4.0)(at));
    assert_eq!(load(&coupled, Format::Ambix).unwrap().channels, coupled);

    let mut canyon = room(4.0, 1, decay(0.2));
    add_noise(&mut canyon, 1e-4);
    canyon[0][20_000] = 0.05;
    let cut = load(&canyon, Format::Ambix).unwrap().channels;
    assert!(cut[0][20_000] == 0.05 && seconds(&cut) < 2.0);
}

#[test]
fn a_noisy_or_unfinished_response_is_warned_of() {
    let mut noisy = room(3.0, 1, decay(1.0));
    add_noise(&mut noisy, 3e-3);
    assert!(warns(&load(&noisy, Format::Ambix).unwrap(), "noisy"));
    assert!(warns(&load(&room(0.5, 1, decay(2.0)), Format::Ambix).unwrap(), "ends before"));
}

#[test]
fn a_constant_offset_is_removed() {
    let clean = room(2.0, 1, decay(0.4));
    let offset: Channels =
        clean.iter().map(|channel| channel.iter().map(|x| x + 0.01).collect()).collect();
    let cut = load(&offset, Format::Ambix).unwrap();
    assert!(seconds(&cut.channels) < 0.8 && cut.warnings.is_empty());
    assert!((cut.channels[0][500] - clean[0][500]).abs() < 1e-6);
}

#[test]
fn bands_that_never_rise_above_the_noise_do_not_hold_the_cut_back() {
    let treble = |channel: &Vec<f32>| filtered(channel, &[Biquad::high_pass(700.0, RATE); 4]);
    let mut channels: Channels = room(3.0, 1, decay(0.3)).iter().map(treble).collect();
    add_noise(&mut channels, 2e-3);
    // The decay meets the noise after 0.14 s.
    let kept = seconds(&load(&channels, Format::Ambix).unwrap().channels);
    assert!((0.14..0.4).contains(&kept), "{kept}");
}
