//! What the headers of all containers have in common.

use crate::io::recording::Stated;

/// What a container's header says about its audio.
#[derive(Debug, Default)]
pub struct Description {
    pub sample_rate: u32,
    pub channels: usize,
    /// A FLAC stream may leave its length open.
    pub frames: Option<u64>,
    pub stated: Stated,
    /// The rows that make AmbiX of the stored channels, in the extended AmbiX format.
    pub adaptor: Option<Vec<Vec<f32>>>,
}
