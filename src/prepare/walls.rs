//! A room's filters for walls that reflect, in place of the reflections that were measured.

use super::bank::Bank;
use super::energies::EarlyLevel;
use super::format::RenderFormat;
use super::timeline::Timeline;
use crate::acoustics::{energy, frames_in, loudness};
use crate::analysis::Pulse;
use crate::dsp::all_pass::AllPass;
use crate::dsp::smoothing::smooth_step;
use crate::propagation::{BANK, MAX_IMAGES};

/// The delays of the all-passes that smear the residual, and their gain.
const ALL_PASS_SECONDS: [f64; 4] = [0.37e-3, 0.61e-3, 0.97e-3, 1.51e-3];
const ALL_PASS_GAIN: f32 = 0.55;
/// The length of a pulse that is cut from the direct sound, from its peak on.
const PULSE_SECONDS: f64 = 1.5e-3;

/// Makes the early part of one channel of the residual give up the energy that the walls bring.
pub fn apply_early_level(channel: &mut [f32], level: EarlyLevel, format: &RenderFormat) {
    let (direct_frame, gain_at) = (format.latency_frames() as f32, level.gains());
    for (frame, sample) in channel.iter_mut().enumerate() {
        *sample *= gain_at((frame as f32 - direct_frame) / format.sample_rate as f32);
    }
}

/// Makes one channel of the residual fit for other walls than those that were measured.
///
/// Its bass and its later part still hold reflections that the analysis did not find. They belong
/// to the measured walls, and where the scene has the same, they would add up in phase with its
/// reflections. So they are spread over some milliseconds, which changes neither spectrum nor decay.
pub fn smear(channel: &mut [f32], sample_rate: u32) {
    for seconds in ALL_PASS_SECONDS {
        AllPass::new(frames_in(seconds, sample_rate), ALL_PASS_GAIN).apply(channel);
    }
}

/// The waveform of a perfect mirror's reflection, whose loudness at one metre is `unit`, and the
/// banks that play it.
pub fn banks(timeline: &Timeline, unit: f32) -> (Vec<f32>, Vec<Bank>) {
    let (model, format) = (timeline.model, timeline.format);
    let direct = &model.events[0];
    // The direct sound stands in where no reflections were found that share a waveform.
    let (lead, mut pulse, frame) = if model.events.iter().any(|event| event.pulse_gain != 0.0) {
        let (lead, pulse) = timeline.pulse(&model.pulse);
        (lead, pulse, direct.frame)
    } else {
        let (beam, after) =
            (&direct.beams[0], frames_in(PULSE_SECONDS, model.response.sample_rate));
        let lead_frames = (direct.frame.round() as isize - beam.start_frame).max(0) as usize;
        let fade =
            |frame: usize| smooth_step(3.0 * (lead_frames + after - frame) as f32 / after as f32);
        let samples =
            (0..lead_frames + after).zip(&beam.samples).map(|(frame, sample)| sample * fade(frame));
        let (lead, pulse) = timeline.pulse(&Pulse { lead_frames, samples: samples.collect() });
        (lead, pulse, direct.frame.round())
    };
    let gain = unit / loudness(&pulse, format.sample_rate);
    pulse.iter_mut().for_each(|tap| *tap *= gain);
    let base_delay = [(timeline.output_frame(frame) - lead as f64) as f32; BANK];
    let unit_energies = [energy(&pulse) as f32; BANK];
    let bank = |_| Bank { count: BANK, base_delay, unit_energies, ..Bank::default() };
    (pulse, (0..MAX_IMAGES / BANK).map(bank).collect())
}
