//! The engine through its public API, against geometry and direct convolution.

mod air;
mod attached;
mod beyond_walls;
mod blocks;
mod controls;
mod crowd;
mod directions;
mod directivity;
mod doors;
mod groups;
mod guards;
mod hrtf;
mod level_export;
mod limiter;
mod motion;
mod occlusion;
mod outputs;
mod pools;
mod properties;
mod quality;
mod range;
mod rig;
mod rooms;
mod signals;
mod size;
mod sources;
mod translation;
mod vehicles;
mod voices;
mod walls;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
