//! The steps of the analysis, in their order.

use super::arrivals::Survey;
use super::distance::{self, Distance};
use super::excerpt::Excerpt;
use super::expectation::Expectation;
use super::geometry::{Clues, Search, Structure};
use super::model::{Method, RoomModel};
use super::options::AnalysisOptions;
use super::scene::Scene;
use super::{ordinary, paper, refined, smear};
use crate::acoustics::t30_seconds;
use crate::response::Arir;
use crate::{Result, memory};

/// Takes a response apart into the events that can be moved, and estimates the room's walls.
pub fn analyze(mut response: Arir, options: &AnalysisOptions) -> Result<RoomModel> {
    options.validate()?;
    memory::ensure(working_bytes(&response))?;
    let reverberation_seconds = reverberation_seconds(&response);
    let (Scene { events, pulse, walls }, distance) = if response.format.is_ordinary() {
        let distance = distance::known(&response, options.source_distance).unwrap_or_else(|| {
            distance::without_directions(
                &response,
                Expectation::new(&response, reverberation_seconds),
            )
        });
        (ordinary::scene(&response, distance.metres), distance)
    } else {
        measured_scene(&response, options, reverberation_seconds)
    };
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

fn measured_scene(
    response: &Arir,
    options: &AnalysisOptions,
    reverberation_seconds: Option<f32>,
) -> (Scene, Distance) {
    let (early, scale) = Excerpt::early(response);
    let survey = Survey::new(&early);
    let clues = Clues::new(&survey);
    // An ideal microphone's survey is sharp already.
    let sharpened = (!survey.wavefront.is_clean).then(|| survey.sharpened(&early));
    let (search, sharp_clues) = (Search::new(&clues), sharpened.as_ref().map(Clues::new));
    let known = distance::known(response, options.source_distance);
    let (sharp_clues, in_doubt) = (sharp_clues.as_ref().unwrap_or(&clues), known.is_none());
    let structure = |fit| Structure::new(&clues, sharp_clues, fit, in_doubt);
    let (distance, room) = match known {
        Some(distance) => (distance, None),
        None => {
            let expectation = Expectation::new(response, reverberation_seconds);
            let (distance, room) = distance::found(response, expectation, &search, structure);
            (distance, Some(room))
        }
    };
    let Scene { mut events, mut pulse, walls } = match options.method {
        Method::Paper => {
            let count = options.max_events.unwrap_or(paper::DEFAULT_EVENTS);
            paper::analyze(&early, survey.direction * distance.metres, count)
        }
        Method::Refined => {
            let room = room.unwrap_or_else(|| structure(search.at_distance(distance.metres)));
            let count = options.max_events.unwrap_or(refined::DEFAULT_EVENTS);
            let surveys = [&survey, sharpened.as_ref().unwrap_or(&survey)];
            refined::analyze(&early, surveys, room, distance.metres, count)
        }
    };

    let beams = events.iter_mut().flat_map(|event| &mut event.beams);
    let samples = beams.flat_map(|beam| &mut beam.samples).chain(&mut pulse.samples);
    samples.for_each(|sample| *sample *= scale);
    (Scene { events, pulse, walls }, distance)
}

/// The most memory that [`analyze`] needs besides the response.
fn working_bytes(response: &Arir) -> usize {
    /// The work on the early part grows only with the rate. It takes about half of this.
    const EARLY_BYTES_PER_HERTZ: usize = 32;
    // No other step copies more of the response than the smear does.
    EARLY_BYTES_PER_HERTZ * response.sample_rate as usize
        + smear::copied_samples(response) * size_of::<f32>()
}

/// T30, where the response has a reverberant tail and not just a few reflections.
fn reverberation_seconds(response: &Arir) -> Option<f32> {
    const SHORTEST_SECONDS: f64 = 0.06;
    let seconds = t30_seconds(&response.channels[0], response.sample_rate)?;
    (seconds > SHORTEST_SECONDS).then_some(seconds as f32)
}
