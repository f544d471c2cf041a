//! What the plug-ins for game engines share: work in the background, a plain panner for when no
//! engine plays a source, and walls from colliders.

mod fallback;
mod hull;
mod task;
mod wav_mask;

pub use fallback::{distance_gain, pan};
pub use hull::convex_walls;
pub use task::{Task, wait_for_tasks};
pub use wav_mask::wav_mask;
