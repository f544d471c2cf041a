//! How strong a room's reverberation and reflections are, whatever the output.
//!
//! All energies are against that of the direct sound at one metre, in the middle of the spectrum.

use crate::acoustics::{SPEED_OF_SOUND, energy, frames_in, loudness, loudness_band};
use crate::analysis::{RoomModel, uncorrected_residual};
use crate::dsp::smoothing::smooth_step;
use crate::propagation::soft_distance;
use crate::sort::SharedSort;

/// The early sound ends between these times after the direct sound.
const EARLY_SECONDS: (f32, f32) = (0.04, 0.08);
/// The strongest reflections stand for the walls, if there are this many.
const TYPICAL_REFLECTIONS: usize = 4;
/// What a wall mirrors of the pressure when the response shows nothing else: one that absorbs a
/// fifth of the power, and scatters two fifths of the rest.
const USUAL_REFLECTION: f32 = 0.7;
const REFLECTION_RANGE: (f32, f32) = (0.3, 0.97);
/// Sound with up to this detour has only grazed the walls beside the direct path,
const GRAZING_METRES: f32 = 4.0;
/// which leave it about this share of its energy.
const GRAZING_SHARE: f32 = 0.5;

/// A gain on the early residual, in steps, so that rooms of like shape share their filters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EarlyLevel(i8);

impl EarlyLevel {
    const STEP_DB: f32 = 1.0;
    const STEPS: std::ops::RangeInclusive<i8> = -9..=6;

    /// The gain for any time after the direct sound.
    pub fn gains(self) -> impl Fn(f32) -> f32 {
        let more = self.gain() - 1.0;
        move |seconds| 1.0 + more * earliness(seconds)
    }

    fn gain(self) -> f32 {
        10f32.powf(f32::from(self.0) * Self::STEP_DB / 20.0)
    }
}

fn earliness(seconds: f32) -> f32 {
    smooth_step((EARLY_SECONDS.1 - seconds) / (EARLY_SECONDS.1 - EARLY_SECONDS.0))
}

/// From the energy that has grazed the walls. Their images fill a plane round the source, one to each
/// cross-section.
fn cross_section(grazing: f32, distance: f32) -> f32 {
    GRAZING_SHARE * std::f32::consts::TAU * (GRAZING_METRES / distance).ln_1p() / grazing.max(1e-9)
}

/// What walls and doors need to know of a response.
#[derive(Clone, Copy, Debug)]
pub struct RoomEnergies {
    /// All but the direct sound, at the microphone.
    pub reverberation: f32,
    /// The residual, and its energy weighted once and twice by how early it comes.
    pub residual: f32,
    early_once: f32,
    early_twice: f32,
    /// The share of the pressure that the room's walls mirror.
    pub reflection: f32,
    /// About how many square metres the room measures across the direct path.
    pub cross_section: f32,
}

impl RoomEnergies {
    pub fn new(model: &RoomModel) -> Self {
        let (rate, direct) = (model.response.sample_rate, &model.events[0]);
        let (beam, distance) = (&direct.beams[0], direct.position.length());
        let at_microphone = loudness(&beam.samples, rate);
        let unit = f64::from(at_microphone * soft_distance(distance)).powi(2)
            * energy(&loudness_band(&[1.0], rate));

        let mut room = model.response.channels[0].clone();
        let overlap = room.iter_mut().skip(beam.start_frame.max(0) as usize);
        overlap
            .zip(&beam.samples[(-beam.start_frame).max(0) as usize..])
            .for_each(|(sum, direct)| *sum -= direct);
        room = loudness_band(&room, rate);
        let reverberation = (energy(&room) / unit) as f32;
        let grazed =
            direct.frame as usize + frames_in((GRAZING_METRES / SPEED_OF_SOUND).into(), rate);
        let grazing = (energy(&room[..grazed.min(room.len())]) / unit) as f32;
        drop(room);

        let residual = loudness_band(&uncorrected_residual(model, 1, 0).swap_remove(0), rate);
        let weighted = |power: i32| {
            let weights =
                (0..).map(|frame| earliness((frame as f64 - direct.frame) as f32 / rate as f32));
            let early = residual.iter().zip(weights.take_while(|&weight| weight > 0.0));
            (early
                .map(|(&sample, weight)| f64::from(sample).powi(2) * f64::from(weight.powi(power)))
                .sum::<f64>()
                / unit) as f32
        };

        // An event's level is that of the direct sound's waveform in it. The pulse is what is left.
        let has_pulse = model.events.iter().any(|event| event.pulse_gain != 0.0);
        let kept = if has_pulse {
            (loudness(&model.pulse.samples, rate) / at_microphone).min(1.0)
        } else {
            1.0
        };
        let mut strongest: Vec<_> = model.events[1..].iter().collect();
        strongest.shared_sort_by(|a, b| b.level_db.total_cmp(&a.level_db));
        let factors = strongest.iter().map(|event| {
            (kept * 10f32.powf(event.level_db / 20.0) * event.position.length() / distance).min(1.0)
        });
        let typical = factors.chain(std::iter::repeat(USUAL_REFLECTION)).take(TYPICAL_REFLECTIONS);
        Self {
            reverberation: reverberation.max(1e-9),
            residual: ((energy(&residual) / unit) as f32).max(1e-9),
            early_once: weighted(1),
            early_twice: weighted(2),
            reflection: (typical.sum::<f32>() / TYPICAL_REFLECTIONS as f32)
                .clamp(REFLECTION_RANGE.0, REFLECTION_RANGE.1),
            cross_section: cross_section(grazing, distance),
        }
    }

    /// The equivalent absorption area in square metres, by the law of a diffuse field.
    pub fn absorption(&self) -> f32 {
        (16.0 * std::f32::consts::PI / self.reverberation).clamp(0.5, 1e5)
    }

    /// The energy of the residual at an early level.
    pub fn residual_at(&self, level: EarlyLevel) -> f32 {
        let more = level.gain() - 1.0;
        (self.residual + 2.0 * more * self.early_once + more * more * self.early_twice).max(1e-9)
    }

    /// The early level that brings the residual nearest to an energy.
    pub fn early_level_for(&self, wanted: f32) -> EarlyLevel {
        let error = |level: &EarlyLevel| (self.residual_at(*level) - wanted).abs();
        EarlyLevel::STEPS
            .map(EarlyLevel)
            .min_by(|a, b| error(a).total_cmp(&error(b)))
            .unwrap_or(EarlyLevel(0))
    }
}

crate::packing::packed!(EarlyLevel(_));
crate::packing::packed!(RoomEnergies {
    reverberation,
    residual,
    early_once,
    early_twice,
    reflection,
    cross_section
});
