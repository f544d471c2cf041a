//! Geometry only, with no audio: who hears what, by which path, with what delay, gain and direction.
//!
//! A [`World`] holds the listener and the rooms, and each source has its [`SourcePaths`]. Both
//! advance once a tick, without allocating. All lengths are metres, in Ambisonic axes.

mod corridor;
mod detour;
mod direct;
mod directivity;
mod doors;
mod flight;
mod images;
mod laws;
mod layout;
mod motion;
mod openings;
mod place;
mod radiation;
mod range;
mod room;
mod room_position;
mod scatter;
mod send;
mod shape;
mod source;
mod spread;
mod trace;
mod tracker;
mod wall_images;
mod world;
mod zones;

pub use corridor::Corridor;
pub use direct::{Arrival, DirectPath};
pub use directivity::{Cone, Directivity};
pub use doors::{Aperture, DoorGraph, OUTSIDE, Portal, PortalSide};
pub use flight::MAX_FLIGHT_METRES;
pub use images::{BANK, ImageBank, Lanes, ReflectionPaths, View};
pub use laws::{directness, soft_distance};
pub use layout::{Boundary, Layout, WallReflections};
pub use motion::{CROSSFADE_SECONDS, Heading, Timing};
pub use openings::Openings;
pub use place::SourcePlace;
pub use range::Range;
pub use room::{PlacedRoom, RoomMix, RoomProfile};
pub use scatter::{LEAN_SECONDS, SCATTER_ENDS_SECONDS, ScatterGains, ScatterProfile};
pub use send::RoomSend;
pub use shape::{
    Enclosure, Faces, ImageList, MAX_IMAGES, Material, Outline, Surface, crossing_sides,
};
pub use source::{MAX_SENDS, SourcePaths};
pub use trace::{PathKind, trace};
pub use world::{ListenerTargets, World};
pub use zones::LEAK_END_METRES;
