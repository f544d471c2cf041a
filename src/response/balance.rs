//! Noticing channels that were recorded or exported at the wrong gain.

use super::field::{EARLY, Field, LATE};
use super::layout::{dipole_gain_db, xyz};
use crate::Format;

/// A channel this far below W in the reverberation carries nothing.
const DEAD_DB: f64 = -35.0;
/// X, Y and Z together equal W in any room. Microphones and noise account for this much.
const MOST_EARLY_ERROR_DB: f64 = 1.5;
const MOST_LATE_ERROR_DB: f64 = 2.7;
/// Tunnels and streets set X and Y this far apart, and no room favours Z by as much.
const MOST_SKEW_DB: f64 = 8.0;
/// Reverberation comes from many sides, so that even outdoors the channels differ more than this.
const MOST_CORRELATION: f64 = 0.85;

pub fn warning(field: &Field, format: Format) -> Option<String> {
    let nominal = dipole_gain_db(format);
    let [x, y, z] = xyz(field.levels_db(&LATE)?, format).map(|db| db - nominal);
    let late = field.dipole_gain_db(&LATE)? - nominal;
    let early = field.dipole_gain_db(&EARLY).map_or(late, |db| db - nominal);
    let dead = [("X", x), ("Y", y), ("Z", z)].into_iter().find(|&(_, db)| db < DEAD_DB);
    let finding = if let Some((name, _)) = dead {
        format!("{name} is silent")
    } else if field.late_correlations().any(|correlation| correlation.abs() > MOST_CORRELATION) {
        "two of them carry nearly the same reverberation".into()
    } else if late.abs() > MOST_LATE_ERROR_DB && early * late.signum() > MOST_EARLY_ERROR_DB
        || (x - y).abs() > MOST_SKEW_DB
        || z - x.max(y) > MOST_SKEW_DB / 2.0
    {
        format!(
            "in the reverberation X, Y and Z are at {x:+.1}, {y:+.1} and {z:+.1} dB against W, \
             where an even room has -4.8 dB each"
        )
    } else {
        return None;
    };
    Some(format!(
        "The channels are out of balance: {finding}. Directions may be skewed. \
         Check the format, and the routing and gain of each channel in the recording and the export."
    ))
}
