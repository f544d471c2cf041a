//! What is rendered to, and the timing that follows from it.

use crate::acoustics::SPEED_OF_SOUND;
use crate::ambisonics::channel_count;
use crate::analysis::MAX_LEAD_SECONDS;
use crate::dsp::farrow::MIN_DELAY;
use crate::dsp::row::MAX_SPAN;

/// What the output channels are. Loudspeakers come in the order of WAVE files, with a silent LFE.
///
/// ```
/// # use roomwalk::*;
/// assert_eq!(OutputSettings::new().kind(OutputKind::Surround71).channels(), 8);
/// assert_eq!(OutputSettings::new().kind(OutputKind::Ambix).order(3).channels(), 16);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputKind {
    /// Headphones: left, right.
    #[default]
    Binaural,
    /// Ambisonics in ACN order with SN3D gains, turned with the head.
    Ambix,
    /// Loudspeakers at 30 degrees to each side.
    Stereo,
    /// Front left, front right, back left, back right.
    Quad,
    /// Left, right, centre, LFE, left surround, right surround.
    Surround51,
    /// Left, right, centre, LFE, back left, back right, side left, side right.
    Surround71,
    /// 7.1, then top front left, top front right, top back left, top back right.
    Surround714,
}

impl OutputKind {
    /// The number of channels, which for [`OutputKind::Ambix`] depends on the order.
    pub fn channels(self, order: usize) -> usize {
        match self {
            Self::Ambix => channel_count(order),
            Self::Binaural | Self::Stereo => 2,
            Self::Quad => 4,
            Self::Surround51 => 6,
            Self::Surround71 => 8,
            Self::Surround714 => 12,
        }
    }
}

/// The approximations that are allowed. One source's direct sound is exact in all of them.
///
/// ```
/// # use roomwalk::*;
/// let quality = if cfg!(target_os = "android") { Quality::Economy } else { Quality::Balanced };
/// let (engine, renderer) = Engine::new(&Settings::new().output(OutputSettings::new().quality(quality)))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// Within 1 dB an octave of [`Quality::Exact`]. The late reverberation is simplified, and so
    /// are all but the 12 loudest sources.
    #[default]
    Balanced,
    /// Single precision, the full order to the end, and every source on its own.
    Exact,
    /// For phones and the web: half the cost of [`Quality::Balanced`]. The room is of first order
    /// unless the output is Ambisonics, it plays an eighth of the reflections, and all but the 4
    /// loudest sources are simplified.
    Economy,
}

impl Quality {
    /// How many of the loudest sources are rendered exactly, unless all are.
    pub(crate) fn lead_sources(self) -> Option<usize> {
        match self {
            Self::Balanced => Some(12),
            Self::Exact => None,
            Self::Economy => Some(4),
        }
    }

    /// The order that is rendered, where `order` was asked for.
    pub(crate) fn order(self, kind: OutputKind, order: usize) -> usize {
        if self == Self::Economy && kind != OutputKind::Ambix { 1 } else { order }
    }

    /// The reflections that are played, where `most` were asked for.
    pub(crate) fn reflections(self, most: usize) -> usize {
        if self == Self::Economy { most.div_ceil(8) } else { most }
    }
}

/// Everything that prepared rooms and decoders depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RenderFormat {
    /// In hertz.
    pub sample_rate: u32,
    /// The output channels.
    pub kind: OutputKind,
    /// The order of the Ambisonic bus.
    pub order: usize,
    /// The approximations that are allowed.
    pub quality: Quality,
    /// The host's usual block, in frames.
    pub block_frames: usize,
}

/// How long a resampled event rings on, to either side.
pub const RINGING_SECONDS: f64 = 0.25e-3;
/// How far behind the direct sound a reflection can fall, its own length included.
const REFLECTION_REACH_SECONDS: f64 = 0.163;

impl RenderFormat {
    /// The number of output channels.
    pub fn channels(&self) -> usize {
        self.kind.channels(self.order)
    }

    /// From an input sample to the peak of its direct sound, wherever the listener is.
    pub fn latency_frames(&self) -> usize {
        self.frames(MAX_LEAD_SECONDS) + self.frames(RINGING_SECONDS) + MIN_DELAY + 1
    }

    /// How long a source sounds on after its input, without the residual.
    pub fn source_tail_frames(&self) -> usize {
        self.latency_frames() + self.frames(REFLECTION_REACH_SECONDS)
    }

    /// Seconds in frames, rounded up.
    pub fn frames(&self, seconds: f64) -> usize {
        (seconds * f64::from(self.sample_rate) - 1e-6).ceil() as usize
    }

    pub fn frames_per_metre(&self) -> f32 {
        self.sample_rate as f32 / SPEED_OF_SOUND
    }

    /// The frames between two updates of the geometry: at most 8 ms.
    pub fn tick_frames(&self) -> usize {
        if self.sample_rate < 32_000 { MAX_SPAN / 2 } else { MAX_SPAN }
    }

    pub fn tick_seconds(&self) -> f32 {
        self.tick_frames() as f32 / self.sample_rate as f32
    }

    /// The convolvers' shortest partition.
    pub fn partition_frames(&self) -> usize {
        1 << self.block_frames.clamp(64, self.tick_frames()).ilog2()
    }

    /// Whether the late residual is rendered at first order, on channels of its own.
    pub fn splits_tail(&self) -> bool {
        self.quality == Quality::Balanced && self.kind == OutputKind::Binaural && self.order > 1
    }

    /// The angle within which the direct sounds of a crowd share their HRIRs, if they do.
    pub fn cluster_radians(&self) -> Option<f32> {
        let degrees: f32 = if self.quality == Quality::Economy { 30.0 } else { 15.0 };
        (self.kind == OutputKind::Binaural && self.quality != Quality::Exact)
            .then(|| degrees.to_radians())
    }

    /// The least ticks between two searches for the rooms and doors that a crowd's source sounds through.
    pub fn crowd_route_ticks(&self) -> u32 {
        const ECONOMY_SECONDS: f32 = 0.06;
        if self.quality == Quality::Economy {
            (ECONOMY_SECONDS / self.tick_seconds()) as u32
        } else {
            0
        }
    }

    /// The channels of the bus: the full order, then those of the tail.
    pub fn bus_channels(&self) -> usize {
        channel_count(self.order) + if self.splits_tail() { channel_count(1) } else { 0 }
    }
}
