//! A room's residual as the convolver plays it.

use super::energies::EarlyLevel;
use super::format::Quality;
use super::scatter::{Scatter, Walls};
use super::timeline::Timeline;
use super::walls;
use crate::acoustics::{energy, frames_in};
use crate::analysis::Method;
use crate::dsp::convolver::{Branch, Filter, Precision};
use crate::propagation::ScatterProfile;
use crate::response::Arir;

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
        let seed = noise_seed(&model.response);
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

/// Rooms that are heard together must not share their noise, or they would add up in phase. A
/// library's files are often cut alike, so the time of the loudest echo tells them apart. That stays
/// the same when a file is exported at another level or in another format.
fn noise_seed(response: &Arir) -> u64 {
    const ECHO_SECONDS: f64 = 3e-3;
    let pressure = &response.channels[0];
    let first = response.direct_frame + frames_in(ECHO_SECONDS, response.sample_rate);
    let loudest =
        (first..pressure.len()).max_by(|&a, &b| pressure[a].abs().total_cmp(&pressure[b].abs()));
    (pressure.len() as u64) << 32 ^ (first as u64) << 16 ^ loudest.unwrap_or(0) as u64
}
