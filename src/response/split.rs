//! Joining a recording whose channels are split over several files.

use std::path::Path;

use crate::io::{Format, Recording, Stated, bad_content, check_size};
use crate::{Result, memory};

/// Adds the channels of the next file of a split recording.
pub fn append(recording: &mut Recording, part: Recording) -> Result<()> {
    if recording.channels.is_empty() {
        *recording = part;
        return Ok(());
    }
    if part.sample_rate != recording.sample_rate {
        return Err(bad_content(format!(
            "its sample rate is {} Hz and that of the files before it {} Hz, so they are not \
                 one recording: give only the files of one measurement",
            part.sample_rate, recording.sample_rate
        )));
    }
    let frames = recording.frames().max(part.frames());
    let count = recording.channels.len() + part.channels.len();
    check_size(count, frames as u64, recording.sample_rate)?;
    if part.frames() != recording.frames() {
        warn(
            recording,
            "The files differ in length, so the shorter ones were padded with silence. \
                 Check that they are one measurement and start at the same moment.",
        );
    }
    if recording.channels.len() == 4 && part.channels.len() == 4 {
        warn(
            recording,
            "Files of four channels each were joined into one response of higher order. \
                 If they are separate measurements, load one at a time.",
        );
    }
    // What one part says of its own channels does not hold for the whole.
    if recording.channels.len() == 2 && part.channels.len() == 2 {
        recording.stated = Stated::Suggested(Format::TrueStereo, "a pair of stereo files");
    } else if matches!(recording.stated, Stated::Suggested(..)) {
        recording.stated = Stated::Nothing;
    }
    recording.channels.extend(part.channels);
    for channel in &mut recording.channels {
        memory::reserve(channel, frames - channel.len())?;
        channel.resize(frames, 0.0);
    }
    Ok(())
}

/// Puts four mono files that are named W, X, Y and Z into the order that `format` expects.
pub fn order_by_names(recording: &mut Recording, paths: &[&Path], format: Format) {
    let Some(letters) = channel_letters(paths).filter(|_| recording.channels.len() == 4) else {
        return;
    };
    let order = match format {
        Format::Ambix | Format::N3d => "wyzx",
        Format::Auto | Format::Fuma | Format::FumaSn3d => "wxyz",
        _ => return,
    };
    let mut named: Vec<_> = letters.into_iter().zip(recording.channels.drain(..)).collect();
    named.sort_by_key(|&(letter, _)| order.find(letter));
    recording.channels = named.into_iter().map(|(_, channel)| channel).collect();
    if format == Format::Auto {
        recording.stated = Stated::FumaOrder("the files' names");
    }
}

/// Warns of numbered files that are out of order, as a shell sorts 1-8, 17-25, 9-16.
pub fn check_numbering(recording: &mut Recording, paths: &[&Path]) {
    let numbers: Option<Vec<u64>> = distinct_endings(paths)
        .iter()
        .map(|ending| ending.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok())
        .collect();
    if numbers.is_some_and(|numbers| !numbers.is_sorted()) {
        warn(
            recording,
            "The numbers in the files' names do not rise, and the channels were joined as \
                 given. List the files in the order of their channels.",
        );
    }
}

fn warn(recording: &mut Recording, warning: &str) {
    if !recording.warnings.iter().any(|given| given == warning) {
        recording.warnings.push(warning.into());
    }
}

/// Each path in lower case, from where the paths start to differ. A number is kept whole.
fn distinct_endings(paths: &[&Path]) -> Vec<String> {
    let names: Vec<Vec<char>> =
        paths.iter().map(|path| path.to_string_lossy().to_lowercase().chars().collect()).collect();
    let Some(first) = names.first() else { return Vec::new() };
    let shared = (0..first.len())
        .take_while(|&at| names.iter().all(|name| name.get(at) == first.get(at)))
        .count();
    let start = first[..shared].iter().rposition(|c| !c.is_ascii_digit()).map_or(0, |at| at + 1);
    names.iter().map(|name| name[start..].iter().collect()).collect()
}

/// Each file's letter, if four names are told apart by W, X, Y and Z.
fn channel_letters(paths: &[&Path]) -> Option<Vec<char>> {
    let letters: Vec<char> = distinct_endings(paths)
        .iter()
        .filter_map(|ending| ending.chars().find(|c| c.is_alphabetic()))
        .collect();
    (paths.len() == 4 && "wxyz".chars().all(|letter| letters.contains(&letter))).then_some(letters)
}
