//! The nodes of a scene, and what they tell the engines in each frame.

mod controls;
mod converted;
mod converter;
mod door;
mod level;
mod path_view;
mod room;
mod source;
mod wall;
mod walls;

pub use converted::{ConvertedPlayers, PLAYER_PRIORITY, note_player};
pub use converter::{Conversion, RoomwalkConverter};
pub use door::{RoomwalkDoor3D, tick_doors};
pub use level::export_level;
pub use path_view::PathView;
pub use room::{RoomwalkRoom3D, Sketch, tick_rooms};
pub use source::{RoomwalkSource3D, tick_sources};
