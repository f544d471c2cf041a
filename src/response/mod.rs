//! What a recording is: its channel convention, its direct sound and its noise floor.

mod arir;
mod balance;
mod band_decay;
mod checks;
mod convention;
mod direct_sound;
mod field;
mod interpret;
mod layout;
mod likelihood;
mod noise_floor;
mod offset;
mod read;
mod split;

pub use arir::Arir;
pub use read::{ReadOptions, from_samples, read_bytes, read_files};
