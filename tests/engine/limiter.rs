//! The limiter, and the peak in the statistics.

use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

fn at_the_ear() -> Rig {
    let rig = Rig::playing(&Settings::default(), &HALL);
    rig.set_source_position(MAIN, Some([0.0, 0.2, 0.0])).unwrap();
    rig
}

#[test]
fn below_its_threshold_it_only_delays_by_the_latency_that_is_reported() {
    let (mut rig, input) = (at_the_ear(), noise(1, 20_000));
    let (plain, latency, tail) = (rig.run(&input), rig.latency_frames(), rig.tail_frames());
    assert_eq!((rig.statistics().peak, rig.statistics().peak), (peak(&plain), 0.0));
    rig.reset();
    rig.set_limiter(Some(Decibels(db(peak(&plain)) as f32 + 0.001))).unwrap();
    let (limited, delay) = (rig.run(&input), rig.latency_frames() - latency);
    assert_eq!((delay, rig.tail_frames() - tail), (96, 96));
    assert_eq!(excerpt(&limited, delay..20_000), excerpt(&plain, 0..20_000 - delay));
}

#[test]
fn no_sample_passes_it_whatever_the_input_the_block_and_the_moment_that_it_is_switched_on() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..12 {
        let (mut rig, threshold_db) = (at_the_ear(), -30.0 * rng.f32());
        let mut input = noise(round, 30_000);
        for burst in input.chunks_mut(rng.usize(1..3000)) {
            let gain = 10f32.powf(8.0 * rng.f32() - 3.0);
            burst.iter_mut().for_each(|sample| *sample *= gain);
        }
        rig.set_source_gain(MAIN, 1000.0 * rng.f32()).unwrap();
        rig.run(&input[..round as usize % 2 * 5000]);
        rig.set_limiter(Some(Decibels(threshold_db))).unwrap();
        rig.statistics();
        let output = rig.play(&[(MAIN, &input)], |engine, frame| {
            if frame % 64 == 1 {
                engine.set_output(&engine.output()).unwrap();
            }
            rng.usize(1..700)
        });
        let threshold = 10f32.powf(threshold_db / 20.0);
        assert!(peak(&output) <= threshold && peak(&output) > 0.99 * threshold);
        assert_eq!(rig.statistics().peak, peak(&output));
    }
}

#[test]
fn it_has_one_gain_for_all_channels_keeps_a_tone_clean_and_lets_go() {
    for hz in [50.0, 1e3] {
        let mut input = sine(hz, 144_000);
        input[72_000..].iter_mut().for_each(|sample| *sample *= 1e-3);
        let [plain, limited] = [60.0, -24.0].map(|threshold_db| {
            let mut rig = at_the_ear();
            rig.set_limiter(Some(Decibels(threshold_db))).unwrap();
            rig.run(&input)
        });
        assert!(level_db(&plain) - level_db(&limited) > 15.0);
        let crossed = |ear: usize| {
            vec![plain[ear].iter().zip(&limited[1 - ear]).map(|(a, b)| a * b).collect()]
        };
        assert!(error_db(&crossed(0), &crossed(1)) < -110.0);
        assert!(artefacts_db(&excerpt(&limited, 0..70_000), hz, 40.0) < -60.0);
        assert!(
            error_db(&excerpt(&limited, 130_000..144_000), &excerpt(&plain, 130_000..144_000))
                < -90.0
        );
    }
}

#[test]
fn it_allows_for_a_fader_that_follows_it() {
    let input = sine(1e3, 24_000);
    for fader in [0.01, 4.0] {
        let mut rig = at_the_ear();
        rig.set_source_gain(MAIN, 100.0).unwrap();
        rig.set_limiter(Some(Decibels(-20.0))).unwrap();
        rig.report_group_fader(0, fader).unwrap();
        let faded = fader * peak(&rig.run(&input));
        assert!((0.099..=0.1).contains(&faded), "{faded}");
    }
}
