//! Channels as a file stores them, with what the file says about them.

use glam::Vec3;

use super::format::Format;

/// What a container says about its channels' convention.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stated {
    /// Nothing.
    #[default]
    Nothing,
    /// The order and the gains. The phrase names who says so.
    Format(Format, &'static str),
    /// ACN order, with gains left open.
    AcnOrder(&'static str),
    /// W, X, Y, Z order, with gains left open.
    FumaOrder(&'static str),
    /// Nothing, but it is AmbiX's own container.
    UsuallyAmbix,
    /// An ordinary format, in a way that Ambisonic files also get by default, as with a channel mask.
    Suggested(Format, &'static str),
    /// The two channels are a head's ears, as in an HRTF set or a binaural room response.
    Ears,
    /// The channels are microphones that stand up to this many metres apart.
    Spaced(f32),
}

/// Audio that is decoded but not yet understood.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    /// In hertz.
    pub sample_rate: u32,
    /// Equally long.
    pub channels: Vec<Vec<f32>>,
    /// What the file says about their convention.
    pub stated: Stated,
    /// Where the file says that the source stood, in the microphone's frame.
    pub stated_source: Option<Vec3>,
    /// What the user should know, each naming its remedy.
    pub warnings: Vec<String>,
}

impl Recording {
    /// The length of each channel.
    pub fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }
}
