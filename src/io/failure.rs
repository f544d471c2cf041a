//! The errors that all readers share.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crate::{Error, ErrorKind, Result};

/// A file whose structure makes no sense.
pub fn damaged(cause: impl std::fmt::Display) -> Error {
    let message = format!("the file is damaged ({cause}): download or export it again");
    Error::new(ErrorKind::BadFile, message)
}

/// A file that stops early.
pub fn truncated(cause: impl std::fmt::Display) -> Error {
    let message = format!("the file is truncated ({cause}): download or export it again");
    Error::new(ErrorKind::BadFile, message)
}

/// A sound file of a kind that is not read.
pub fn unsupported(kind: impl std::fmt::Display) -> Error {
    let message = format!("{kind} is not supported: export the audio as PCM or float WAV");
    Error::new(ErrorKind::BadFile, message)
}

/// Audio that was read but cannot be used.
pub fn bad_content(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::BadContent, message)
}

/// A failure of the file system, or an end of file where more was due.
pub fn unreadable(error: io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::UnexpectedEof => return truncated("it ends in the middle of its contents"),
        io::ErrorKind::NotSeekable => "save the stream to a file first",
        _ => "check the path and its permissions",
    };
    Error::new(ErrorKind::Io, format!("cannot be read: {error}: {remedy}"))
}

/// The same error, saying which file it is about. A shortage of memory is no file's fault.
pub fn in_file(path: &Path, error: Error) -> Error {
    if error.kind() == ErrorKind::OutOfMemory {
        return error;
    }
    error.about(&path.display().to_string())
}

/// Runs a third-party decoder, whose panic means that the file is damaged.
pub fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(damaged("its decoder could not make sense of it")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decoders_panic_becomes_an_error() {
        let error = guarded::<()>(|| panic!("index out of bounds")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadFile);
    }
}
