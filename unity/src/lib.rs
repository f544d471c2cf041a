//! Roomwalk for Unity: a mixer effect, a spatializer, and the calls that the package's scripts make.
//!
//! Each mixer effect has an engine of its own. Scripts describe the level in the [`world`], whose
//! worker thread makes every engine match it, so that neither Unity's main thread nor its mixer
//! waits for a room. A spatializer hands its samples to one of the [`voices`] of an effect, and pans
//! by itself whatever no effect plays.

mod callbacks;
mod control;
mod effect;
mod exports;
mod fallback;
mod geometry;
mod guard;
mod host;
mod layout;
mod level;
mod listener;
mod loading;
mod mixer;
mod outline;
mod overflow;
mod parameters;
mod plugin;
mod ramp;
mod registry;
mod scene_room;
mod scripting;
mod source;
mod spatializer;
mod voices;
mod world;
