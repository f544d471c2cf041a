//! How far away the source stood.
//!
//! The time before the direct sound says so only if nobody trimmed the file and the measuring chain
//! had no latency. So it is weighed against what the reflections and the reverberation suggest.

use std::ops::RangeInclusive;

use super::expectation::Expectation;
use super::geometry::{Fit, Search, Structure, ramp};
use super::{DistanceBasis, SOURCE_DISTANCES};
use crate::acoustics::SPEED_OF_SOUND;
use crate::response::Arir;

/// The distances, in metres, at which rooms are measured.
const PLAUSIBLE: RangeInclusive<f32> = 0.7..=40.0;
/// The search starts from distances that lie this factor apart.
const SEARCH_STEP: f32 = 1.2;
/// The evidence by which another distance must beat the time of flight. A free distance gains about
/// half of this by chance, and most files that look untrimmed are.
const FLIGHT_ADVANTAGE: f32 = 5.0;
/// Outside these distances a lead-in is as often a margin or a latency, and has half the advantage.
/// A longer one keeps it all where the direct sound is as weak as it would be from so far.
const TYPICAL: RangeInclusive<f32> = 2.0..=20.0;
/// An estimate within this factor of the time of flight agrees with it,
const AGREEMENT: f32 = 1.5;
/// and within this one where the room fits to the millimetre.
const EXACT_AGREEMENT: f32 = 1.02;
/// A time of flight that loses by this much evidence is used, but with a warning.
const DOUBT: f32 = 1.0;
/// What converters and a loudspeaker's filters add to the time of flight.
const LATENCY_MS: RangeInclusive<f32> = 0.0..=2.5;
/// Such a latency is believed by degrees, as its advantage grows from what chance gives, so that a
/// little noise cannot flip the answer.
const LATENCY_ADVANTAGE: (f32, f32) = (1.5, 4.0);
/// A fitted room is believed by degrees too, as its evidence grows from the first to the second.
const BELIEVED_ROOM: (f32, f32) = (8.0, 14.0);
/// A room with this much evidence says more of the distance than its floor alone.
const SOLID_EVIDENCE: f32 = 10.0;
/// With this much at the time of flight, no other distance is tried.
const DECISIVE_EVIDENCE: f32 = 50.0;
/// A latency of less than this many metres is not worth a second room.
const LEAST_OVERRULING_METRES: f32 = 0.08;
const REMEDY: &str = "It scales every step of a walk, so set the source distance if you know it.";
const BY_ROOM: &str = "the room that fits the reflections";
const BY_LEVEL: &str = "the level of the reverberation";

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
        None if response.format.is_ordinary() => {
            (stated?, DistanceBasis::Stated, "it comes with the room")
        }
        None => (stated?, DistanceBasis::Stated, "the file states the source's position"),
    };
    let distance = Distance { metres, basis, reason: reason.into(), warning: None };
    SOURCE_DISTANCES.contains(&metres).then_some(distance)
}

/// The distance that an ordinary response suggests, whose reflections say nothing of it.
pub fn without_directions(response: &Arir, expectation: Expectation) -> Distance {
    let (lead_in_ms, flight) = lead_in(response);
    if PLAUSIBLE.contains(&flight) && expectation.evidence(flight) > -FLIGHT_ADVANTAGE / 2.0 {
        return by_flight(lead_in_ms, None);
    }
    let metres = expectation.likeliest().max(*PLAUSIBLE.start());
    estimated(metres, BY_LEVEL, flight, lead_in_ms)
}

/// The distance that the response itself suggests, and the room that `structure` makes of the box
/// which goes with it.
pub fn found(
    response: &Arir,
    expectation: Expectation,
    search: &Search,
    structure: impl Fn(Fit) -> Structure,
) -> (Distance, Structure) {
    let (lead_in_ms, flight) = lead_in(response);
    let timed = PLAUSIBLE.contains(&flight).then(|| search.at_distance(flight));
    // An exact room needs no wider search.
    if let Some(timed) = timed.filter(|fit| fit.is_exact() && agrees(&search.freed(fit), flight)) {
        return (by_flight(lead_in_ms, None), structure(timed));
    }
    let timed = timed.filter(|_| expectation.allows(flight));
    let by_walls = |room: &Structure| room.distance.map(|metres| by_walls(response, metres));
    let mut timed_room = timed.map(&structure);
    // Nor do flat walls that keep time with it. An ideal microphone gives any walls that much evidence.
    if let Some(distance) = timed_room.as_ref().and_then(by_walls)
        && distance.basis == DistanceBasis::TimeOfFlight
        && TYPICAL.contains(&flight)
        && !search.is_ideal()
        && let Some(room) = timed_room.take_if(|room| room.evidence > DECISIVE_EVIDENCE)
    {
        return (distance, room);
    }
    let (distance, fit) = by_boxes(response, expectation, search, timed);
    let (room, timed) = match timed_room {
        Some(timed) if distance.metres == flight => (timed, None),
        timed => (structure(fit), timed),
    };
    let is_overruled = (distance.metres - flight).abs() > LEAST_OVERRULING_METRES;
    let distance = by_walls(&room).unwrap_or(distance);
    let Some(timed) = timed.filter(|_| is_overruled && !fit.is_exact()) else {
        return (distance, room);
    };
    // A room that is no box may look more like one from a wrong distance. So the time of flight is
    // heard again, with rooms of any shape on both sides.
    let lead = timed.evidence + expectation.evidence(flight)
        - (room.evidence + expectation.evidence(distance.metres));
    let is_solid = timed.evidence > SOLID_EVIDENCE;
    if is_solid && lead > -FLIGHT_ADVANTAGE || lead > 0.0 && TYPICAL.contains(&flight) {
        let is_doubted = distance.basis == DistanceBasis::Estimated && !(is_solid && lead > 0.0);
        let warning = is_doubted.then(|| doubt(flight, distance.metres));
        (by_walls(&timed).unwrap_or_else(|| by_flight(lead_in_ms, warning)), timed)
    } else {
        (distance, room)
    }
}

/// The distance at which a box fits best, and that box. `timed` is the one at the time of flight.
fn by_boxes(
    response: &Arir,
    expectation: Expectation,
    search: &Search,
    timed: Option<Fit>,
) -> (Distance, Fit) {
    let (lead_in_ms, flight) = lead_in(response);
    let by_flight = |warning| by_flight(lead_in_ms, warning);
    let steps =
        std::iter::successors(Some(*PLAUSIBLE.start()), |metres| Some(metres * SEARCH_STEP));
    let starts = steps.take_while(|metres| PLAUSIBLE.contains(metres));
    let free = search.over_distances(starts.clone(), |metres| expectation.evidence(metres));
    let estimate = free.room.source.length();
    if let Some(timed) = timed {
        let merit = |fit: &Fit| fit.evidence + expectation.evidence(fit.room.source.length());
        let shortfall = merit(&free) - merit(&timed);
        let latency_ms = 1e3 * (flight - estimate) / SPEED_OF_SOUND;
        let belief = ramp(shortfall, LATENCY_ADVANTAGE) * ramp(free.evidence, BELIEVED_ROOM);
        if LATENCY_MS.contains(&latency_ms) && belief > 0.0 {
            let distance = less_latency(lead_in_ms, belief * latency_ms);
            let fit = if belief < 1.0 { search.at_distance(distance.metres) } else { free };
            return (distance, fit);
        }
        if agrees(&free, flight) || shortfall < DOUBT {
            return (by_flight(None), timed);
        }
        // The reverberation alone cannot tell a near source from a far one in the open.
        let is_far = flight > *TYPICAL.end() && expectation.confirms(flight);
        let is_safe = if TYPICAL.contains(&flight) || is_far {
            shortfall < FLIGHT_ADVANTAGE || free.evidence < DOUBT
        } else {
            shortfall < FLIGHT_ADVANTAGE / 2.0
        };
        if is_safe {
            return (by_flight(Some(doubt(flight, estimate))), timed);
        }
    }
    let from = if free.evidence > SOLID_EVIDENCE {
        BY_ROOM
    } else if free.has_floor() {
        "the floor reflection"
    } else {
        BY_LEVEL
    };
    let belief = if free.is_exact() { 1.0 } else { ramp(free.evidence, BELIEVED_ROOM) };
    if belief == 1.0 {
        return (estimated(estimate, from, flight, lead_in_ms), free);
    }
    let mean = search.mean_distance(starts, |metres| expectation.evidence(metres));
    let metres = mean + belief * (estimate - mean);
    (estimated(metres, from, flight, lead_in_ms), search.at_distance(metres))
}

/// A distance that a room's flat walls have shown, and how it relates to the time of flight.
fn by_walls(response: &Arir, metres: f32) -> Distance {
    let (lead_in_ms, flight) = lead_in(response);
    let latency_ms = 1e3 * (flight - metres) / SPEED_OF_SOUND;
    let distance = if (flight - metres).abs() < LEAST_OVERRULING_METRES {
        by_flight(lead_in_ms, None)
    } else if LATENCY_MS.contains(&latency_ms) {
        less_latency(lead_in_ms, latency_ms)
    } else {
        estimated(metres, BY_ROOM, flight, lead_in_ms)
    };
    Distance { metres, ..distance }
}

fn agrees(fit: &Fit, flight: f32) -> bool {
    let ratio = fit.room.source.length() / flight;
    ratio.max(ratio.recip()) < if fit.is_exact() { EXACT_AGREEMENT } else { AGREEMENT }
}

/// The milliseconds before the direct sound, and the metres that sound travels in them.
fn lead_in(response: &Arir) -> (f32, f32) {
    let ms = 1e3 * response.direct_frame as f32 / response.sample_rate as f32;
    (ms, ms * 1e-3 * SPEED_OF_SOUND)
}

fn by_flight(lead_in_ms: f32, warning: Option<String>) -> Distance {
    Distance {
        metres: lead_in_ms * 1e-3 * SPEED_OF_SOUND,
        basis: DistanceBasis::TimeOfFlight,
        reason: format!("the direct sound takes {lead_in_ms:.1} ms to arrive"),
        warning,
    }
}

fn less_latency(lead_in_ms: f32, latency_ms: f32) -> Distance {
    let mut distance = by_flight(lead_in_ms, None);
    distance.metres -= latency_ms * 1e-3 * SPEED_OF_SOUND;
    distance.reason += &format!(", of which the reflections show {latency_ms:.1} ms to be latency");
    distance
}

fn doubt(flight: f32, estimate: f32) -> String {
    format!(
        "The source is taken to be {flight:.1} m away, from the time before the direct sound, but \
         the room's sound suggests {estimate:.1} m. {REMEDY}"
    )
}

fn estimated(metres: f32, from: &str, flight: f32, lead_in_ms: f32) -> Distance {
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
