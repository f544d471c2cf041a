//! Level files: JSON that names each room's response, and lays out the rooms and the doors.

mod door;
mod file;
mod json;
mod label;
mod level;
mod response;
mod room;
mod syntax;
mod writer;

pub use file::{LevelFile, is_level_file};
pub use response::Response;
pub use room::upright;
pub use syntax::checked_text;
pub use writer::{RoomEntry, level_text};
