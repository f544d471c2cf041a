//! What the analysis finds in a room response, and the renderer moves.

use glam::{Mat3, Vec3};

use crate::response::Arir;

/// How long before its event's time a [`Beam`] or the [`Pulse`] may start.
pub const MAX_LEAD_SECONDS: f64 = 1e-3;

/// How a response is taken apart.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// let as_published = Room::from_file("room.wav", &LoadOptions::new().method(Method::Paper))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Roomwalk's own analysis, which fits a room to the reflections that it can trust.
    #[default]
    Refined,
    /// Müller and Zotter's analysis, step by step.
    Paper,
}

/// Where the source's distance came from.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// let room = Room::from_file("room.wav", &LoadOptions::new())?;
/// if room.distance_basis() == DistanceBasis::Estimated {
///     eprintln!("{} m is a guess: give the distance if you know it", room.source_distance());
/// }
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DistanceBasis {
    /// The caller gave it.
    Given,
    /// The file states the source's position.
    Stated,
    /// The time before the direct sound.
    TimeOfFlight,
    /// An estimate from the reflections.
    Estimated,
}

/// A plane with the room on one side: a place `p` is inside while `normal·p + distance >= 0`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall {
    /// A unit vector that points into the room.
    pub normal: Vec3,
    /// How far inside the wall the origin lies.
    pub distance: f32,
}

/// A short signal that arrives as a plane wave.
#[derive(Clone, Debug)]
pub struct Beam {
    /// A unit vector towards where it comes from, as heard at the microphone.
    pub direction: Vec3,
    /// The frame of the response at which `samples` begins. Negative in a tightly trimmed file.
    pub start_frame: isize,
    /// Sound pressure, as the W channel has it.
    pub samples: Vec<f32>,
}

/// The waveform that all reflections of a room share.
#[derive(Clone, Debug, Default)]
pub struct Pulse {
    /// The sample that lands on an event's time.
    pub lead_frames: usize,
    /// Empty where no event has a `pulse_gain`.
    pub samples: Vec<f32>,
}

/// The direct sound or one reflection: the sum of its beams and a scaled copy of the pulse.
#[derive(Clone, Debug)]
pub struct Event {
    /// When it reaches the microphone, in frames from the response's start.
    pub frame: f64,
    /// The source or image source, in the microphone's frame.
    pub position: Vec3,
    /// Its level against the direct sound.
    pub level_db: f32,
    /// When the source moves by `d`, this event moves by `mirror * d`.
    pub mirror: Mat3,
    /// The pulse arrives from `position`, interpolated to `frame`, with this gain, which may be
    /// negative. Zero for the direct sound.
    pub pulse_gain: f32,
    /// Signals of its own, which turn with it. Each costs a convolution for every source.
    pub beams: Vec<Beam>,
}

/// An analysed room. What the events do not explain of the response is the residual.
#[derive(Clone, Debug)]
pub struct RoomModel {
    /// The response that was analysed. The analysis adds its warnings to the reader's.
    pub response: Arir,
    /// The method that was used.
    pub method: Method,
    /// The direct sound and then the reflections, in order of time. The direct sound's first beam
    /// comes from its `position`, and is the one that gets an HRIR of its own.
    pub events: Vec<Event>,
    /// The waveform that `pulse_gain` scales.
    pub pulse: Pulse,
    /// The estimated walls. The microphone and the source are inside all of them.
    pub walls: Vec<Wall>,
    /// How much fainter the residual is for each metre that the direct path grows: it is played
    /// from the direct sound's time on, and has by then decayed for longer. Zero in the paper.
    pub residual_db_per_metre: f32,
    /// Where the source's distance came from.
    pub distance_basis: DistanceBasis,
    /// Why, as a phrase for people.
    pub distance_reason: String,
}
