//! The C ABI. `cargo xtask header` makes `include/roomwalk.h` from this module, so the comments
//! on public items are written for C callers, and each function's ends with its thread.
//!
//! Every function has the same safety contract, which the header states: a pointer is null, or
//! valid for what its comment says for the length of the call.
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod arguments;
mod doors;
mod engine;
mod level_types;
mod levels;
mod lists;
mod process;
mod queries;
mod rooms;
mod source_controls;
mod sources;
mod status;
mod types;

pub use doors::*;
pub use engine::*;
pub use level_types::*;
pub use levels::*;
pub use process::*;
pub use queries::*;
pub use rooms::*;
pub use source_controls::*;
pub use sources::*;
pub use status::*;
pub use types::*;
