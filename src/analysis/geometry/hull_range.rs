//! The source's distance, from a room of flat walls.
//!
//! Each wall can be put where its own reflection is on time, whatever the distance. The images of two
//! and three bounces are then on time at one distance only.

use super::evidence::Clues;
use super::hull_adjust::settled;
use super::hull_evidence::HullFit;

/// The source is moved in steps of this share of its distance, at most so often each way.
const STEP: f32 = 0.03;
const MOST_STEPS: usize = 16;
/// It is moved no further once the room has lost this much evidence.
const MOST_LOSS: f32 = 15.0;
/// A free distance gains up to this much by chance.
const CHANCE: f32 = 8.0;

/// The room with its source at a distance that fits clearly better, if there is one.
pub fn ranged(fit: &HullFit, clues: &Clues) -> Option<HullFit> {
    let moved = |fit: &HullFit, factor: f32| {
        let hull = fit.hull.retimed(&|hull| hull.source *= factor);
        settled(HullFit::new(hull, clues, fit.witness), clues)
    };
    let mut best = fit.clone();
    for factor in [1.0 - STEP, 1.0 + STEP] {
        let mut last = moved(fit, factor);
        for _ in 0..MOST_STEPS {
            if last.evidence < best.evidence - MOST_LOSS {
                break;
            }
            let next = moved(&last, factor);
            best = best.or_better(std::mem::replace(&mut last, next));
        }
    }
    let (nearer, farther) = (moved(&best, 1.0 - STEP / 3.0), moved(&best, 1.0 + STEP / 3.0));
    let best = best.or_better(nearer).or_better(farther);
    (best.evidence > fit.evidence + CHANCE).then_some(best)
}
