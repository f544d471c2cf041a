//! Roomwalk renders a measured room for a listener who walks through it.
//!
//! A [`Room`] is one analysed Ambisonic room impulse response. [`Engine::new`] gives two halves: the
//! [`Engine`], which the game moves things with, and the [`Renderer`] for the audio thread.
//!
//! ```no_run
//! use roomwalk::{Engine, LoadOptions, Output, Pose, Room, RoomId, Settings};
//!
//! let (engine, mut renderer) = Engine::new(&Settings::default())?;
//! let room = Room::from_file("hall.wav", &LoadOptions::default())?;
//! room.warnings().iter().for_each(|warning| eprintln!("{warning}"));
//! engine.set_room(RoomId::MAIN, &room)?;
//! engine.set_listener(&Pose::at([2.0, 1.0, 0.0]))?;
//!
//! let (mono, mut ears) = ([0.0; 256], [0.0; 512]);
//! renderer.process(&mono, Output::Interleaved(&mut ears, 2))?;
//! # Ok::<(), roomwalk::Error>(())
//! ```

// Without the C ABI, a few helpers have no caller.
#![cfg_attr(all(target_family = "wasm", target_os = "unknown"), allow(dead_code, unused_imports))]

// The layers below are public for the command line, plug-ins, tests and benchmarks only. They may change in
// any release; the supported API is what this file re-exports.
#[doc(hidden)]
pub mod acoustics;
#[doc(hidden)]
pub mod ambisonics;
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod dsp;
// A WebAssembly module would export all of it, and has no files or threads for it.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[doc(hidden)]
pub mod ffi;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod io;
#[doc(hidden)]
pub mod level_file;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod packing;
#[doc(hidden)]
pub mod response;
#[doc(hidden)]
pub mod simulation;
#[doc(hidden)]
pub mod text;

mod clock;
mod engine;
mod error;
mod output;
mod prepare;
mod propagation;
mod render;

pub use analysis::{DistanceBasis, Method};
pub use engine::{
    Axes, Door, DoorId, Engine, FloorPlan, Hrtf, Level, LevelIds, LoadOptions, Output,
    OutputSettings, Placement, Plane, Pose, Renderer, Room, RoomEvent, RoomId, Settings, SoundPath,
    SourceId, SourceSettings, Space, Statistics, WallBox, WallId, WallMaterial,
};
#[doc(hidden)]
pub use engine::{LevelDoor, LevelRoom, PortableRoom, RoomDistance};
pub use error::{Error, ErrorKind, Result};
pub use io::Format;
#[doc(hidden)]
pub use prepare::PreparedOutput;
pub use prepare::{OutputKind, Quality};
pub use propagation::{Boundary, PathKind};
pub use render::Audibility;
pub use response::{Decay, Preset};
