//! Sound from room to room: through doors, round their edges, and as reverberation.
//!
//! Rooms are the nodes of a graph whose edges are portals. The routes from the listener are found
//! once for all sources. Places here are measured from the listener, in the world's axes.

mod aperture;
mod coupling;
mod diffraction;
mod graph;
mod routes;

pub use aperture::Aperture;
pub use coupling::{Coupling, Hearing, Powers};
pub use diffraction::{Way, bending_loss};
pub use graph::{DoorGraph, OUTSIDE, Portal, PortalSide, through_solid};
pub use routes::{DoorScene, Routes};
