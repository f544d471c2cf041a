//! Offline analysis: a room response becomes events, walls and a residual.

mod arrivals;
mod distance;
mod doa;
mod excerpt;
mod expectation;
mod geometry;
mod linear;
mod model;
mod options;
mod ordinary;
mod paper;
mod pipeline;
mod refined;
mod residual;
mod scene;
mod smear;
mod spectral;
mod tetrahedron;
mod upmix;
mod wall;

pub use model::{Beam, DistanceBasis, Event, MAX_LEAD_SECONDS, Method, Pulse, RoomModel, Wall};
pub use options::{AnalysisOptions, EVENT_COUNTS, SOURCE_DISTANCES};
pub use pipeline::analyze;
pub use residual::{pulses, residual, uncorrected_residual};
