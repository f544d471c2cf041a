//! The control half and the audio half of an engine, and the hand-over between them.
//!
//! Values (poses, gains) cross in atomics, so any thread can set them. Things that own memory
//! (rooms, sources, whole scenes) are built by the control half, cross in mailboxes where the
//! latest wins, and come back through a ring to be freed.

mod control;
mod ids;
mod live;
mod mailbox;
mod placement;
mod queries;
mod range;
mod renderer;
mod room;
mod settings;
mod shared;
mod space;
mod stage;

pub use control::Engine;
pub use ids::{RoomId, SourceId};
pub use placement::{Placement, WallBox};
pub use queries::Statistics;
pub use renderer::{Output, Renderer};
pub(crate) use renderer::{copy_channel, interleave};
pub use room::{Hrtf, LoadOptions, Room, RoomEvent};
pub use settings::{OutputSettings, Settings, SourceSettings};
pub use space::{Axes, Plane, Pose, Space};
