//! A SOFA file of head-related impulse responses.

use std::collections::BTreeMap;

use glam::Vec3;

use super::SofaFile;
use super::geometry::{Geometry, Points};
use crate::acoustics::energy;
use crate::dsp::sinc::windowed_sinc;
use crate::io::HrtfSet;
use crate::io::failure::{bad_content, damaged};
use crate::sort::SharedSort;
use crate::{Error, ErrorKind, Result, memory};

/// The corners of an icosahedron: fewer directions cannot stand for a sphere.
const FEWEST_DIRECTIONS: usize = 12;
/// Twice the densest published sets, which have a direction for every degree.
const MOST_MEASUREMENTS: u64 = 131_072;
const MOST_SAMPLES: u64 = 1 << 26;
/// A head rings for milliseconds. Even sets that were never trimmed are shorter than this.
const LONGEST_SECONDS: f64 = 0.25;
/// A set with more than this share of its energy later than `ROOM_SECONDS` after the peak holds
/// a room.
const MOST_LATE_SHARE: f64 = 0.05;
const ROOM_SECONDS: f64 = 0.02;
/// The half width of the filter that applies a fractional delay.
const SINC_FRAMES: usize = 16;
/// Sound travels 7 m in this time, so the delays round one head differ by far less.
const PLAUSIBLE_SPREAD_SECONDS: f64 = 0.02;
/// The most memory for a measurement's place, its direction, and its entries while they are sorted.
const BYTES_PER_PLACE: usize = 160;
/// The most that a pair of responses takes besides its samples, with the allocator's own share.
const BYTES_PER_PAIR: usize = 128;
const REMEDY: &str = "give a free-field HRTF set (SimpleFreeFieldHRIR)";

pub fn read_hrtf(file: &SofaFile) -> Result<HrtfSet> {
    let stored = file.responses()?;
    let sample_rate = file.sample_rate(0)?;
    let (count, frames) = check_shape(stored.shape(), sample_rate)?;
    let samples = stored.slice(&[])?;
    if samples.iter().any(|sample| !sample.is_finite()) {
        return Err(bad_content("the HRTF set holds NaN or infinite samples: export it again"));
    }
    let geometry = Geometry::read(file)?;
    memory::ensure(count * BYTES_PER_PLACE)?;
    let places: Option<Vec<Vec3>> = (0..count).map(|row| geometry.source(row, 0)).collect();
    let places = places.ok_or_else(|| damaged("a source position is missing, NaN or infinite"))?;
    let rows = fullest_shell(&places);
    let directions: Vec<Vec3> = rows.iter().map(|&row| places[row].normalize()).collect();
    check_coverage(&directions)?;

    let delays = file.delays()?;
    let delays =
        memory::collect(rows.iter().map(|&row| [0, 1].map(|ear| delays.at([row, ear, 0]))))?;
    let (offset, added_frames) = delay_range(delays.as_flattened());
    let length = (frames as u64).saturating_add(added_frames);
    check_shape(&[rows.len() as u64, 2, length], sample_rate)?;
    check_spread(added_frames, frames, sample_rate)?;
    memory::ensure(rows.len() * (2 * length as usize * size_of::<f32>() + BYTES_PER_PAIR))?;
    let responses = rows.iter().zip(delays).map(|(row, delays)| {
        [0, 1].map(|ear| {
            let response = &samples[(2 * row + ear) * frames..][..frames];
            delayed(response, f64::from(delays[ear]) + offset, length as usize)
        })
    });
    let mut set = HrtfSet { sample_rate, directions, responses: responses.collect() };
    check_responses(&set)?;
    if right_ear_is_first(file, &set)? {
        set.responses.iter_mut().for_each(|pair| pair.reverse());
    }
    Ok(set)
}

/// The number of measurements and the length of each.
fn check_shape(shape: &[u64], sample_rate: u32) -> Result<(usize, usize)> {
    let (&[count, ears, frames] | &[count, ears, frames, 1]) = shape else {
        return Err(bad_content(format!("the file has no single response for each ear: {REMEDY}")));
    };
    let seconds = frames as f64 / f64::from(sample_rate);
    let cause = match ears {
        1 => "the file has one ear only, and an HRTF set needs two".into(),
        2 if count == 0 || frames == 0 => "the file holds no samples".into(),
        2 if seconds > LONGEST_SECONDS => {
            format!("the responses last {seconds:.2} s, so they are a room's and not a head's")
        }
        2 if count > MOST_MEASUREMENTS || count * 2 * frames > MOST_SAMPLES => {
            let message = format!(
                "the HRTF set is beyond the limit of {MOST_MEASUREMENTS} directions or \
                 {MOST_SAMPLES} samples: thin it out or shorten its responses"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        2 => return Ok((count as usize, frames as usize)),
        _ => format!("the file has {ears} receivers, like a room response, and not two ears"),
    };
    Err(bad_content(format!("{cause}: {REMEDY}")))
}

/// The rows of the one distance that has the most directions, or of the farthest such distance.
fn fullest_shell(places: &[Vec3]) -> Vec<usize> {
    // Sets measured at several distances step by more than this; one uneven shell does not.
    const SHELL_STEP: f32 = 1.05;
    let mut rows: Vec<usize> =
        (0..places.len()).filter(|&row| places[row].length() > 1e-6).collect();
    rows.shared_sort_by(|&a, &b| places[a].length().total_cmp(&places[b].length()));
    let shells = rows.chunk_by(|&a, &b| places[b].length() < places[a].length() * SHELL_STEP);
    let mut fullest = shells.max_by_key(|shell| shell.len()).unwrap_or_default().to_vec();
    // A direction that was measured twice, as the poles often are, counts once.
    let mut first_rows = BTreeMap::new();
    fullest.sort_unstable();
    fullest.retain(|&row| {
        let key = (places[row].normalize() * 1e4).round().as_ivec3().to_array();
        *first_rows.entry(key).or_insert(row) == row
    });
    fullest
}

fn check_coverage(directions: &[Vec3]) -> Result<()> {
    const REMEDY: &str = "give a set that was measured all round the head";
    if directions.len() < FEWEST_DIRECTIONS {
        return Err(bad_content(format!(
            "the HRTF set has too few directions ({}, and at least {FEWEST_DIRECTIONS} are \
             needed): {REMEDY}",
            directions.len()
        )));
    }
    let sides = [(Vec3::X, "front"), (Vec3::Y, "left"), (-Vec3::Y, "right"), (-Vec3::X, "back")];
    for (axis, side) in sides {
        if directions.iter().all(|direction| direction.dot(axis) < 0.5) {
            let message =
                format!("the HRTF set has no direction within 60° of the {side}: {REMEDY}");
            return Err(bad_content(message));
        }
    }
    Ok(())
}

/// What to add to every delay so that the least is about zero, and how much longer they make the
/// responses.
fn delay_range(delays: &[f32]) -> (f64, u64) {
    let least = f64::from(delays.iter().copied().fold(f32::MAX, f32::min)).floor();
    let most = f64::from(delays.iter().copied().fold(f32::MIN, f32::max)).ceil();
    let whole = delays.iter().all(|delay| delay.fract() == 0.0);
    let margin = if whole { 0.0 } else { SINC_FRAMES as f64 };
    (margin - least, (most - least + 2.0 * margin) as u64)
}

/// One stray delay would lengthen every response, so it may not dwarf the data that is there.
fn check_spread(added_frames: u64, stored_frames: usize, sample_rate: u32) -> Result<()> {
    let seconds = added_frames as f64 / f64::from(sample_rate);
    if added_frames <= stored_frames as u64 || seconds <= PLAUSIBLE_SPREAD_SECONDS {
        return Ok(());
    }
    let message = format!(
        "the HRTF set's delays differ by {:.0} ms, and the limit is {:.0} ms or the length of its \
         responses: correct its Data.Delay, which counts in samples",
        1e3 * seconds,
        1e3 * PLAUSIBLE_SPREAD_SECONDS
    );
    Err(Error::new(ErrorKind::Limit, message))
}

fn delayed(response: &[f32], delay: f64, length: usize) -> Vec<f32> {
    let mut out = vec![0.0; length];
    let whole = delay as usize;
    let taps = if delay.fract() == 0.0 {
        whole..=whole
    } else {
        (whole + 1).saturating_sub(SINC_FRAMES)..=whole + SINC_FRAMES
    };
    for tap in taps {
        let gain = windowed_sinc(tap as f64 - delay, SINC_FRAMES as f64) as f32;
        out.iter_mut().skip(tap).zip(response).for_each(|(sum, sample)| *sum += gain * sample);
    }
    out
}

fn check_responses(set: &HrtfSet) -> Result<()> {
    let room_frames = (ROOM_SECONDS * f64::from(set.sample_rate)) as usize;
    let (mut ears, mut late) = ([0.0; 2], 0.0);
    for pair in &set.responses {
        for (sum, response) in ears.iter_mut().zip(pair) {
            *sum += energy(response);
            let peak = (0..response.len())
                .max_by(|&a, &b| response[a].abs().total_cmp(&response[b].abs()));
            late += energy(response.get(peak.unwrap_or(0) + room_frames..).unwrap_or_default());
        }
    }
    let total = ears[0] + ears[1];
    // Beyond these, single-precision products of responses underflow or overflow.
    let mean = total / set.responses.len() as f64;
    let cause = if mean < 1e-20 {
        "the HRTF set is silent: export it again".into()
    } else if mean > 1e20 {
        "the HRTF set's samples are too large to be audio: export it again".into()
    } else if ears[0].min(ears[1]) < 1e-3 * total {
        "one ear of the HRTF set is silent: export it again with both ears".into()
    } else if late > MOST_LATE_SHARE * total {
        format!("the responses reverberate, so they are a room's and not a head's: {REMEDY}")
    } else {
        return Ok(());
    };
    Err(bad_content(cause))
}

/// Many files place the first ear on the right by mistake, so the sound has to agree.
fn right_ear_is_first(file: &SofaFile, set: &HrtfSet) -> Result<bool> {
    let ears = Points::read(file, "ReceiverPosition", None)?;
    let stated = ears.at(0).zip(ears.at(1)).is_some_and(|(first, second)| first.y < second.y);
    let pairs = set.directions.iter().zip(&set.responses);
    let leftness: f64 =
        pairs.map(|(to, [first, second])| f64::from(to.y) * (energy(first) - energy(second))).sum();
    Ok(stated && leftness < 0.0)
}
