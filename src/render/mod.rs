//! Audio thread: plays the paths that propagation finds, and the rooms' residuals.
//!
//! Things are built on a control thread. Nothing allocates once it is built.

mod air;
mod balance;
mod budget;
mod clusters;
mod colours;
mod crowd;
mod direct;
mod doppler;
mod facing;
mod groups;
mod hand_over;
mod higher_orders;
mod input;
mod lines;
mod occlusion;
mod pool;
mod radiator;
mod reflections;
mod room_player;
mod rooms;
mod scene;
mod send;
mod source;
mod spares;
mod spatializer;
mod targets;
mod voice;
mod voices;

pub use occlusion::Occlusion;
pub use room_player::RoomPlayer;
pub use rooms::SceneRoom;
pub use scene::{Activity, Scene};
pub use source::Source;
pub use spares::{Spare, SpareCounts};
pub use targets::{
    Audibility, Controls, PartGains, Reading, SceneSettings, SceneTargets, SourceTargets,
};
