//! The direct sound's own waveform, which every specular reflection repeats.

use glam::Vec4;

use crate::analysis::excerpt::{Excerpt, beam, energy, mean_direction, plane_wave, taper};

/// Below this, reflections overlap too much to be told apart.
pub const LOWEST_HZ: f64 = 250.0;
/// Up to here the channels of common first-order microphones agree on a direction.
const USUAL_TOP_HZ: f64 = 4_000.0;
/// Used where the direct sound is a plane wave in the treble too. It parts closer reflections.
const WIDE_TOP_HZ: f64 = 12_000.0;
/// The share of the treble's energy that may be something other than a plane wave.
const CLEAN_MISFIT: f32 = 0.01;
/// The stretch before and after the peak that no reflection is expected to reach into.
const FRONT_SECONDS: (f64, f64) = (0.3e-3, 0.1e-3);
const LEAD_SECONDS: f64 = 0.6e-3;
/// Loudspeakers ring for longer, but a distant source's floor reflection follows soon after this.
const LONGEST_TAIL_SECONDS: f64 = 1.1e-3;
/// Sound from another direction ends the waveform when it reaches this share of the peak,
const INTRUDER_SHARE: f32 = 0.06;
/// and this multiple of what the microphone's own faults put there.
const INTRUDER_MARGIN: f32 = 4.0;

/// The start of the direct sound, up to the first reflection.
#[derive(Clone, Debug)]
pub struct Wavefront {
    /// Whether it is one plane wave up into the treble, as from an ideal microphone.
    pub is_clean: bool,
    /// The highest frequency at which directions can be believed.
    pub top_hz: f64,
    /// The sample that lies on the direct sound's frame.
    pub lead_frames: usize,
    pub samples: Vec<f32>,
}

impl Wavefront {
    pub fn new(early: &Excerpt) -> Self {
        let direct = early.direct_index();
        let front = direct - early.frames(FRONT_SECONDS.0)..direct + early.frames(FRONT_SECONDS.1);
        let longest_end = direct + early.frames(LONGEST_TAIL_SECONDS);
        let start = Excerpt { samples: early.samples[..longest_end].to_vec(), ..*early };

        // A quarter of the rate leaves room to interpolate between frames.
        let highest_hz = f64::from(early.sample_rate) / 4.0;
        let treble = start.causal_band((USUAL_TOP_HZ, WIDE_TOP_HZ));
        let is_clean = misfit(&treble.samples[front.clone()]) < CLEAN_MISFIT;
        let top_hz = if is_clean { WIDE_TOP_HZ } else { USUAL_TOP_HZ }.min(highest_hz);

        let band = start.causal_band((LOWEST_HZ, top_hz)).samples;
        let direction = mean_direction(&band[front.clone()]);
        let off_axis = |sample: &Vec4| (sample.truncate() - direction * sample.w).length();
        let peak = band[front.start..].iter().map(|sample| sample.w.abs()).fold(0.0, f32::max);
        let faults = band[front.clone()].iter().map(off_axis).fold(0.0, f32::max);
        let threshold = (INTRUDER_SHARE * peak).max(INTRUDER_MARGIN * faults);
        let intruder = (front.end..longest_end).find(|&index| off_axis(&band[index]) > threshold);
        let end = intruder.filter(|_| is_clean).unwrap_or(longest_end);

        let lead_frames = early.frames(LEAD_SECONDS);
        let span = &early.samples[direct - lead_frames..end];
        // A real microphone's faults hide an intruder, which would put a ghost behind each reflection.
        // So the later a sample, the less it counts.
        let fall = if is_clean { (end - direct) / 3 } else { end - direct };
        let window = taper(span.len(), lead_frames / 3, fall);
        let samples = span.iter().zip(window).map(|(&s, w)| w * beam(s, direction)).collect();
        Self { is_clean, top_hz, lead_frames, samples }
    }
}

/// The share of the energy that one plane wave does not explain.
fn misfit(samples: &[Vec4]) -> f32 {
    let direction = mean_direction(samples);
    let rest = samples.iter().map(|&s| energy(s - plane_wave(direction) * beam(s, direction)));
    rest.sum::<f32>() / samples.iter().copied().map(energy).sum::<f32>().max(f32::MIN_POSITIVE)
}
