//! Geometry only, with no audio: who hears what, by which path, with what delay, gain and direction.
//!
//! A [`World`] holds the listener and the rooms, and each source has its [`SourcePaths`]. Both
//! advance once a tick, without allocating. All lengths are metres, in Ambisonic axes.

mod direct;
mod enclosure;
mod flight;
mod images;
mod laws;
mod layout;
mod motion;
mod polygon;
mod room;
mod source;
mod tracker;
mod world;
mod zones;

pub use direct::{Arrival, DirectPath};
pub use enclosure::Enclosure;
pub use flight::MAX_FLIGHT_METRES;
pub use images::{BANK, ImageBank, Lanes, ReflectionPaths, View};
pub use laws::soft_distance;
pub use layout::{Boundary, Layout};
pub use motion::{CROSSFADE_SECONDS, Timing};
pub use room::{PlacedRoom, RoomMix, RoomProfile};
pub use source::{MAX_SENDS, SourcePaths, SourcePlace};
pub use world::{ListenerTargets, World};
pub use zones::LEAK_END_METRES;
