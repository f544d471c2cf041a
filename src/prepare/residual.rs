//! A room's residual as the convolver plays it.

use super::energies::EarlyLevel;
use super::format::Quality;
use super::scatter::{Scatter, Walls};
use super::timeline::Timeline;
use super::walls;
use crate::acoustics::energy;
use crate::analysis::Method;
use crate::dsp::convolver::{Branch, Filter, Precision};
use crate::propagation::ScatterProfile;

pub struct Residual {
    pub filter: Filter,
    /// Of its pressure, at the microphone.
    pub energy: f32,
    /// `None` where the scattered sound stays in the tail.
    pub scatter: Option<ScatterProfile>,
}

impl Residual {
    /// With an `early_level` it is for walls that reflect.
    pub fn new(timeline: &Timeline, early_level: Option<EarlyLevel>) -> Self {
        let (model, format) = (timeline.model, timeline.format);
        let mut responses = timeline.residual();
        if let Some(level) = early_level {
            responses.iter_mut().for_each(|it| walls::apply_early_level(it, level, &format));
        }
        let energy = energy(&responses[0]) as f32;
        // The paper moves none, and an ordinary response's echoes are all that it has of its room.
        let is_walked = model.method == Method::Refined && !model.response.format.is_ordinary();
        // Rooms that are heard together must not share their noise, or they would add up in phase.
        let seed =
            (model.response.channels[0].len() as u64) << 24 | model.response.direct_frame as u64;
        let scatter = match early_level {
            Some(_) => Some(Scatter::cut(&mut responses, Walls::Other, &format, seed)),
            None => is_walked.then(|| {
                Scatter::cut(&mut responses, Walls::Measured(&timeline.pulses()), &format, seed)
            }),
        };
        timeline.split_tail(&mut responses);

        let mut branches = vec![Branch::new(&responses, 1)];
        branches.extend(scatter.iter().flat_map(Scatter::branches));
        let precision =
            if format.quality == Quality::Exact { Precision::Exact } else { Precision::Compact };
        let filter = Filter::with_branches(&branches, format.partition_frames(), precision);
        Self { filter, energy, scatter: scatter.map(|scatter| scatter.profile) }
    }
}
