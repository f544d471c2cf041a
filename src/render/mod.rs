//! Audio thread: plays the paths that propagation finds, and the rooms' residuals.
//!
//! Things are built on a control thread. Nothing allocates once it is built.

mod budget;
mod direct;
mod doppler;
mod hand_over;
mod input;
mod pool;
mod radiator;
mod reflections;
mod room_player;
mod rooms;
mod scene;
mod source;
mod targets;

pub use room_player::RoomPlayer;
pub use rooms::SceneRoom;
pub use scene::{Activity, Scene};
pub use source::Source;
pub use targets::{Controls, PartGains, SceneSettings, SceneTargets, SourceTargets};
