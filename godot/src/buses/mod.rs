//! Gets each source's sound through the game's buses: to an effect, and back to its own bus.

mod graph;
mod helpers;
mod keep_awake;
mod routes;
mod stages;
pub mod voice;

pub use helpers::is_helper;
pub use keep_awake::KeepAwake;
pub use routes::{Route, Routes};
pub use stages::{Stage, Stages, add_effect_bus, remove_our_effects};
