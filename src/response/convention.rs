//! Settling a file's convention from the caller, the header and the signal.

use super::field::Field;
use super::layout::{dipole_gain_db, has_fuma_order, xyz};
use super::likelihood::{Clues, measured_gain_db, pure_gain_db};
use crate::ambisonics::conventions::FUMA_CHANNELS;
use crate::io::{Stated, bad_content};
use crate::sort::SharedSort;
use crate::{Format, Result};

/// What is guessed among, and how often published files are of each kind.
const PRIORS: [(Format, f32); 4] =
    [(Format::Fuma, 0.45), (Format::Ambix, 0.42), (Format::N3d, 0.08), (Format::FumaSn3d, 0.05)];
/// A guess is silent only this far ahead of any other channel order: about twenty to one.
const SURE_OF_ORDER: f32 = 3.0;
/// The sound itself must favour that order by two to one. That FuMa is common, and that sources are
/// mostly in front, is enough for a guess but does not rule out N3D from the left.
const HEARD_ORDER: f32 = 0.7;
/// Wrong gains cost less, since they leave every direction as it is.
const SURE_OF_GAINS: f32 = 2.0;
/// The signal must be this far ahead before it speaks against the caller or the header.
const SURE_OF_MISTAKE: f32 = 5.5;
/// The clue of a source about 45° off the horizon.
const ODD_SOURCE: f32 = -2.0;
/// What ACN order gains in a container that is made for it.
const CONTAINER_HINT: f32 = 1.0;
/// Gains within this many decibels of a convention's are that convention's to the digit.
const EXACT_DB: f64 = 0.05;

struct Reading {
    format: Format,
    clues: Clues,
    score: f32,
}

/// The convention and the reason for it.
pub fn decide(
    field: &Field,
    asked: Format,
    stated: Stated,
    warnings: &mut Vec<String>,
) -> Result<(Format, String)> {
    const CAPSULES: &str = "the channels are so alike that they look like a microphone's raw \
        capsules (A-format), not Ambisonics: for a tetrahedral microphone set the format to \
        a-format, for two neighbouring microphones set the format to true-stereo, and encode \
        other arrays with their maker's software";
    let (format, reason) = match (asked, stated) {
        (Format::AFormat, _) => return Ok((asked, "it was given".into())),
        (Format::Auto, Stated::Format(format, who)) => (format, format!("{who} says so")),
        (Format::Auto, _) if field.looks_like_capsules() => return Err(bad_content(CAPSULES)),
        (Format::Auto, _) => return Ok(guess(field, stated, warnings)),
        _ => (asked, "it was given".into()),
    };
    let readings = ranked(field, Stated::Nothing);
    let best = &readings[0];
    if field.looks_like_capsules() {
        warnings.push(format!("Read as {}, but {CAPSULES}.", format.label()));
    } else if readings.iter().any(|r| r.format == format && best.score - r.score > SURE_OF_MISTAKE)
    {
        warnings.push(format!(
            "Read as {} because {reason}, but the signal looks like {}. \
             If directions or levels are wrong, set the format to {}.",
            format.label(),
            best.format.label(),
            best.format.name()
        ));
    }
    Ok((format, reason))
}

fn guess(field: &Field, stated: Stated, warnings: &mut Vec<String>) -> (Format, String) {
    let readings = ranked(field, stated);
    let best = &readings[0];
    let other_order =
        |other: &&Reading| has_fuma_order(other.format) != has_fuma_order(best.format);
    let rival = readings.iter().find(other_order);
    // No standard has W, X, Y, Z with SN3D gains, and few sources stand high above or far below.
    let odd = best.format == Format::FumaSn3d || best.clues.height + best.clues.aim < ODD_SOURCE;
    // A simulation has its convention's gains exactly, which a microphone has only by chance.
    let is_exact = |format| {
        pure_gain_db(field).is_some_and(|db| (db - dipole_gain_db(format)).abs() < EXACT_DB)
    };
    let close = |other: &&Reading| {
        let needed = if other_order(other) { SURE_OF_ORDER } else { SURE_OF_GAINS };
        let is_unheard = best.clues.physical() - other.clues.physical() < HEARD_ORDER;
        best.score - other.score < needed
            || ((odd || is_unheard) && other_order(other))
            || (is_exact(other.format) && !is_exact(best.format))
    };
    if let Some(other) = rival.filter(close).or_else(|| readings[1..].iter().find(close)) {
        warnings.push(format!(
            "The convention is a guess: read as {}, with the source {}. It could be {}, {}. \
             To settle it, set the format to {}, or set the format to {}.",
            best.format.label(),
            bearing(field, best.format),
            other.format.label(),
            if other_order(&other) {
                format!("with the source {}", bearing(field, other.format))
            } else {
                "which differs only in its gains".into()
            },
            best.format.name(),
            other.format.name()
        ));
    }

    let gain = measured_gain_db(field).map(|db| (db * 10.0).round() / 10.0 + 0.0);
    let gain = gain.map(|db| format!("X, Y and Z are {db:+.1} dB against W"));
    let mut reasons = Vec::from_iter(gain);
    match (rival, stated) {
        (Some(rival), _) => reasons.extend(advantages(&best.clues, &rival.clues)),
        (None, Stated::AcnOrder(who) | Stated::FumaOrder(who)) => {
            reasons.push(format!("the order is taken from {who}"));
        }
        (None, _) => reasons.push("only ACN order goes beyond third order".into()),
    }
    (best.format, format!("guessed from the signal: {}", reasons.join("; ")))
}

/// The conventions that the header and the channel count leave open, the likeliest first.
fn ranked(field: &Field, stated: Stated) -> Vec<Reading> {
    let is_open = |format| match stated {
        _ if field.stored_channels > FUMA_CHANNELS => !has_fuma_order(format),
        Stated::AcnOrder(_) => !has_fuma_order(format),
        Stated::FumaOrder(_) => has_fuma_order(format),
        _ => true,
    };
    let reading = |(format, prior): (Format, f32)| {
        let clues = Clues::new(field, format);
        let hinted = stated == Stated::UsuallyAmbix && !has_fuma_order(format);
        let hint = if hinted { CONTAINER_HINT } else { 0.0 };
        Reading { format, clues, score: prior.ln() + hint + clues.aim + clues.physical() }
    };
    let open = PRIORS.into_iter().filter(|&(format, _)| is_open(format));
    let mut readings: Vec<Reading> = open.map(reading).collect();
    readings.shared_sort_by(|a, b| b.score.total_cmp(&a.score));
    readings
}

/// The clues that speak clearly for one channel order over the other.
fn advantages(best: &Clues, rival: &Clues) -> impl Iterator<Item = String> {
    const CLEARLY: f32 = 0.7;
    [
        (best.second_order - rival.second_order, "the second order agrees with the first"),
        (best.stated_source - rival.stated_source, "the source is where the file says"),
        (
            best.height + best.aim - rival.height - rival.aim,
            "the source is in a likelier direction",
        ),
        (best.floor - rival.floor, "a floor reflection comes from below"),
        (best.vertical - rival.vertical, "the vertical channel is the weaker"),
    ]
    .into_iter()
    .filter(|&(lead, _)| lead > CLEARLY)
    .map(|(_, phrase)| phrase.into())
}

/// Where a reading puts the source, in words.
fn bearing(field: &Field, format: Format) -> String {
    let [x, y, z] = xyz(field.arrival(0.0).dipoles().to_array(), format);
    let (azimuth, elevation) = (y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees());
    let side = if azimuth < 0.0 { "right" } else { "left" };
    let height = if elevation < 0.0 { "down" } else { "up" };
    format!("{:.0}° to the {side} and {:.0}° {height}", azimuth.abs(), elevation.abs())
}
