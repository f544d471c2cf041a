//! The control half and the audio half of an engine, and the hand-over between them.
//!
//! Values (poses, gains) cross in atomics, so any thread can set them. Things that own memory
//! (rooms, sources, whole scenes) are built by the control half, cross in mailboxes where the
//! latest wins, and come back through a ring to be freed.

mod control;
mod door;
mod doors;
mod ids;
mod level;
mod live;
mod mailbox;
mod paths;
mod placement;
mod queries;
mod range;
mod renderer;
mod room;
mod rooms;
mod settings;
mod shared;
mod site;
mod space;
mod stage;
mod state;
mod walls;

pub use control::Engine;
pub use door::Door;
pub use ids::{DoorId, RoomId, SourceId};
pub use level::{Level, LevelDoor, LevelRoom};
pub use paths::SoundPath;
pub use placement::Placement;
pub use queries::Statistics;
pub use renderer::{Output, Renderer};
pub(crate) use renderer::{copy_channel, interleave};
pub use room::{Hrtf, LoadOptions, Room, RoomEvent};
pub use rooms::LevelIds;
pub use settings::{OutputSettings, Settings, SourceSettings};
pub use space::{Axes, Plane, Pose, Space};
pub use walls::{FloorPlan, WallBox, WallId, WallMaterial};
