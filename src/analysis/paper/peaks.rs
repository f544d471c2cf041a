//! Sound-event detection in the short-time amplitude.

use crate::analysis::excerpt::Excerpt;
use crate::sort::SharedSort;

const SEARCH_SECONDS: f64 = 0.1;
/// The least time between two events.
pub const MIN_SPACING_SECONDS: f64 = 1e-3;
/// A peak rings on below a curve that falls from its height with this time constant.
const RINGING_SECONDS: f64 = 1e-3;
/// 60 dB below the direct sound, a peak is not worth moving.
const FAINTEST: f32 = 1e-3;

/// The direct sound and the greatest peaks after it, `count` at most, in order of time.
pub fn detect(amplitude: &[f32], early: &Excerpt, count: usize) -> Vec<usize> {
    let direct = early.direct_index();
    let spacing = early.frames(MIN_SPACING_SECONDS);
    let mut candidates: Vec<usize> = (direct + spacing..direct + early.frames(SEARCH_SECONDS))
        .filter(|&index| is_peak(amplitude, index))
        .filter(|&index| amplitude[index] > FAINTEST * amplitude[direct])
        .collect();
    candidates.shared_sort_by(|&a, &b| amplitude[b].total_cmp(&amplitude[a]));

    let mut peaks = vec![direct];
    for candidate in candidates {
        let stands_clear = |&peak: &usize| {
            candidate.abs_diff(peak) >= spacing
                && (candidate < peak
                    || amplitude[candidate] > amplitude[peak] * ringing(candidate - peak, early))
        };
        if peaks.len() < count && peaks.iter().all(stands_clear) {
            peaks.push(candidate);
        }
    }
    peaks.sort_unstable();
    peaks
}

/// The decay threshold: how much of a peak's amplitude may be left after `frames`.
pub fn ringing(frames: usize, early: &Excerpt) -> f32 {
    (-(frames as f32) / early.frames(RINGING_SECONDS) as f32).exp()
}

pub fn is_peak(amplitude: &[f32], index: usize) -> bool {
    amplitude[index] > amplitude[index - 1] && amplitude[index] >= amplitude[index + 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn close_neighbours_and_ringing_are_not_events() {
        let early = Excerpt { sample_rate: 48_000, start_frame: 0, samples: Vec::new() };
        let direct = early.direct_index();
        let mut amplitude = vec![0.0; 7000];
        let (ringing, reflection, neighbour, faint, late) = (60, 1000, 980, 2000, 5000);
        for (delay, height) in [
            (0, 1.0),
            (ringing, 0.2),
            (reflection, 1.5),
            (neighbour, 0.9),
            (faint, 0.1),
            (late, 0.8),
        ] {
            amplitude[direct + delay] = height;
        }
        assert_eq!(detect(&amplitude, &early, 10), [direct, direct + reflection, direct + faint]);
        assert_eq!(detect(&amplitude, &early, 2), [direct, direct + reflection]);
    }
}
