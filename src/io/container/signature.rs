//! Telling SOFA files, and files that are not read, by their first bytes.

use super::header::Header;
use super::input::Input;
use crate::io::failure::unsupported;
use crate::{Error, ErrorKind, Result};

/// Enough of a file's start to tell what it is.
pub const SIGNATURE_BYTES: usize = 24;

/// HDF5 starts at the first byte, or after a user block of 512 bytes times a power of two.
pub fn is_sofa(input: &mut Input) -> Result<bool> {
    const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";
    let mut header = Header::new(input)?;
    // A transfer as text spoils the rest of the signature, which the reader then reports.
    let mut found = header.peek(4)? == HDF5[..4];
    while !found && header.remaining() > 0 {
        header.go_to(header.position().saturating_mul(2).max(512))?;
        found = header.peek(HDF5.len())? == HDF5;
    }
    Ok(found)
}

/// Names what people take for an audio file by mistake.
pub fn unknown(start: &[u8]) -> Error {
    let message = match start.trim_ascii_start() {
        [] if start.is_empty() => "the file is empty: download or export it again",
        [b'O', b'g', b'g', b'S', ..] => return unsupported("Ogg"),
        [b'w', b'v', b'p', b'k', ..] => return unsupported("WavPack"),
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => return unsupported("MP4"),
        [0xff, 0xe0..=0xfd, ..] => return unsupported("MP3"),
        [0x89, b'H', b'D', b'F', ..] => "this is a SOFA file, not plain audio: give a sound file",
        [b'P', b'K', 3, 4, ..] => "this is a ZIP archive: unpack it and give the audio inside",
        [b'{', ..] | [0xef, 0xbb, 0xbf, b'{', ..] => {
            "this is JSON, not audio: if it is a level file, load it as a level"
        }
        [b'<', ..] => "this is a web page, not audio: download the audio file itself",
        text if text.starts_with(b"version https://git-lfs") => {
            "this is a Git LFS pointer, not audio: run `git lfs pull` to get the file itself"
        }
        _ => {
            "this is not an audio file that can be read: \
             give WAV, RF64, Wave64, AMB, CAF, AIFF, FLAC or SOFA"
        }
    };
    Error::new(ErrorKind::BadFile, message)
}
