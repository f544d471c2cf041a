//! How far away the source stood.
//!
//! The time before the direct sound says so only if nobody trimmed the file and the measuring chain
//! had no latency. So it is weighed against what the reflections and the reverberation suggest.

use std::ops::RangeInclusive;

use super::geometry::{Fit, Search};
use super::{DistanceBasis, SOURCE_DISTANCES};
use crate::acoustics::{SPEED_OF_SOUND, direct_to_reverberant_db};
use crate::dsp::biquad::{Biquad, filtered};
use crate::response::Arir;

/// The distances, in metres, at which rooms are measured.
const PLAUSIBLE: RangeInclusive<f32> = 0.7..=40.0;
/// The search starts from distances that lie this factor apart.
const SEARCH_STEP: f32 = 1.2;
/// The evidence by which another distance must beat the time of flight. A free distance gains about
/// half of this by chance, and most files that look untrimmed are.
const FLIGHT_ADVANTAGE: f32 = 5.0;
/// Outside these distances a lead-in is as often a margin or a latency, and has half the advantage.
const TYPICAL: RangeInclusive<f32> = 2.0..=20.0;
/// An estimate within this factor of the time of flight agrees with it,
const AGREEMENT: f32 = 1.5;
/// and within this one where the room fits to the millimetre.
const EXACT_AGREEMENT: f32 = 1.02;
/// A time of flight that loses by this much evidence is used, but with a warning.
const DOUBT: f32 = 1.0;
/// What converters and a loudspeaker's filters add to the time of flight.
const LATENCY_MS: RangeInclusive<f32> = 0.0..=2.5;
/// A room with this much evidence says more of the distance than its floor alone.
const SOLID_EVIDENCE: f32 = 10.0;
const REMEDY: &str = "It scales every step of a walk, so set the source distance if you know it.";

/// A distance and where it came from.
#[derive(Clone, Debug)]
pub struct Distance {
    pub metres: f32,
    pub basis: DistanceBasis,
    pub reason: String,
    pub warning: Option<String>,
}

/// The distance that the caller or the file gives.
pub fn known(response: &Arir, given: Option<f32>) -> Option<Distance> {
    let stated = response.stated_source.map(|source| source.length());
    let (metres, basis, reason) = match given {
        Some(metres) => (metres, DistanceBasis::Given, "it was given"),
        None => (stated?, DistanceBasis::Stated, "the file states the source's position"),
    };
    let distance = Distance { metres, basis, reason: reason.into(), warning: None };
    SOURCE_DISTANCES.contains(&metres).then_some(distance)
}

/// The distance that the response itself suggests, and the room that goes with it.
pub fn found(response: &Arir, expectation: Expectation, search: &Search) -> (Distance, Fit) {
    let lead_in_ms = 1e3 * response.direct_frame as f32 / response.sample_rate as f32;
    let flight = lead_in_ms * 1e-3 * SPEED_OF_SOUND;
    let by_flight = |warning| Distance {
        metres: flight,
        basis: DistanceBasis::TimeOfFlight,
        reason: format!("the direct sound takes {lead_in_ms:.1} ms to arrive"),
        warning,
    };
    let agrees = |fit: &Fit| {
        let ratio = fit.room.source.length() / flight;
        ratio.max(ratio.recip()) < if fit.is_exact() { EXACT_AGREEMENT } else { AGREEMENT }
    };
    let timed = PLAUSIBLE.contains(&flight).then(|| search.at_distance(flight));
    // An exact room needs no wider search.
    if let Some(timed) = timed.filter(|fit| fit.is_exact() && agrees(&search.freed(fit))) {
        return (by_flight(None), timed);
    }

    let steps =
        std::iter::successors(Some(*PLAUSIBLE.start()), |metres| Some(metres * SEARCH_STEP));
    let starts = steps.take_while(|metres| PLAUSIBLE.contains(metres));
    let free = search.over_distances(starts, |metres| expectation.evidence(metres));
    let estimate = free.room.source.length();
    if let Some(timed) = timed {
        let merit = |fit: &Fit| fit.evidence + expectation.evidence(fit.room.source.length());
        let shortfall = merit(&free) - merit(&timed);
        let latency_ms = 1e3 * (flight - estimate) / SPEED_OF_SOUND;
        if LATENCY_MS.contains(&latency_ms) && free.evidence > SOLID_EVIDENCE && shortfall > DOUBT {
            let mut distance = by_flight(None);
            distance.reason +=
                &format!(", of which the reflections show {latency_ms:.1} ms to be latency");
            return (Distance { metres: estimate, ..distance }, free);
        }
        if agrees(&free) || shortfall < DOUBT {
            return (by_flight(None), timed);
        }
        // The reverberation alone cannot tell a near source from a far one in the open.
        let is_safe = if TYPICAL.contains(&flight) {
            shortfall < FLIGHT_ADVANTAGE || free.evidence < DOUBT
        } else {
            shortfall < FLIGHT_ADVANTAGE / 2.0
        };
        if is_safe {
            let warning = format!(
                "The source is taken to be {flight:.1} m away, from the time before the direct \
                 sound, but the room's sound suggests {estimate:.1} m. {REMEDY}"
            );
            return (by_flight(Some(warning)), timed);
        }
    }
    (estimated(&free, flight, lead_in_ms), free)
}

fn estimated(fit: &Fit, flight: f32, lead_in_ms: f32) -> Distance {
    let metres = fit.room.source.length();
    let from = if fit.evidence > SOLID_EVIDENCE {
        "the room that fits the reflections"
    } else if fit.has_floor() {
        "the floor reflection"
    } else {
        "the level of the reverberation"
    };
    let fault = if flight < metres { "trimmed" } else { "to carry latency" };
    Distance {
        metres,
        basis: DistanceBasis::Estimated,
        reason: format!("estimated from {from}, because the file seems {fault}"),
        warning: Some(format!(
            "The file seems {fault} ({lead_in_ms:.1} ms before the direct sound), so the source's \
             distance of {metres:.1} m is estimated from {from}. {REMEDY}"
        )),
    }
}

/// What can be said of the distance without looking at single reflections.
#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    likeliest: f32,
    /// The standard deviation of the distance's logarithm.
    spread: f32,
    /// No room that dies away as fast as this one is longer.
    longest: f32,
}

impl Expectation {
    const USUAL_METRES: f32 = 4.5;

    /// From the direct-to-reverberant ratio and Sabine's formula, if there is a reverberation.
    pub fn new(response: &Arir, reverberation_seconds: Option<f32>) -> Self {
        const BAND_HZ: (f64, f64) = (300.0, 3_000.0);
        /// The critical distance in a room of ordinary absorption, and the length of a very dead
        /// room, for each second of reverberation.
        const METRES_PER_SECOND: (f32, f32) = (2.0, 35.0);
        /// Keeps an open field or a blocked direct sound from deciding alone.
        const LIMITS: (f32, f32) = (1.5, 20.0);

        let rate = response.sample_rate;
        let band = [Biquad::high_pass(BAND_HZ.0, rate), Biquad::low_pass(BAND_HZ.1, rate)];
        let pressure = filtered(&response.channels[0], &band);
        let ratio_db = direct_to_reverberant_db(&pressure, response.direct_frame, rate);
        let (Some(seconds), Some(ratio_db)) = (reverberation_seconds, ratio_db) else {
            return Self { likeliest: Self::USUAL_METRES, spread: 1.5, longest: f32::INFINITY };
        };
        let metres = METRES_PER_SECOND.0 * seconds * 10f32.powf(-ratio_db as f32 / 20.0);
        // That is off by a factor of two or three, and so is only half believed.
        let likeliest = (metres.clamp(LIMITS.0, LIMITS.1) * Self::USUAL_METRES).sqrt();
        Self { likeliest, spread: 0.55, longest: METRES_PER_SECOND.1 * seconds }
    }

    fn evidence(&self, metres: f32) -> f32 {
        let deviation = (metres / self.likeliest).ln() / self.spread;
        let excess = ((metres / self.longest).ln() / self.spread).max(0.0);
        -0.5 * (deviation * deviation + excess * excess)
    }
}
