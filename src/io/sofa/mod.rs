//! SOFA (AES69) files: room responses and HRTF sets.

mod convention;
mod file;
mod geometry;
mod hrtf;
mod integer;
mod library;
mod room;
mod variable;

pub use file::SofaFile;
pub use hrtf::read_hrtf;
pub use room::read_room;
