//! The walls of a room: the space that they bound, the ways round their corners, and their mirrors.

mod enclosure;
mod face_block;
mod faces;
mod image_search;
mod outline;
mod polygon;
mod triangulation;

pub use enclosure::Enclosure;
pub use faces::{Face, Faces, Material, Surface};
pub use image_search::{Chain, ImageList, MAX_IMAGES, NO_BOUNCE, Solidity};
pub use outline::{Bend, Outline, crossing_sides};
