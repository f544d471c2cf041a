//! The inner loops, written once and compiled for each instruction set.

mod denormals;
mod encode;
mod fir;
mod instruction_set;
mod interpolate;
mod mix;
mod spectrum;
#[cfg(test)]
mod tests;

pub use denormals::FlushDenormals;
pub use encode::WAVES;
pub use instruction_set::Kernels;
pub use interpolate::BRANCHES;
pub use spectrum::{Coefficients, CompactTile, Product, Tile};
