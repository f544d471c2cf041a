//! The `roomwalk` command, run as a user runs it.

mod analyze;
mod demo;
mod dry;
mod ir;
mod levels;
mod render;
mod support;
