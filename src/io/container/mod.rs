//! Audio containers, recognised by their content and decoded a piece at a time.

mod aiff;
mod caf;
mod channel_layout;
mod description;
mod flac;
mod header;
mod input;
mod ixml;
mod pcm;
mod reader;
mod signature;
mod wav;

pub use input::{Input, open_bytes, open_file};
pub use reader::AudioReader;
pub use signature::is_sofa;
