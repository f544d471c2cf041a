//! Roomwalk as a WebAssembly module. Only the npm package calls it, and the two change together.
//!
//! An instance serves as a loader, which analyses and prepares, or as a player, which holds an
//! engine. They share no memory, so what the first prepares reaches the second packed.

mod audio;
mod commands;
mod exports;
mod findings;
mod geometry;
mod loader;
mod player;
mod reply;
mod scene;
mod settings;
mod values;

#[cfg(all(target_family = "wasm", not(target_feature = "simd128")))]
compile_error!("the module needs SIMD: unset RUSTFLAGS, or add -Ctarget-feature=+simd128 to it");
