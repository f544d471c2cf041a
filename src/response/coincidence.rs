//! Whether four channels come from one coincident microphone, as Ambisonics does.
//!
//! There the first channel is the pressure and the others are the velocity at the same point. So
//! nothing reaches the others first, and they are as strong against the first in a single wave as in
//! the reverberation. Loudspeaker channels and spaced microphones keep neither rule.

use super::field::{ARRIVAL_SECONDS, BEFORE, EARLY, Field, LATE};
use crate::acoustics::decibels;

/// Channels of one kind hear the reverberation within this many decibels of each other.
const ALIKE_DB: f64 = 4.0;
/// Left and right are within this many of each other.
const EQUAL_DB: f64 = 1.5;
/// Half of the velocity is missing. Real microphones stay within about 2 dB.
const SHORTFALL_DB: f64 = 3.0;
const DOUBTFUL_SHORTFALL_DB: f64 = 2.0;
/// The direct sound is this coherent even from a large microphone near a reflecting surface.
const PLANE_WAVE_COHERENCE: f32 = 0.75;

/// What the signal says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The direct sound is a plane wave with the velocity that the reverberation calls for.
    Coincident,
    /// There is too little to go by, but nothing looks like separate microphones.
    Unknown,
    /// It may be either.
    Doubtful,
    /// They are not, for this reason.
    Separate(&'static str),
}

pub fn verdict(field: &Field) -> Verdict {
    if others_lead(field) {
        return Verdict::Separate("the channels do not arrive together");
    }
    let is_plane_wave = field.arrival(0.0).coherence > PLANE_WAVE_COHERENCE;
    let Some(levels) = field.levels_db(&LATE) else {
        return if is_plane_wave { Verdict::Coincident } else { Verdict::Unknown };
    };
    let are_alike = levels.iter().all(|db| db.abs() < ALIKE_DB);
    if are_alike && (has_two_pairs(field) || has_two_pairs(&field.bass())) {
        return Verdict::Separate("the reverberation shows two pairs of neighbouring microphones");
    }
    if has_weak_cross_feed(field) {
        return Verdict::Separate("the first and the last channel are like a left and a right");
    }
    let shortfall_db = velocity_shortfall_db(field, levels).unwrap_or(0.0);
    if are_alike && shortfall_db > SHORTFALL_DB {
        return Verdict::Separate(
            "the direct sound is not in all the channels that it should be in",
        );
    }
    match (is_plane_wave && shortfall_db < DOUBTFUL_SHORTFALL_DB, are_alike) {
        (true, _) => Verdict::Coincident,
        (false, true) => Verdict::Doubtful,
        (false, false) => Verdict::Unknown,
    }
}

/// Whether a coincident field has what no mix for loudspeakers has by chance: a direct sound with
/// the gains of some convention, no LFE channel, and no left and right that mirror each other.
pub fn is_unlike_loudspeakers(field: &Field) -> bool {
    /// From SN3D to N3D, with a microphone's errors.
    const GAINS_DB: std::ops::Range<f64> = -1.5..6.0;
    const LFE_DB: f64 = -25.0;
    let direct = -ARRIVAL_SECONDS..ARRIVAL_SECONDS;
    let is_balanced = |span| field.levels_db(span).is_some_and(|db| db[0].abs() < EQUAL_DB);
    let has_lfe = field.levels_db(&LATE).is_some_and(|[_, third, fourth]| {
        fourth < LFE_DB && third > LFE_DB && field.stored_channels > 4
    });
    let has_gains = field.dipole_gain_db(&direct).is_some_and(|db| GAINS_DB.contains(&db));
    has_gains && !has_lfe && !(is_balanced(&direct) && is_balanced(&LATE))
}

/// Whether all four have the same reverberant level, as loudspeaker channels and N3D have.
pub fn are_equally_loud(field: &Field) -> bool {
    field.levels_db(&LATE).is_some_and(|levels| levels.iter().all(|db| db.abs() < EQUAL_DB))
}

/// Whether the others hear something as strong as the direct sound while the first is still quiet.
fn others_lead(field: &Field) -> bool {
    /// N3D puts them 4.8 dB above the first channel, and this is twice as many decibels.
    const MOST_GAIN: f64 = 10.0;
    const STRONG_SHARE: f64 = 0.25;
    let others: f64 = (1..4).map(|channel| field.product(channel, channel, &BEFORE)).sum();
    others > MOST_GAIN * field.product(0, 0, &BEFORE)
        && others > STRONG_SHARE * field.arrival(0.0).energy
}

/// Microphones within a wavelength of each other hear the same reverberation. Ambisonic channels
/// are orthogonal, and a flow of sound along one axis ties only that axis to W.
fn has_two_pairs(field: &Field) -> bool {
    const TIED: f64 = 0.6;
    let is_tied = |a, b| field.correlation(a, b, &LATE) > TIED;
    let pairings = [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2]];
    pairings.iter().any(|&[a, b, c, d]| is_tied(a, b) && is_tied(c, d) && !is_tied(a, c))
}

/// Whether LL and RR are equally loud and unrelated, and LR and RL far weaker, as from a reverb unit.
///
/// A tunnel gives AmbiX those levels late in its decay. But early on, sound that keeps to one axis
/// flows away from the source, which ties X to W. On the centre line of a symmetric room N3D has
/// them throughout, and shows only by the gain of its direct sound.
fn has_weak_cross_feed(field: &Field) -> bool {
    const EVEN_DB: f64 = 2.5;
    const WEAK_DB: f64 = -5.0;
    const UNRELATED: f64 = 0.5;
    const N3D_GAINS: std::ops::Range<f32> = 1.5..2.0;
    let is_crossed = |[lr, rl, rr]: [f64; 3]| rr.abs() < EVEN_DB && lr.max(rl) < rr + WEAK_DB;
    // A pre-delay may leave nothing to measure early on.
    let early = field.levels_db(&EARLY);
    field.stored_channels == 4
        && !N3D_GAINS.contains(&field.arrival(0.0).dipoles().z.abs())
        && field.levels_db(&LATE).is_some_and(is_crossed)
        && early.is_none_or(is_crossed)
        && field.correlation(0, 3, early.map_or(&LATE, |_| &EARLY)).abs() < UNRELATED
}

/// How much less velocity the direct sound has than the reverberation calls for.
///
/// A wrong gain on one channel, or reverberation along one axis, lowers one of the two estimates.
/// Only separate channels lower both. Noise would too, so the early sound has to agree.
fn velocity_shortfall_db(field: &Field, late_levels_db: [f64; 3]) -> Option<f64> {
    let direct = field.levels_db(&(-ARRIVAL_SECONDS..ARRIVAL_SECONDS))?;
    let sum_db = |levels: [f64; 3]| decibels(levels.iter().map(|db| 10f64.powf(db / 10.0)).sum());
    let late = sum_db(late_levels_db);
    let reverberant = field.dipole_gain_db(&EARLY).map_or(late, |early| early.min(late));
    // A diffuse field gives each axis a third, which shows each channel's own gain.
    let calibrated = [0, 1, 2].map(|axis| direct[axis] - late_levels_db[axis] - decibels(3.0));
    field.is_decaying().then(|| (reverberant - sum_db(direct)).min(-sum_db(calibrated)))
}
