//! The one error type that every layer returns.

use std::borrow::Cow;
use std::fmt::{Display, Formatter};
use std::ops::RangeInclusive;

/// The broad cause of an [`Error`], for callers that branch on it.
///
/// ```
/// # use roomwalk::*;
/// let error = Room::from_file("no such hall.wav", &LoadOptions::new()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Io);
/// ```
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

/// The value that a call refused, from [`Error::bad_value`].
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let error = engine.set_source_occlusion(SourceId::MAIN, 1.5).unwrap_err();
/// assert_eq!(error.bad_value(), Some(BadValue::OutOfRange { provided: 1.5, min: 0.0, max: 1.0 }));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum BadValue {
    /// A number outside its range. Lengths are in metres, and gains are factors unless the
    /// message says dB.
    OutOfRange {
        /// What the call was given.
        provided: f64,
        /// The lowest value that it takes.
        min: f64,
        /// The highest value that it takes.
        max: f64,
    },
    /// A position or a direction, as it was given.
    Vector([f32; 3]),
    /// The two directions of a pose, as they were given.
    Orientation {
        /// The pose's forward.
        forward: [f32; 3],
        /// The pose's up.
        up: [f32; 3],
    },
}

impl BadValue {
    pub(crate) fn outside<T: Number>(provided: T, range: &RangeInclusive<T>) -> Self {
        let [provided, min, max] = [provided, *range.start(), *range.end()].map(Number::to_f64);
        Self::OutOfRange { provided, min, max }
    }
}

/// A type of number that has its range checked.
pub(crate) trait Number: Copy + PartialOrd + Display {
    fn to_f64(self) -> f64;
}

impl Number for f32 {
    fn to_f64(self) -> f64 {
        self.into()
    }
}

impl Number for u32 {
    fn to_f64(self) -> f64 {
        self.into()
    }
}

impl Number for usize {
    fn to_f64(self) -> f64 {
        self as f64
    }
}

/// What went wrong, in words that name the cause and the remedy.
///
/// The errors of real-time calls are made without allocating.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let error = engine.set_source_occlusion(SourceId::MAIN, 1.5).unwrap_err();
/// assert_eq!(error.to_string(), "the occlusion is out of range (got 1.5); give a value from 0 to 1");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    bad_value: Option<BadValue>,
}

impl Error {
    /// Makes an error, for hosts that pass their own through the same channel.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: Cow::Owned(message.into()), bad_value: None }
    }

    /// Makes an error without allocating, as calls from the audio thread must.
    pub(crate) const fn fixed(kind: ErrorKind, message: &'static str) -> Self {
        Self { kind, message: Cow::Borrowed(message), bad_value: None }
    }

    /// An [`ErrorKind::InvalidArgument`]. A `String` has to state the value itself. A constant
    /// message reads "cause; remedy", and gets the value between the two when it is shown.
    pub(crate) fn refusing(value: BadValue, message: impl Into<Cow<'static, str>>) -> Self {
        Self { kind: ErrorKind::InvalidArgument, message: message.into(), bad_value: Some(value) }
    }

    /// The same error, with the name of what it is about in front.
    pub(crate) fn about(self, name: &str) -> Self {
        Self { message: format!("{name}: {self}").into(), ..self }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The number or vector that was refused, if the error is about one.
    pub fn bad_value(&self) -> Option<BadValue> {
        self.bad_value
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut Formatter) -> std::fmt::Result {
        let (Cow::Borrowed(message), Some(value)) = (&self.message, self.bad_value) else {
            return formatter.write_str(&self.message);
        };
        let (cause, remedy) = message.split_at(message.find(';').unwrap_or(message.len()));
        write!(formatter, "{cause} (got ")?;
        match value {
            BadValue::OutOfRange { provided, .. } => write!(formatter, "{}", provided as f32),
            BadValue::Vector(vector) => write!(formatter, "{vector:?}"),
            BadValue::Orientation { forward, up } => write!(formatter, "{forward:?} and {up:?}"),
        }?;
        write!(formatter, "){remedy}")
    }
}

impl std::error::Error for Error {}

/// A result with Roomwalk's [`Error`].
///
/// ```
/// # use roomwalk::*;
/// fn load(preset: &str) -> roomwalk::Result<Room> {
///     Room::from_decay(preset.parse::<Preset>()?)
/// }
/// assert!(load("booth").is_ok() && load("moon").is_err());
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;
