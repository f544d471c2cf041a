//! The control half and the audio half of an engine, and the hand-over between them.
//!
//! Values (poses, gains) cross in atomics, so any thread can set them. Things that own memory
//! (rooms, sources, whole scenes) are built by the control half, cross in mailboxes where the
//! latest wins, and come back through a ring to be freed.

mod atomics;
mod buffers;
mod builders;
mod cone;
mod control;
mod conversion;
mod decibels;
mod door;
mod doors;
mod ids;
mod level;
mod live;
mod mailbox;
mod paths;
mod placement;
mod portable;
mod queries;
mod range;
mod renderer;
mod room;
mod rooms;
mod settings;
mod shared;
mod site;
mod source_controls;
mod source_values;
mod space;
mod stage;
mod state;
mod walls;

#[cfg(feature = "kira")]
pub(crate) use atomics::AtomicF32;
pub use buffers::Output;
pub(crate) use buffers::{copy_channel, interleave};
pub use cone::Cone;
pub use control::Engine;
pub use decibels::{Decibels, MixLevels, OcclusionLoss};
pub use door::Door;
pub use ids::{DoorId, RoomId, SourceId};
pub use level::{Level, LevelDoor, LevelRoom};
pub use paths::SoundPath;
pub use placement::Placement;
pub use portable::PortableRoom;
pub use queries::{RoomDistance, Statistics};
pub(crate) use renderer::Block;
pub use renderer::Renderer;
pub use room::{Hrtf, LoadOptions, Room, RoomEvent};
pub use rooms::LevelIds;
pub use settings::{OutputSettings, Settings, SourceSettings};
pub use space::{Axes, Plane, Pose, Space};
pub use walls::{FloorPlan, WallBox, WallId, WallMaterial};
