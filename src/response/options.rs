//! The caller's choices for reading a response.

use crate::io::Format;

/// How a file is to be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    /// The file's convention.
    pub format: Format,
    /// Which measurement of a SOFA file, from 0.
    pub measurement: usize,
    /// Swaps up and down in an Ambisonic response.
    pub flip_z: bool,
}
