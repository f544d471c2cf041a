//! What the package's scripts call. `cargo xtask header` writes its C#.
//!
//! It is private to the package, which always ships with its own library.

mod calls;
mod types;
