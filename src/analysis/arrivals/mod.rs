//! Finding the copies of the direct sound in the early response.

mod echogram;
mod pursuit;
mod survey;
mod wavefront;

pub use echogram::Echogram;
pub use pursuit::{Arrival, pursue};
pub use survey::Survey;
