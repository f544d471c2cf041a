//! Reflections as the fit sees them: each with its uncertainty, and the chance of a false match.

use std::f32::consts::TAU;

use glam::Vec3;

use super::tolerance::Tolerance;
use crate::analysis::arrivals::{Arrival, Survey};

/// A real surface and a real microphone split one reflection into peaks this many metres apart.
const SPLIT_METRES: f32 = 0.13;
const SHARP_SPLIT_METRES: f32 = 0.05;
/// In a sharpened survey the errors of directions have a long tail: Student's, of this many degrees.
const SHARP_DEGREES: f32 = 4.0;
/// Those from within 45 degrees, or with less than half of the gain, belong to the strongest.
const SPLIT_COSINE: f32 = 0.7;
/// Two that are within this many metres and within the angle of this cosine are one.
const SAME: (f32, f32) = (0.015, 0.9);
/// This many of the strongest peaks may be pairs of reflections.
const PAIRS: usize = 24;
/// Reflections within this many metres of path say how crowded a moment is,
const CROWD_METRES: f32 = 2.0;
/// those within about 20 degrees count for more,
const CROWD_VARIANCE: f32 = 0.12;
/// and those far away in time count for this much.
const DISTANT_CROWD: f32 = 0.05;

/// One reflection.
#[derive(Clone, Copy, Debug)]
pub struct Clue {
    /// How much longer its path is than the direct sound's.
    pub detour: f32,
    pub direction: Vec3,
    pub gain: f32,
    /// Its gain against the background's.
    pub prominence: f32,
    /// The direction's variance from background and overlap, in square radians.
    blur: f32,
    /// Comparable reflections for each metre of path, as if all directions were as busy as this.
    crowd: f32,
    is_sharp: bool,
}

impl Clue {
    /// One that is in no list. `misfit` is the share of its energy that is not one plane wave.
    pub fn lone(detour: f32, direction: Vec3, gain: f32, prominence: f32, misfit: f32) -> Self {
        let blur = prominence.powi(-2) + 0.5 * misfit;
        Self { detour, direction, gain, prominence, blur, crowd: 0.0, is_sharp: false }
    }

    /// Whether both are the same reflection.
    pub fn is(&self, other: &Self) -> bool {
        (self.detour - other.detour).abs() < SAME.0 && self.direction.dot(other.direction) > SAME.1
    }

    /// The share of the pressure that its walls gave back, if the source radiates evenly.
    pub fn reflectance(&self, source_distance: f32) -> f32 {
        self.gain * (1.0 + self.detour / source_distance)
    }

    /// The variance of its direction, along each of two axes.
    pub fn variance(&self, tolerance: Tolerance) -> f32 {
        self.blur + tolerance.radians.powi(2)
    }

    /// The squared angle to a unit vector, in variances.
    pub fn deviation(&self, direction: Vec3, tolerance: Tolerance) -> f32 {
        self.direction.distance_squared(direction) / self.variance(tolerance)
    }

    /// The likelihood ratio for being an image `miss` metres off in path, seen in `direction`.
    pub fn odds(&self, miss: f32, direction: Vec3, tolerance: Tolerance) -> f32 {
        let (late, turned) =
            ((miss / tolerance.metres).powi(2), self.deviation(direction, tolerance));
        let sharpness = 2.0 / (self.variance(tolerance) * TAU.sqrt() * tolerance.metres);
        let likelihood = if self.is_sharp {
            (-0.5 * late).exp() * (1.0 + turned / SHARP_DEGREES).powi(-1 - SHARP_DEGREES as i32 / 2)
        } else {
            (-0.5 * (late + turned)).exp()
        };
        sharpness * likelihood / self.crowd
    }
}

/// The reflections of a survey.
pub fn clues(survey: &Survey) -> Vec<Clue> {
    let clue_of = |arrival: Arrival| {
        let (detour, gain) = (survey.echogram.detour(arrival.index), arrival.gain());
        let prominence = gain / survey.echogram.background(arrival.index);
        let misfit = arrival.incoherence().powi(2);
        let lone = Clue::lone(detour, arrival.direction(), gain, prominence, misfit);
        Clue { is_sharp: survey.is_sharpened, ..lone }
    };
    let is_clean = survey.wavefront.is_clean;
    let split_metres = if survey.is_sharpened { SHARP_SPLIT_METRES } else { SPLIT_METRES };
    let mut peaks = vec![clue_of(survey.direct)];
    for clue in survey.reflections.iter().copied().map(clue_of) {
        let is_parent = |parent: &Clue| {
            (parent.detour - clue.detour).abs() < split_metres
                && (parent.direction.dot(clue.direction) > SPLIT_COSINE
                    || clue.gain < 0.5 * parent.gain)
        };
        if is_clean || !peaks.iter().any(is_parent) {
            peaks.push(clue);
        }
    }
    // Only an ideal microphone's channels are even enough to show that a peak is a pair.
    let pairs = survey.reflections.iter().take(if is_clean { PAIRS } else { 0 });
    let clues = peaks[1..].iter().copied().chain(pairs.flat_map(Arrival::halves).map(clue_of));
    clues.map(|clue| Clue { crowd: crowd(&clue, &peaks), ..clue }).collect()
}

fn crowd(clue: &Clue, all: &[Clue]) -> f32 {
    let weight = |other: &Clue| {
        if other.detour == clue.detour {
            return 1.0;
        }
        let is_near = (other.detour - clue.detour).abs() < CROWD_METRES;
        let alike = ((other.direction.dot(clue.direction) - 1.0) / CROWD_VARIANCE).exp();
        let in_direction = 0.5 + alike / CROWD_VARIANCE;
        // A sharpened survey has many more weak peaks, which are no match for a strong one.
        let in_gain = (other.gain / clue.gain).min(1.0).powi(if clue.is_sharp { 4 } else { 2 });
        in_direction * in_gain * if is_near { 1.0 } else { DISTANT_CROWD }
    };
    all.iter().map(weight).sum::<f32>() / (2.0 * CROWD_METRES)
}
