//! The analysis against known geometry, and against measured rooms where they are at hand.

mod accuracy;
mod distance;
mod extremes;
mod measured;
mod measures;
mod ordinary;
mod paper;
mod plans;
mod residual;
mod rough;
mod scatter;
mod support;
mod walls;
