//! Offline analysis: a room response becomes events, walls and a residual.

mod arrivals;
mod distance;
mod doa;
mod excerpt;
mod geometry;
mod linear;
mod model;
mod paper;
mod refined;
mod residual;
mod smear;
mod spectral;
mod tetrahedron;
mod upmix;
mod wall;

use std::ops::RangeInclusive;

pub use model::{
    AnalysisOptions, Beam, DistanceBasis, Event, MAX_LEAD_SECONDS, Method, Pulse, RoomModel, Wall,
};
pub use residual::{residual, uncorrected_residual};

use crate::acoustics::t30_seconds;
use crate::response::Arir;
use crate::{Error, ErrorKind, Result};
use arrivals::Survey;
use distance::Expectation;
use excerpt::Excerpt;
use geometry::{Clues, Search};

/// The source distances that are accepted, in metres.
pub const SOURCE_DISTANCES: RangeInclusive<f32> = 0.05..=500.0;
/// The numbers of events that may be asked for.
pub const EVENT_COUNTS: RangeInclusive<usize> = 1..=256;

/// What a method finds in the early part of a response.
struct Scene {
    events: Vec<Event>,
    pulse: Pulse,
    walls: Vec<Wall>,
}

/// Takes a response apart into the events that can be moved, and estimates the room's walls.
pub fn analyze(mut response: Arir, options: &AnalysisOptions) -> Result<RoomModel> {
    options.validate()?;
    let (early, scale) = Excerpt::early(&response);
    let survey = Survey::new(&early);
    let clues = Clues::new(&survey);
    let search = Search::new(&clues);
    let reverberation_seconds = reverberation_seconds(&response);
    let (distance, fit) = match distance::known(&response, options.source_distance) {
        Some(distance) => (distance, None),
        None => {
            let expectation = Expectation::new(&response, reverberation_seconds);
            let (distance, fit) = distance::found(&response, expectation, &search);
            (distance, Some(fit))
        }
    };
    let Scene { mut events, mut pulse, walls } = match options.method {
        Method::Paper => {
            let count = options.max_events.unwrap_or(paper::DEFAULT_EVENTS);
            paper::analyze(&early, survey.direction * distance.metres, count)
        }
        Method::Refined => {
            let fit = fit.unwrap_or_else(|| search.at_distance(distance.metres));
            let count = options.max_events.unwrap_or(refined::DEFAULT_EVENTS);
            refined::analyze(&early, &survey, &clues, fit, count)
        }
    };

    let beams = events.iter_mut().flat_map(|event| &mut event.beams);
    let samples = beams.flat_map(|beam| &mut beam.samples).chain(&mut pulse.samples);
    samples.for_each(|sample| *sample *= scale);
    response.warnings.extend(distance.warning);
    let mut model = RoomModel {
        residual_db_per_metre: match options.method {
            Method::Paper => 0.0,
            Method::Refined => reverberation_seconds.map_or(0.0, refined::decay_db_per_metre),
        },
        response,
        method: options.method,
        events,
        pulse,
        walls,
        distance_basis: distance.basis,
        distance_reason: distance.reason,
    };
    let smear = smear::beams(&model);
    model.events[0].beams.extend(smear);
    Ok(model)
}

impl AnalysisOptions {
    /// Refuses values that are out of range. [`analyze`] does so too, but needs a response first.
    pub fn validate(&self) -> Result<()> {
        let refuse = |message: String| Err(Error::new(ErrorKind::InvalidArgument, message));
        if let Some(distance) = self.source_distance.filter(|d| !SOURCE_DISTANCES.contains(d)) {
            let (least, most) = SOURCE_DISTANCES.into_inner();
            return refuse(format!(
                "the source distance is {distance}: give {least} to {most} metres, or leave it \
                 out to have it found"
            ));
        }
        if let Some(count) = self.max_events.filter(|count| !EVENT_COUNTS.contains(count)) {
            let (least, most) = EVENT_COUNTS.into_inner();
            return refuse(format!(
                "the number of events is {count}: give {least} to {most}, or leave it out"
            ));
        }
        Ok(())
    }
}

/// T30, where the response has a reverberant tail and not just a few reflections.
fn reverberation_seconds(response: &Arir) -> Option<f32> {
    const SHORTEST_SECONDS: f64 = 0.06;
    let seconds = t30_seconds(&response.channels[0], response.sample_rate)?;
    (seconds > SHORTEST_SECONDS).then_some(seconds as f32)
}

/// One amplitude against another, finite even for silence.
fn level_db(amplitude: f32, reference: f32) -> f32 {
    const SILENCE: f32 = 1e-10;
    20.0 * (amplitude.max(SILENCE) / reference.max(SILENCE)).log10()
}
