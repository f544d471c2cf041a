//! What a recording is: its channel convention, its direct sound and its noise floor. An ordinary
//! response, or a set of decay times, becomes a diffuse field here.

mod arir;
mod balance;
mod band_decay;
mod checks;
mod coincidence;
mod convention;
mod decay;
mod diffuse;
mod direct_sound;
mod dry_sound;
mod field;
mod filter_bank;
mod floor;
mod interpret;
mod kind;
mod layout;
mod likelihood;
mod noise_floor;
mod octaves;
mod offset;
mod options;
mod ordinary;
mod preset;
mod read;
mod spacing;
mod split;

pub use arir::Arir;
pub use decay::{Decay, from_decay};
pub use options::ReadOptions;
pub use preset::{Preset, names_generated_room};
pub use read::{from_samples, read_bytes, read_files, read_named_bytes};
