//! One measurement of a SOFA file of room responses.

use std::ops::RangeInclusive;

use super::geometry::{Geometry, Points, is_in_harmonics};
use super::{SofaFile, convention};
use crate::io::failure::damaged;
use crate::io::limits;
use crate::io::recording::{Recording, Stated};
use crate::{Error, ErrorKind, Result, memory};

/// Outside these distances, a stated position is a placeholder or in another unit.
const PLAUSIBLE_METRES: RangeInclusive<f32> = 0.1..=300.0;
/// Sound crosses the longest of those distances in less time than this.
const PLAUSIBLE_DELAY_SECONDS: u64 = 1;
/// Files of Ambisonic channels may keep the places of the capsules, on a sphere up to this wide.
const WIDEST_SPHERE_METRES: f32 = 0.12;

/// Where a file has several emitters, each counts as a measurement of its own.
pub fn read_room(file: &SofaFile, choice: usize) -> Result<Recording> {
    let responses = file.responses()?;
    let (measurements, receivers, frames, emitters, emitter_axis) = match *responses.shape() {
        [m, r, n] => (m, r, n, 1, None),
        [m, r, e, n] if file.text("DataType")? == "FIRE" => (m, r, n, e, Some(2)),
        [m, r, n, e] => (m, r, n, e, Some(3)),
        _ => return Err(damaged("its Data.IR has neither three nor four dimensions")),
    };
    // Such emitters are the harmonics of one source's directivity, and only the first is a source.
    let emitters =
        if is_in_harmonics(file, "EmitterPosition")? { emitters.min(1) } else { emitters };
    let count = measurements.saturating_mul(emitters);
    if count == 0 || receivers == 0 || frames == 0 {
        return Err(damaged("its Data.IR is empty"));
    }
    if choice as u64 >= count {
        let message = format!(
            "there is no measurement {choice}, as the file has {count}: \
             set the measurement to a number from 0 to {}",
            count - 1
        );
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    let (measurement, emitter) = (choice as u64 / emitters, choice as u64 % emitters);
    let mut fixed = vec![(0, measurement)];
    fixed.extend(emitter_axis.map(|axis| (axis, emitter)));
    let (measurement, emitter) = (measurement as usize, emitter as usize);

    let sample_rate = file.sample_rate(measurement)?;
    let receivers = usize::try_from(receivers).unwrap_or(usize::MAX);
    limits::check_size(receivers, frames, sample_rate)?;
    let delays = file.delays()?;
    let delay = |receiver| f64::from(delays.at([measurement, receiver, emitter]).round());
    // Negative delays move all channels later at first, so that nothing is cut off.
    let advance = -(0..receivers).map(delay).fold(0.0, f64::min);
    let leads: Vec<u64> = (0..receivers).map(|index| (delay(index) + advance) as u64).collect();
    let length = frames.saturating_add(leads.iter().copied().max().unwrap_or(0));
    limits::check_size(receivers, length, sample_rate)?;
    check_delay(length - frames, frames, sample_rate)?;
    let samples = responses.slice(&fixed)?;
    memory::ensure(receivers * length as usize * size_of::<f32>())?;
    let channels = samples.chunks_exact(frames as usize).zip(leads).map(|(stored, lead)| {
        let mut channel = vec![0.0; length as usize];
        channel[lead as usize..][..stored.len()].copy_from_slice(stored);
        channel
    });
    let mut channels: Vec<Vec<f32>> = channels.collect();
    drop(samples);
    drop_lead_in(&mut channels, advance as usize, sample_rate);

    let mut warnings = Vec::new();
    if count > 1 && choice == 0 {
        warnings.push(format!(
            "The file holds {count} measurements, and the first was read. \
             For another, set the measurement to a number from 1 to {}.",
            count - 1
        ));
    }
    let source = Geometry::read(file)?.source(measurement, emitter);
    let mut stated = convention::stated(file, &responses, &mut channels)?;
    if receivers == 2 {
        stated = Stated::Ears;
    } else if stated == Stated::UsuallyAmbix {
        let width = array_width(file, receivers, measurement)?;
        if width > WIDEST_SPHERE_METRES {
            stated = Stated::Spaced(width);
        }
    }
    Ok(Recording {
        sample_rate,
        channels,
        stated,
        stated_source: source.filter(|source| PLAUSIBLE_METRES.contains(&source.length())),
        warnings,
    })
}

/// The greatest distance between two receivers.
fn array_width(file: &SofaFile, receivers: usize, measurement: usize) -> Result<f32> {
    let points = Points::read(file, "ReceiverPosition", None)?;
    let places = || (0..receivers).filter_map(|receiver| points.during(receiver, measurement));
    Ok(places().flat_map(|a| places().map(move |b| a.distance(b))).fold(0.0, f32::max))
}

/// Drops up to `frames` frames from the start, but stops short of the first sound.
fn drop_lead_in(channels: &mut [Vec<f32>], frames: usize, sample_rate: u32) {
    const SOUND_SHARE: f32 = 0.03;
    let peak = channels.iter().flatten().fold(0f32, |peak, sample| peak.max(sample.abs()));
    let onset = |channel: &Vec<f32>| channel.iter().position(|x| x.abs() > SOUND_SHARE * peak);
    let first = channels.iter().filter_map(onset).min().unwrap_or(0);
    let dropped = frames.min(first.saturating_sub(sample_rate as usize / 1000));
    channels.iter_mut().for_each(|channel| drop(channel.drain(..dropped)));
}

/// A delay is stored as one number but read as silence, so it may not dwarf the data that is there.
fn check_delay(delay_frames: u64, stored_frames: u64, sample_rate: u32) -> Result<()> {
    if delay_frames <= stored_frames.max(PLAUSIBLE_DELAY_SECONDS * u64::from(sample_rate)) {
        return Ok(());
    }
    let seconds = delay_frames as f64 / f64::from(sample_rate);
    let message = format!(
        "the file states a delay of {seconds:.1} s, and the limit is {PLAUSIBLE_DELAY_SECONDS} s or \
         the length of its responses: correct its Data.Delay, which counts in samples"
    );
    Err(Error::new(ErrorKind::Limit, message))
}
