//! Where the listener's head is, and how it is turned.

use glam::{EulerRot, Quat, Vec3};

/// Farther than this, single precision no longer resolves a centimetre.
pub const MOST_METRES: f32 = 1e5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    pub position: Vec3,
    /// Yaw to the left, pitch upward and roll with the right ear down, in degrees.
    pub angles: Vec3,
}

impl Pose {
    /// From the head's axes to the room's.
    pub fn rotation(&self) -> Quat {
        let [yaw, pitch, roll] = (self.angles % 360.0).to_array().map(f32::to_radians);
        Quat::from_euler(EulerRot::ZYX, yaw, -pitch, roll)
    }
}
