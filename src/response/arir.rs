//! A room response, read and ready for analysis.

use glam::Vec3;

use crate::io::Format;

/// An Ambisonic room impulse response in AmbiX, finite throughout, with its noise floor cut off.
#[derive(Clone, Debug)]
pub struct Arir {
    /// The file's own rate.
    pub sample_rate: u32,
    /// A square number of equally long channels, at least four. Frame 0 is the file's start.
    pub channels: Vec<Vec<f32>>,
    /// The peak of the first real arrival.
    pub direct_frame: usize,
    /// Where the file says that the source stood, in the microphone's frame.
    pub stated_source: Option<Vec3>,
    /// The convention that the file was read in. Never [`Format::Auto`].
    pub format: Format,
    /// Why that convention was taken, as a phrase for people.
    pub format_reason: String,
    /// What the user should know, each naming its remedy.
    pub warnings: Vec<String>,
}
