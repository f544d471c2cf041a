//! The convolver against direct convolution in double precision.

use fastrand::Rng;

use super::*;

fn decaying_noise(rng: &mut Rng, frames: usize) -> Vec<f32> {
    (0..frames).map(|n| (rng.f32() - 0.5) * (-5.0 * n as f32 / frames as f32).exp()).collect()
}

/// Bursts with gaps, one of them long enough for the convolver to fall idle.
fn bursts(rng: &mut Rng, filter_frames: usize) -> Vec<f32> {
    let mut signal = decaying_noise(rng, 700);
    for gap in [filter_frames / 3, 4 * filter_frames + 2000] {
        signal.resize(signal.len() + gap, 0.0);
        signal.extend(decaying_noise(rng, 300));
    }
    signal.resize(signal.len() + filter_frames, 0.0);
    signal
}

fn convolve(
    convolver: &mut Convolver,
    signals: &[Vec<f32>],
    mut size: impl FnMut() -> usize,
) -> Vec<Vec<f32>> {
    let mut results = vec![Vec::new(); convolver.filter.outputs];
    let (mut inputs, mut done) = (Row::many(signals.len()), 0);
    while done < signals[0].len() {
        let frames = size().min(signals[0].len() - done);
        for (row, signal) in inputs.iter_mut().zip(signals) {
            row[..frames].copy_from_slice(&signal[done..][..frames]);
        }
        let mut outputs = Row::many(results.len());
        convolver.add(&inputs, &mut outputs, frames, done);
        results.iter_mut().zip(&outputs).for_each(|(result, row)| result.extend(&row[..frames]));
        done += frames;
    }
    results
}

fn error_db(results: &[Vec<f32>], responses: &[Vec<f32>], signals: &[Vec<f32>]) -> f64 {
    let (mut error, mut energy) = (0.0, 0.0);
    for (result, responses) in results.iter().zip(responses.chunks(signals.len())) {
        let mut expected = vec![0f64; result.len()];
        for (signal, response) in signals.iter().zip(responses) {
            for (frame, &sample) in signal.iter().enumerate().filter(|&(_, &sample)| sample != 0.0)
            {
                for (sum, &tap) in expected[frame..].iter_mut().zip(response) {
                    *sum += f64::from(sample) * f64::from(tap);
                }
            }
        }
        for (&got, expected) in result.iter().zip(expected) {
            error += (f64::from(got) - expected).powi(2);
            energy += expected * expected;
        }
    }
    10.0 * (error / energy).log10()
}

#[test]
fn equals_direct_convolution_at_any_block_size() {
    let mut rng = Rng::with_seed(2);
    let shapes = [(1, 1, 1), (1, 7, 300), (3, 2, 5000), (1, 5, 40_000), (2, 1, 2049)];
    for (inputs, outputs, frames) in shapes {
        let responses: Vec<_> =
            (0..inputs * outputs).map(|_| decaying_noise(&mut rng, frames)).collect();
        let signals: Vec<_> = (0..inputs).map(|_| bursts(&mut rng, frames)).collect();
        for (block, sizes) in
            [(256, 256..257), (64, 256..257), (256, 1..257), (64, 1..20), (128, 1..2)]
        {
            let filter = Arc::new(Filter::new(&responses, inputs, block, Precision::Exact));
            let results =
                convolve(&mut Convolver::new(filter), &signals, || rng.usize(sizes.clone()));
            let error = error_db(&results, &responses, &signals);
            assert!(
                error < -120.0,
                "{inputs} to {outputs}, {frames} frames, {sizes:?}: {error} dB"
            );
        }
    }
}

#[test]
fn outputs_may_end_early_start_late_or_be_silent() {
    let mut rng = Rng::with_seed(3);
    let mut responses: Vec<_> = (0..4).map(|_| decaying_noise(&mut rng, 3000)).collect();
    responses.extend((0..4).map(|_| [vec![0.0; 2900], decaying_noise(&mut rng, 30_000)].concat()));
    responses.push(Vec::new());
    let signals = [bursts(&mut rng, 33_000)];
    for (precision, limit_db) in [(Precision::Exact, -120.0), (Precision::Compact, -60.0)] {
        let mut convolver = Convolver::new(Arc::new(Filter::new(&responses, 1, 256, precision)));
        let results = convolve(&mut convolver, &signals, || rng.usize(1..=256));
        assert!(error_db(&results, &responses, &signals) < limit_db);
    }
}

#[test]
fn clearing_leaves_no_trace() {
    let mut rng = Rng::with_seed(4);
    let responses = [decaying_noise(&mut rng, 20_000)];
    let mut convolver = Convolver::new(Arc::new(Filter::new(&responses, 1, 64, Precision::Exact)));
    for silence in [0, 13] {
        convolve(&mut convolver, &[decaying_noise(&mut rng, 29_001)], || 100);
        convolver.clear();
        assert!(convolver.is_idle());
        let signals = [[vec![0.0; silence], bursts(&mut rng, 20_000)].concat()];
        assert!(error_db(&convolve(&mut convolver, &signals, || 7), &responses, &signals) < -120.0);
    }
}

#[test]
fn outputs_that_have_rested_are_right_again_in_the_time_that_is_promised() {
    let mut rng = Rng::with_seed(5);
    let responses: Vec<_> = (0..8).map(|_| decaying_noise(&mut rng, 9000)).collect();
    let filter = Arc::new(Filter::new(&responses, 1, 64, Precision::Exact));
    let mut convolvers = [(); 2].map(|()| Convolver::new(filter.clone()));
    let waking = convolvers[0].waking_frames(&(4..8));
    let mut play = |convolvers: &mut [Convolver; 2], frames| {
        let signals = [decaying_noise(&mut rng, frames)];
        convolvers.each_mut().map(|convolver| convolve(convolver, &signals, || 100))
    };
    play(&mut convolvers, 3000);
    convolvers[0].rest_outputs(4..8);
    let [resting, whole] = play(&mut convolvers, 5100);
    assert!(resting[..4] == whole[..4] && resting[4..].iter().flatten().all(|&x| x == 0.0));
    convolvers[0].rest_outputs(0..0);
    play(&mut convolvers, waking);
    let [woken, whole] = play(&mut convolvers, 4000);
    assert!(woken == whole);
}

/// A long branch that starts late, and short ones: with two inputs, and for fewer outputs.
fn branched(rng: &mut Rng, block: usize, precision: Precision) -> (Convolver, Vec<Vec<f32>>) {
    let mut late = |silence, frames| [vec![0.0; silence], decaying_noise(rng, frames)].concat();
    let long: Vec<_> = (0..6).map(|_| late(2500, 12_000)).collect();
    let pair: Vec<_> = (0..12).map(|_| late(0, 700)).collect();
    let narrow: Vec<_> = (0..3).map(|_| late(600, 5000)).collect();
    let branches = [(&long, 1), (&pair, 2), (&narrow, 1)];
    let branches = branches.map(|(responses, inputs)| Branch::new(responses, inputs));
    let row = |it: usize| {
        let last = narrow.get(it).cloned().unwrap_or_default();
        [long[it].clone(), pair[2 * it].clone(), pair[2 * it + 1].clone(), last]
    };
    let filter = Filter::with_branches(&branches, block, precision);
    (Convolver::new(Arc::new(filter)), (0..6).flat_map(row).collect())
}

#[test]
fn branches_add_up_while_each_falls_silent_and_wakes_on_its_own() {
    let mut rng = Rng::with_seed(6);
    for (block, sizes, precision, limit_db) in [
        (256, 256..257, Precision::Exact, -120.0),
        (64, 1..257, Precision::Exact, -120.0),
        (128, 1..20, Precision::Exact, -120.0),
        (256, 1..257, Precision::Compact, -60.0),
    ] {
        let (mut convolver, responses) = branched(&mut rng, block, precision);
        // The second round follows a clearing in the middle of the sound.
        for _ in 0..2 {
            let mut signals = vec![vec![0.0; 120_000]; 4];
            for signal in &mut signals {
                for start in [rng.usize(..20_000), rng.usize(40_000..100_000), 119_000] {
                    signal[start..][..400].copy_from_slice(&decaying_noise(&mut rng, 400));
                }
            }
            let results = convolve(&mut convolver, &signals, || rng.usize(sizes.clone()));
            let error = error_db(&results, &responses, &signals);
            assert!(error < limit_db, "{block}, {sizes:?}: {error} dB");
            convolver.clear();
        }
    }
}
