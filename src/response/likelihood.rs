//! How well each convention explains a sound field, as a sum of log-likelihoods.
//!
//! The gains tell SN3D from FuMa and N3D, but not those two apart. The rest tells which channel is
//! the vertical one. Each clue has a floor, so that no single oddity of a room decides.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Vec3, vec3};

use super::field::{ARRIVAL_SECONDS, Arrival, EARLY, Field, LATE};
use super::layout::{dipole_gain_db, has_fuma_order, xyz};
use crate::Format;
use crate::acoustics::SPEED_OF_SOUND;
use crate::ambisonics::conventions::fuma_to_acn_order;
use crate::ambisonics::{channel_count, harmonics};

/// An arrival less coherent than this has no direction to speak of.
const LEAST_COHERENCE: f32 = 0.5;

/// The clues for one convention, in natural units of log-likelihood.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clues {
    pub gains: f32,
    pub source: f32,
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
        let Some(to_source) = direction(&direct, format) else {
            return Self { gains, vertical, ..Self::default() };
        };
        Self {
            gains,
            source: source_clue(to_source),
            stated_source: stated_source_clue(field, format),
            floor: floor_clue(field, &direct, to_source, format),
            vertical,
            second_order: second_order_clue(&direct, to_source, format),
        }
    }

    pub fn sum(&self) -> f32 {
        self.gains
            + self.source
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

fn direction(arrival: &Arrival, format: Format) -> Option<Vec3> {
    let dipoles = Vec3::from(xyz(arrival.dipoles().to_array(), format));
    dipoles.try_normalize().filter(|_| arrival.coherence > LEAST_COHERENCE)
}

/// Student's t round the nominal gain. Real microphones' dipoles run a little high.
fn gains_clue(measured_db: f64, format: Format) -> f32 {
    const BIAS_DB: f64 = 0.5;
    const SPREAD_DB: f64 = 0.9;
    const FREEDOM: f64 = 6.0;
    let deviation = (measured_db - dipole_gain_db(format) - BIAS_DB) / SPREAD_DB;
    (-(FREEDOM + 1.0) / 2.0 * (deviation * deviation / FREEDOM).ln_1p()) as f32
}

/// Sources stand near the horizon, and people mostly aim the microphone at them.
fn source_clue(to_source: Vec3) -> f32 {
    const LEVEL_SHARE: f32 = 0.94;
    const HEIGHT_SCALE: f32 = 0.18;
    const AIMED_SHARE: f32 = 0.55;
    const AIM_RADIANS: f32 = 0.33;
    let level = (-to_source.z.abs() / HEIGHT_SCALE).exp() / HEIGHT_SCALE;
    // Overhead, the azimuth means nothing.
    let aimed_share = AIMED_SHARE * to_source.truncate().length_squared();
    let off_aim = to_source.y.atan2(to_source.x) / AIM_RADIANS;
    let aimed = (-off_aim * off_aim / 2.0).exp() * TAU.sqrt() / AIM_RADIANS;
    (LEVEL_SHARE * level + 1.0 - LEVEL_SHARE).ln() + (aimed_share * aimed + 1.0 - aimed_share).ln()
}

/// Whether the direct sound comes from the stated source. None if either is unknown.
pub fn hears_stated_source(field: &Field, format: Format) -> Option<bool> {
    const MOST_DEGREES: f32 = 30.0;
    let heard = direction(&field.arrival(0.0), format)?;
    Some(heard.angle_between(field.stated_source?).to_degrees() < MOST_DEGREES)
}

/// By chance, one direction in fifteen would agree.
fn stated_source_clue(field: &Field, format: Format) -> f32 {
    const AGREES: f32 = 2.7;
    if hears_stated_source(field, format) == Some(true) { AGREES } else { 0.0 }
}

/// A floor sends a reflection from below the source, as late as a microphone stand makes it.
fn floor_clue(field: &Field, direct: &Arrival, to_source: Vec3, format: Format) -> f32 {
    const FOUND: f32 = 2.2;
    const STAND_METRES: Range<f32> = 0.6..2.6;
    let to_xyz = |arrival: &Arrival| direction(arrival, format);
    let is_plausible = |microphone: f32, _| STAND_METRES.contains(&microphone);
    if floor_share(field, direct, to_source, is_plausible, to_xyz) > 0.0 { FOUND } else { 0.0 }
}

/// Whether a field in AmbiX has a floor's reflection from above, and next to none from below.
///
/// A low ceiling over a carpet does the same, so this is only a reason to ask.
pub fn has_floor_overhead(field: &Field) -> bool {
    const USUAL_STAND_METRES: Range<f32> = 0.9..2.0;
    /// A hard floor returns a tenth of the direct sound's energy or more.
    const HARD_SHARE: f64 = 0.1;
    let direct = field.arrival(0.0);
    let share = |up: f32, metres: Range<f32>| {
        let heights = |microphone, source| metres.contains(&microphone) && metres.contains(&source);
        let to_xyz =
            |arrival: &Arrival| Some(direction(arrival, Format::Ambix)? * vec3(1.0, 1.0, up));
        to_xyz(&direct).map_or(0.0, |source| floor_share(field, &direct, source, heights, to_xyz))
    };
    share(-1.0, USUAL_STAND_METRES) > HARD_SHARE && share(1.0, 0.1..2.6) == 0.0
}

/// The energy, against the direct sound's, of the strongest reflection from a floor at
/// plausible distances below the microphone and the source. Zero if there is none.
fn floor_share(
    field: &Field,
    direct: &Arrival,
    to_source: Vec3,
    is_plausible: impl Fn(f32, f32) -> bool,
    to_xyz: impl Fn(&Arrival) -> Option<Vec3>,
) -> f64 {
    const LATEST_SECONDS: f64 = 12e-3;
    const LEAST_SHARE: f64 = 0.02;
    const MOST_SIDEWAYS: f32 = 0.17;
    const LEAST_DROP: f32 = 0.2;
    let sideways = Vec3::Z.cross(to_source).normalize_or_zero();
    let is_floor = |&seconds: &f64| {
        let arrival = field.arrival(seconds);
        to_xyz(&arrival).is_some_and(|to_image| {
            let (level, image_level) = (to_source.truncate(), to_image.truncate());
            // The source and its image are equally far away on the plan, and so the delay gives
            // that distance. The floor lies halfway between them.
            let detour = seconds as f32 * SPEED_OF_SOUND;
            let plan_distance = detour / (image_level.length_recip() - level.length_recip());
            let slopes = to_source.z / level.length() + to_image.z / image_level.length();
            let height = -plan_distance * slopes / 2.0;
            arrival.energy > LEAST_SHARE * direct.energy
                && to_image.dot(sideways).abs() < MOST_SIDEWAYS
                && image_level.dot(level) > 0.0
                && to_image.z < to_source.z - LEAST_DROP
                && is_plausible(height, height + plan_distance * to_source.z / level.length())
        })
    };
    let times = (2..).map(|step| f64::from(step) * ARRIVAL_SECONDS);
    let found = times.take_while(|&seconds| seconds < LATEST_SECONDS).filter(is_floor);
    found.map(|seconds| field.arrival(seconds).energy / direct.energy).fold(0.0, f64::max)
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
