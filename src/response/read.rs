//! The ways to a room response: paths, file bytes and raw samples.

use std::path::Path;

use super::arir::Arir;
use super::interpret::interpret;
use super::options::ReadOptions;
use super::{decay, preset, split};
use crate::io::{self, Recording, in_file};
use crate::{Error, ErrorKind, Result, memory};

/// Reads a room response from one file, or from several that hold its channels in order.
///
/// Four mono files whose names differ in W, X, Y and Z may come in any order. In place of a path,
/// `preset:NAME` or `decay:SECONDS` gives a generated room.
pub fn read_files(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Arir> {
    read_parts(paths, options, |_, path| io::read_recording_file(path, options.measurement))
}

/// As [`read_files`], with the contents of each of the named files.
pub fn read_named_bytes(names: &[&str], files: &[&[u8]], options: &ReadOptions) -> Result<Arir> {
    read_parts(names, options, |index, path| {
        let bytes = files.get(index).ok_or_else(no_file)?;
        io::read_recording_bytes(bytes, options.measurement).map_err(|error| in_file(path, error))
    })
}

fn read_parts(
    paths: &[impl AsRef<Path>],
    options: &ReadOptions,
    read: impl Fn(usize, &Path) -> Result<Recording>,
) -> Result<Arir> {
    let paths: Vec<&Path> = memory::collect(paths.iter().map(AsRef::as_ref))?;
    let first = paths.first().ok_or_else(no_file)?;
    memory::ensure(0)?;
    if let Some(named) = preset::named_by(first).filter(|_| paths.len() == 1) {
        return decay::from_decay(named?);
    }
    let mut recording = Recording::default();
    for (index, path) in paths.iter().enumerate() {
        let part = read(index, path)?;
        split::append(&mut recording, part).map_err(|error| in_file(path, error))?;
    }
    if paths.len() == 1 {
        return interpret(recording, options).map_err(|error| in_file(first, error));
    }
    split::order_by_names(&mut recording, &paths, options.format);
    split::check_numbering(&mut recording, &paths);
    interpret(recording, options)
}

/// Reads a room response from the bytes of one file, or of several that hold its channels in order.
pub fn read_bytes(files: &[&[u8]], options: &ReadOptions) -> Result<Arir> {
    if files.is_empty() {
        return Err(no_file());
    }
    memory::ensure(0)?;
    if let Some(named) = preset::named_in(files[0]).filter(|_| files.len() == 1) {
        return decay::from_decay(named?);
    }
    let mut recording = Recording::default();
    for bytes in files {
        split::append(&mut recording, io::read_recording_bytes(bytes, options.measurement)?)?;
    }
    interpret(recording, options)
}

/// Makes a room response of decoded channels, with the checks and steps that a file gets.
pub fn from_samples(
    channels: Vec<Vec<f32>>,
    sample_rate: u32,
    options: &ReadOptions,
) -> Result<Arir> {
    let recording = Recording { sample_rate, channels, ..Recording::default() };
    io::check_size(recording.channels.len(), recording.frames() as u64, sample_rate)?;
    if recording.channels.iter().any(|channel| channel.len() != recording.frames()) {
        let message = "the channels differ in length: pad the shorter ones with zeros";
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    interpret(recording, options)
}

fn no_file() -> Error {
    Error::new(ErrorKind::InvalidArgument, "no file was given: name at least one")
}
