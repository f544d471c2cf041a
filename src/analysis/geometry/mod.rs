//! Fitting a room to the reflections.
//!
//! Functions with many callers are kept out of line, because the web module has a limit to its size.

mod adjust;
mod belief;
mod bounds;
mod clue;
mod cuboid;
mod echoes;
mod evidence;
mod fit;
mod hull;
mod hull_adjust;
mod hull_evidence;
mod hull_growth;
mod hull_offers;
mod hull_range;
mod hull_search;
mod hull_turns;
mod level_surfaces;
mod plan_map;
mod plan_search;
mod search;
mod stance;
mod structure;
mod tolerance;

pub use belief::ramp;
pub use evidence::Clues;
pub use fit::Fit;
pub use search::Search;
pub use structure::Structure;
