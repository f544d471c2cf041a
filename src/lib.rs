//! Roomwalk plays your game's sounds in a real room, for a listener who walks through it.
//!
//! Load a [`Room`] from an impulse response, or pick a [`Preset`]. Roomwalk splits it into the direct
//! sound, the early reflections, and the *residual*, which is the scattered sound and the reverb tail.
//! It then moves those parts with the listener and with any number of sources. Your level's walls can
//! make the reflections, and its doors carry sound from room to room.
//!
//! # A first sound
//!
//! [`Engine::new`] gives two halves. The game keeps the [`Engine`], and the audio thread gets the
//! [`Renderer`].
//!
//! ```
//! use roomwalk::{Decibels, Engine, Output, Pose, Preset, Room, RoomId, Settings, SourceSettings};
//!
//! // While the level loads. The default output is headphones at 48 kHz.
//! let (engine, mut renderer) = Engine::new(&Settings::new())?;
//! engine.set_room(RoomId::MAIN, &Room::from_decay(Preset::LargeRoom)?)?;
//! let radio = engine.add_source(&SourceSettings::new())?;
//! engine.set_source_volume(radio, Decibels(-6.0))?;
//!
//! // In every frame of the game.
//! engine.move_source(radio, [2.0, 1.0, 0.0])?;
//! engine.set_listener(&Pose::new([0.5, 0.0, 0.0]))?;
//!
//! // In the audio callback: a mono block for each source goes in, and the mix comes out.
//! let (mono, mut ears) = ([0.1; 256], [0.0; 512]);
//! renderer.process_sources([(radio, &mono[..])], Output::Interleaved(&mut ears, 2))?;
//! assert!(ears.iter().any(|&sample| sample != 0.0));
//! # Ok::<(), roomwalk::Error>(())
//! ```
//!
//! # Where to look
//!
//! | To | See |
//! |---|---|
//! | Load a measured room | [`Room`], [`LoadOptions`] |
//! | Make a room with no file | [`Preset`], [`Decay`] |
//! | Give a room your level's walls | [`Placement`], [`WallBox`], [`FloorPlan`] |
//! | Join rooms | [`Door`], or a [`Level`] file |
//! | Set a source's range, cone or occlusion | [Source controls](Engine#source-controls) |
//! | Play on loudspeakers, or with another head | [`OutputSettings`], [`Hrtf`] |
//! | Spend less CPU time | [`Quality`], [`Engine::set_voice_limit`], [`Statistics`] |
//!
//! The repository's `examples` folder has whole programs: an offline render, two rooms and a door, and
//! a live walk through cpal.
//!
//! # Positions and units
//!
//! By default x is forward, y is left, z is up, and lengths are in metres. Give [`Settings::axes`] your
//! game's own [`Axes`], and Roomwalk converts. Positions are arrays, or vectors from any version of
//! glam or mint. Levels are [`Decibels`], and a *gain* is a plain factor.
//!
//! # Threads
//!
//! The [`Renderer`] never allocates, frees, locks or waits. Nor do the [`Engine`]'s calls that are marked
//! *real-time*, which include all that a game makes in every frame. Its other calls, such as adding a room,
//! are for any thread but the audio thread, and the sound plays on while they work.
//!
//! # Cargo features
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli`, on by default | The `roomwalk` command. A game turns it off with `default-features = false` |
//! | `kira` | The module `roomwalk::kira`, an effect for the kira audio library |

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

#[cfg(feature = "kira")]
pub mod kira;

mod clock;
mod engine;
mod error;
mod output;
mod prepare;
mod propagation;
mod render;
mod sort;

pub use analysis::{DistanceBasis, Method};
pub use engine::{
    Axes, Cone, Decibels, Door, DoorId, Engine, FloorPlan, Hrtf, Level, LevelIds, LoadOptions,
    MixLevels, OcclusionLoss, Output, OutputSettings, Placement, Plane, Pose, Renderer, Room,
    RoomEvent, RoomId, Settings, SoundPath, SourceId, SourceSettings, Space, Statistics, WallBox,
    WallId, WallMaterial,
};
#[doc(hidden)]
pub use engine::{LevelDoor, LevelRoom, PortableRoom, RoomDistance};
pub use error::{BadValue, Error, ErrorKind, Result};
pub use io::Format;
#[doc(hidden)]
pub use prepare::PreparedOutput;
pub use prepare::{OutputKind, Quality};
pub use propagation::{Boundary, PathKind};
pub use render::Audibility;
pub use response::{Decay, Preset};

/// The Rust code in the manual runs as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/rust.md")]
    struct Rust;
    #[doc = include_str!("../docs/walls-and-doors.md")]
    struct WallsAndDoors;
}
