//! The first look at a response: its direct sound and its strongest reflections.

use glam::Vec3;

use super::echogram::Echogram;
use super::pursuit::{self, Arrival, pursue};
use super::wavefront::Wavefront;
use crate::analysis::doa::Tracking;
use crate::analysis::excerpt::{Excerpt, mean_direction};

/// Enough for the first three orders of a box, among as many others.
const SURVEYED_REFLECTIONS: usize = 128;
/// The direct sound's direction is averaged over this long to each side of its peak.
const DIRECT_REACH_SECONDS: f64 = 0.5e-3;

/// What arrives early, before anything is known of the room.
#[derive(Clone, Debug)]
pub struct Survey {
    pub wavefront: Wavefront,
    /// Without the direct sound, and with all reflections.
    pub echogram: Echogram,
    pub direct: Arrival,
    /// Towards the source.
    pub direction: Vec3,
    /// Real and imagined ones, strongest first.
    pub reflections: Vec<Arrival>,
}

impl Survey {
    pub fn new(early: &Excerpt) -> Self {
        let wavefront = Wavefront::new(early);
        let mut echogram = Echogram::new(early, &wavefront);
        let mut direct = pursuit::take_direct(&mut echogram);
        echogram.measure_background();
        let mut reflections = pursue(&mut echogram, &mut direct, SURVEYED_REFLECTIONS);
        reflections.iter().for_each(|reflection| reflection.put_back(&mut echogram));
        reflections.sort_by(|a, b| b.gain().total_cmp(&a.gain()));
        // A real microphone's direction wavers within the direct sound, and only its mean is true.
        let direction = if wavefront.is_clean { direct.direction() } else { mean_direct(early) };
        Self { wavefront, echogram, direct, direction, reflections }
    }
}

fn mean_direct(early: &Excerpt) -> Vec3 {
    let (direct, reach) = (early.direct_index(), early.frames(DIRECT_REACH_SECONDS));
    mean_direction(&early.band(Tracking::PAPER.band_hz).samples[direct - reach..=direct + reach])
}
