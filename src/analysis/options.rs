//! The caller's choices for the analysis, and their ranges.

use std::ops::RangeInclusive;

use super::model::Method;
use crate::{BadValue, Error, Result};

/// The source distances that are accepted, in metres.
pub const SOURCE_DISTANCES: RangeInclusive<f32> = 0.05..=500.0;
/// The numbers of events that may be asked for.
pub const EVENT_COUNTS: RangeInclusive<usize> = 1..=256;

/// The choices that the analysis offers.
#[derive(Clone, Copy, Debug, Default)]
pub struct AnalysisOptions {
    /// The method.
    pub method: Method,
    /// From the microphone to the source, in metres. It wins over everything in the file.
    pub source_distance: Option<f32>,
    /// The most events to find, the direct sound included. Each method has its own default.
    pub max_events: Option<usize>,
}

impl AnalysisOptions {
    /// Refuses values that are out of range. The analysis does so too, but needs a response first.
    pub fn validate(&self) -> Result<()> {
        let refuse = |value, message: String| Err(Error::refusing(value, message));
        if let Some(distance) = self.source_distance.filter(|d| !SOURCE_DISTANCES.contains(d)) {
            let (least, most) = SOURCE_DISTANCES.into_inner();
            return refuse(
                BadValue::outside(distance, &SOURCE_DISTANCES),
                format!(
                    "the source distance is {distance}: give {least} to {most} metres, or leave it \
                 out to have it found"
                ),
            );
        }
        if let Some(count) = self.max_events.filter(|count| !EVENT_COUNTS.contains(count)) {
            let (least, most) = EVENT_COUNTS.into_inner();
            return refuse(
                BadValue::outside(count, &EVENT_COUNTS),
                format!("the number of events is {count}: give {least} to {most}, or leave it out"),
            );
        }
        Ok(())
    }
}
