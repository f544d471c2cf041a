//! Decoding a whole file, from its path or its bytes, with the reader that its content calls for.

use std::path::Path;

use super::container::{AudioReader, Input, is_sofa, open_bytes, open_file};
use super::failure::in_file;
use super::hrtf_set::HrtfSet;
use super::recording::Recording;
use super::sofa::{self, SofaFile};
use crate::{Error, ErrorKind, Result};

/// Decodes an audio file, or one measurement of a SOFA file, within the limits of a room response.
pub fn read_recording_file(path: &Path, measurement: usize) -> Result<Recording> {
    open_file(path)
        .and_then(|file| decode(file, || SofaFile::open(path), measurement))
        .map_err(|error| in_file(path, error))
}

/// Does the same as [`read_recording_file`] with the bytes of a file.
pub fn read_recording_bytes(bytes: &[u8], measurement: usize) -> Result<Recording> {
    decode(open_bytes(bytes)?, || SofaFile::from_bytes(bytes), measurement)
}

/// Reads an HRTF set from a SOFA file.
pub fn read_hrtf_file(path: impl AsRef<Path>) -> Result<HrtfSet> {
    let path = path.as_ref();
    open_file(path)
        .and_then(|file| decode_hrtf(file, || SofaFile::open(path)))
        .map_err(|error| in_file(path, error))
}

/// Reads an HRTF set from the bytes of a SOFA file.
pub fn read_hrtf_bytes(bytes: &[u8]) -> Result<HrtfSet> {
    decode_hrtf(open_bytes(bytes)?, || SofaFile::from_bytes(bytes))
}

fn decode(
    mut input: Input,
    open_sofa: impl FnOnce() -> Result<SofaFile>,
    measurement: usize,
) -> Result<Recording> {
    if is_sofa(&mut input)? {
        return sofa::read_room(&open_sofa()?, measurement);
    }
    let reader = AudioReader::new(input)?;
    if measurement > 0 {
        let message = "only a SOFA file holds several measurements: set the measurement to 0";
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    reader.into_recording()
}

fn decode_hrtf(mut input: Input, open_sofa: impl FnOnce() -> Result<SofaFile>) -> Result<HrtfSet> {
    if !is_sofa(&mut input)? {
        let message = "this is not a SOFA file: give an HRTF set in the SimpleFreeFieldHRIR \
                       convention of SOFA (AES69)";
        return Err(Error::new(ErrorKind::BadFile, message));
    }
    sofa::read_hrtf(&open_sofa()?)
}
