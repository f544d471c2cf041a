//! Fitting a room to the reflections.

mod adjust;
mod clue;
mod cuboid;
mod evidence;
mod fit;
mod search;
mod tolerance;

pub use cuboid::cells;
pub use evidence::Clues;
pub use fit::Fit;
pub use search::Search;
