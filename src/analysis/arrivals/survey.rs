//! The first look at a response: its direct sound and its strongest reflections.

use glam::Vec3;

use super::echogram::Echogram;
use super::pursuit::{self, Arrival, pursue};
use super::wavefront::Wavefront;
use crate::analysis::doa::Tracking;
use crate::analysis::excerpt::{Excerpt, mean_direction};
use crate::sort::SharedSort;

/// Enough for the first three orders of a box, among as many others.
const SURVEYED_REFLECTIONS: usize = 128;
/// The band of a sharpened survey ends here, and it has this many.
const SHARP_TOP_HZ: f64 = 6_000.0;
const SHARP_REFLECTIONS: usize = 240;
/// Within this band the spacing of a microphone's capsules hardly bends directions.
const TRUE_BAND_HZ: (f64, f64) = (200.0, 1_200.0);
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
    pub is_sharpened: bool,
}

impl Survey {
    pub fn new(early: &Excerpt) -> Self {
        Self::with(early, Wavefront::new(early), SURVEYED_REFLECTIONS)
    }

    /// The same in a wider band, which parts more reflections and times them better. A real
    /// microphone's directions are worse there, so the direct sound's is taken from a lower one.
    pub fn sharpened(&self, early: &Excerpt) -> Self {
        let top_hz = SHARP_TOP_HZ.min(f64::from(early.sample_rate) / 4.0);
        let sharp =
            Self::with(early, Wavefront { top_hz, ..self.wavefront.clone() }, SHARP_REFLECTIONS);
        Self { direction: mean_direct(early, TRUE_BAND_HZ), is_sharpened: true, ..sharp }
    }

    fn with(early: &Excerpt, wavefront: Wavefront, count: usize) -> Self {
        let mut echogram = Echogram::new(early, &wavefront);
        let mut direct = pursuit::take_direct(&mut echogram);
        echogram.measure_background();
        let mut reflections = pursue(&mut echogram, &mut direct, count);
        reflections.iter().for_each(|reflection| reflection.put_back(&mut echogram));
        reflections.shared_sort_by(|a, b| b.gain().total_cmp(&a.gain()));
        // A real microphone's direction wavers within the direct sound, and only its mean is true.
        let direction = if wavefront.is_clean {
            direct.direction()
        } else {
            mean_direct(early, Tracking::PAPER.band_hz)
        };
        Self { wavefront, echogram, direct, direction, reflections, is_sharpened: false }
    }
}

fn mean_direct(early: &Excerpt, band_hz: (f64, f64)) -> Vec3 {
    let (direct, reach) = (early.direct_index(), early.frames(DIRECT_REACH_SECONDS));
    mean_direction(&early.band(band_hz).samples[direct - reach..=direct + reach])
}
