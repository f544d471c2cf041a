//! What a demo is made of.

use crate::world::World;

pub const SAMPLE_RATE: u32 = 48_000;

pub struct Tour {
    pub world: World,
    /// The listener's way, as seconds, x, y and yaw.
    pub stops: &'static [[f32; 4]],
    /// What happens when, for the user.
    pub story: &'static str,
}
