//! Spherical harmonics and their rotation, in AmbiX (ACN order, SN3D).
//!
//! Axes: x front, y left, z up.

pub mod conventions;
mod harmonics;
mod order;
mod rotation;
mod sides;
mod sphere;

pub use harmonics::{harmonics, harmonics_of_lanes};
pub use order::{MAX_CHANNELS, MAX_ORDER, channel_count, order_of_channel};
pub use rotation::Rotator;
pub use sides::side_weights;
pub use sphere::{frame_towards, sphere_points};
