//! How well each convention explains a sound field, as a sum of log-likelihoods.
//!
//! The gains tell SN3D from FuMa and N3D, but not those two apart. The rest tells which channel is
//! the vertical one. Each clue has a floor, so that no single oddity of a room decides.

use std::f32::consts::TAU;

use glam::Vec3;

use super::field::{ARRIVAL_SECONDS, Arrival, EARLY, Field, LATE};
use super::floor;
use super::layout::{dipole_gain_db, has_fuma_order, xyz};
use crate::Format;
use crate::ambisonics::conventions::fuma_to_acn_order;
use crate::ambisonics::{channel_count, harmonics};

/// The clues for one convention, in natural units of log-likelihood.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clues {
    pub gains: f32,
    pub height: f32,
    pub aim: f32,
    pub stated_source: f32,
    pub floor: f32,
    pub vertical: f32,
    pub second_order: f32,
}

impl Clues {
    pub fn new(field: &Field, format: Format) -> Self {
        let gains = measured_gain_db(field).map_or(0.0, |db| gains_clue(db, format));
        let vertical = vertical_clue(field, format);
        let direct = field.arrival(0.0);
        let Some(to_source) = direct.direction(format) else {
            return Self { gains, vertical, ..Self::default() };
        };
        Self {
            gains,
            height: height_clue(to_source),
            aim: aim_clue(to_source),
            stated_source: stated_source_clue(field, format),
            floor: floor_clue(field, format),
            vertical,
            second_order: second_order_clue(&direct, to_source, format),
        }
    }

    /// All but the aim, which is only a habit of people.
    pub fn physical(&self) -> f32 {
        self.gains
            + self.height
            + self.stated_source
            + self.floor
            + self.vertical
            + self.second_order
    }
}

/// The level of X, Y and Z together against W: the median of direct, early and late sound.
///
/// In a symmetric room reflections arrive in pairs, whose pressures add and whose velocities
/// cancel. So a direct sound that is one pure wave is believed where it shows more.
pub fn measured_gain_db(field: &Field) -> Option<f64> {
    let spans = [-ARRIVAL_SECONDS..ARRIVAL_SECONDS, EARLY, LATE];
    let mut gains: Vec<f64> = spans.iter().filter_map(|span| field.dipole_gain_db(span)).collect();
    gains.sort_by(f64::total_cmp);
    let median = *gains.get(gains.len() / 2)?;
    Some(pure_gain_db(field).map_or(median, |direct| direct.max(median)))
}

/// That level in a direct sound which is as pure a plane wave as a simulation's.
pub fn pure_gain_db(field: &Field) -> Option<f64> {
    const PURE_COHERENCE: f32 = 0.998;
    let gain = field.dipole_gain_db(&(-ARRIVAL_SECONDS..ARRIVAL_SECONDS));
    gain.filter(|_| field.arrival(0.0).coherence > PURE_COHERENCE)
}

/// Student's t round the nominal gain. Real microphones' dipoles run a little high.
fn gains_clue(measured_db: f64, format: Format) -> f32 {
    const BIAS_DB: f64 = 0.5;
    const SPREAD_DB: f64 = 0.9;
    const FREEDOM: f64 = 6.0;
    let deviation = (measured_db - dipole_gain_db(format) - BIAS_DB) / SPREAD_DB;
    (-(FREEDOM + 1.0) / 2.0 * (deviation * deviation / FREEDOM).ln_1p()) as f32
}

/// Sources stand near the horizon.
fn height_clue(to_source: Vec3) -> f32 {
    const LEVEL_SHARE: f32 = 0.94;
    const HEIGHT_SCALE: f32 = 0.18;
    let level = (-to_source.z.abs() / HEIGHT_SCALE).exp() / HEIGHT_SCALE;
    (LEVEL_SHARE * level + 1.0 - LEVEL_SHARE).ln()
}

/// People mostly aim the microphone at the source.
fn aim_clue(to_source: Vec3) -> f32 {
    const AIMED_SHARE: f32 = 0.55;
    const AIM_RADIANS: f32 = 0.33;
    // Overhead, the azimuth means nothing.
    let aimed_share = AIMED_SHARE * to_source.truncate().length_squared();
    let off_aim = to_source.y.atan2(to_source.x) / AIM_RADIANS;
    let aimed = (-off_aim * off_aim / 2.0).exp() * TAU.sqrt() / AIM_RADIANS;
    (aimed_share * aimed + 1.0 - aimed_share).ln()
}

/// Whether the direct sound comes from the stated source. None if either is unknown.
pub fn hears_stated_source(field: &Field, format: Format) -> Option<bool> {
    const MOST_DEGREES: f32 = 30.0;
    let heard = field.arrival(0.0).direction(format)?;
    Some(heard.angle_between(field.stated_source?).to_degrees() < MOST_DEGREES)
}

/// By chance, one direction in fifteen would agree.
fn stated_source_clue(field: &Field, format: Format) -> f32 {
    const AGREES: f32 = 2.7;
    if hears_stated_source(field, format) == Some(true) { AGREES } else { 0.0 }
}

/// Most floors send a clear reflection, and a wall seldom lies where it would pass for one.
fn floor_clue(field: &Field, format: Format) -> f32 {
    const FOUND: f32 = 2.2;
    if floor::is_heard(field, format) { FOUND } else { 0.0 }
}

/// Floors absorb and the sky returns nothing, so reverberation is weakest in Z.
fn vertical_clue(field: &Field, format: Format) -> f32 {
    const PER_DB: f64 = 0.6;
    const MOST: f64 = 1.5;
    field.levels_db(&LATE).map_or(0.0, |levels| {
        let [_, _, z] = xyz(levels, format);
        // The second channel is horizontal in every convention.
        let rivals = (levels[1] + levels[2]) / 2.0;
        (PER_DB * (rivals - z)).clamp(-MOST, MOST) as f32
    })
}

/// In the right order, the direct sound's second-order channels point where its first-order ones do.
fn second_order_clue(direct: &Arrival, to_source: Vec3, format: Format) -> f32 {
    const AT_FULL_MATCH: f32 = 10.0;
    let mut measured = direct.gains.clone();
    if has_fuma_order(format) {
        fuma_to_acn_order(&mut measured);
    }
    let mut expected = [0.0; channel_count(2)];
    harmonics(to_source, &mut expected);
    let (measured, expected) = (&measured[4..], &expected[4..]);
    let agreement: f32 = measured.iter().zip(expected).map(|(a, b)| a * b).sum();
    // Channels that are all but empty in this band prove nothing.
    let length = measured.iter().map(|gain| gain * gain).sum::<f32>().sqrt().max(0.2);
    AT_FULL_MATCH * (agreement / length).max(0.0)
}
