//! The one error type that every layer returns.

use std::borrow::Cow;

/// The broad cause of an [`Error`], for callers that branch on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value is out of range or not finite.
    InvalidArgument,
    /// A file could not be read or written.
    Io,
    /// A file is damaged, or of a kind that Roomwalk does not read.
    BadFile,
    /// The audio was read, but it is not a usable Ambisonic room response or HRTF set.
    BadContent,
    /// A stated limit or capacity was exceeded.
    Limit,
    /// The source or room does not exist, or no longer does.
    NotFound,
    /// A fault in Roomwalk itself.
    Internal,
    /// There was not enough memory. What was playing goes on.
    OutOfMemory,
}

/// What went wrong, in words that name the cause and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

impl Error {
    /// Makes an error, for hosts that pass their own through the same channel.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: Cow::Owned(message.into()) }
    }

    /// Makes an error without allocating, as calls from the audio thread must.
    pub(crate) const fn fixed(kind: ErrorKind, message: &'static str) -> Self {
        Self { kind, message: Cow::Borrowed(message) }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

/// A result with Roomwalk's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
