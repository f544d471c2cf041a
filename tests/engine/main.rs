//! The engine through its public API, against geometry and direct convolution.

mod beyond_walls;
mod blocks;
mod directions;
mod doors;
mod guards;
mod hrtf;
mod motion;
mod outputs;
mod pools;
mod properties;
mod quality;
mod rig;
mod rooms;
mod signals;
mod sources;
mod translation;
mod vehicles;
mod walls;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
