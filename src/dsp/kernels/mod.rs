//! The inner loops, written once and compiled for each instruction set.

mod complex;
mod encode;
mod fft;
mod fir;
mod float_mode;
mod instruction_set;
mod interpolate;
mod mix;
mod spectrum;
#[cfg(test)]
mod tests;

pub use encode::WAVES;
pub use fft::{Transform, Workspace};
pub use float_mode::{flushing_denormals, masking_exceptions};
pub use instruction_set::Kernels;
pub use interpolate::BRANCHES;
pub use spectrum::{Coefficients, CompactTile, Product, Tile};
