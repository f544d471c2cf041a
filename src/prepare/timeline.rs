//! Carries signals from the file's frames to the output's, where the direct sound is at the
//! engine's latency and the lead-in is gone.

use super::format::{RINGING_SECONDS, RenderFormat};
use super::mixing::mixing_seconds;
use crate::ambisonics::channel_count;
use crate::analysis::{self, Beam, Pulse, RoomModel};
use crate::dsp::resample::Resampler;

/// The crossfade from the full order to the first-order tail.
const HANDOVER_SECONDS: f64 = 0.005;

/// One room's frames, and where they land in one output format.
pub struct Timeline<'a> {
    pub model: &'a RoomModel,
    pub format: RenderFormat,
    resampler: Resampler,
    /// Output frames for each frame of the file.
    pub ratio: f64,
    /// The frames by which a signal grows at each end.
    ringing: usize,
    /// The output frame from which the tail is of first order, if it ever is.
    mixed: Option<usize>,
}

impl<'a> Timeline<'a> {
    pub fn new(model: &'a RoomModel, format: RenderFormat) -> Self {
        let (from, to) = (model.response.sample_rate, format.sample_rate);
        let (ringing, half_width) =
            if from == to { (0, 1) } else { (format.frames(RINGING_SECONDS), 24) };
        let resampler = Resampler::new(from, to, half_width);
        // The tail starts on a partition's edge, so that none is nearly empty.
        let handover = format.frames(HANDOVER_SECONDS);
        let mixed = format.splits_tail().then(|| {
            format.frames(mixing_seconds(&model.response)).next_multiple_of(format.tick_frames())
                + handover
        });
        Self { model, format, resampler, ratio: f64::from(to) / f64::from(from), ringing, mixed }
    }

    /// An upper bound on the memory that the residual needs on its way to being a filter.
    pub fn peak_bytes(&self) -> usize {
        /// Of each sample: at the file's rate while it is upmixed, and at the output's as a sample
        /// and in spectra.
        const COPIES: (f64, f64) = (2.0, 4.0);
        /// The forms and pieces of the scattered sound last this long together.
        const SCATTER_SECONDS: f64 = 0.35;
        let response = &self.model.response;
        let frames = response.channels[0].len() as f64;
        let full_order = self.mixed.map_or(frames, |mixed| self.file_frame(mixed).min(frames))
            + SCATTER_SECONDS * f64::from(response.sample_rate);
        let first_order = (channel_count(1) + 2) as f64;
        let samples = first_order * frames + channel_count(self.format.order) as f64 * full_order;
        (samples * (COPIES.0 + COPIES.1 * self.ratio) * size_of::<f32>() as f64 + 4e6) as usize
    }

    pub fn output_frame(&self, file_frame: f64) -> f64 {
        (file_frame - self.model.events[0].frame.round()) * self.ratio
            + self.format.latency_frames() as f64
    }

    fn file_frame(&self, output_frame: usize) -> f64 {
        (output_frame as f64 - self.output_frame(0.0)) / self.ratio
    }

    fn length(&self, file_frames: usize) -> usize {
        (file_frames as f64 * self.ratio).ceil() as usize + 2 * self.ringing
    }

    /// The output frame at which a beam starts, and its samples from there.
    pub fn beam(&self, beam: &Beam) -> (usize, Vec<f32>) {
        let first = beam.start_frame as f64;
        let start = (self.output_frame(first).round() as usize).saturating_sub(self.ringing);
        let frames = self.length(beam.samples.len());
        (start, self.resampler.run(&beam.samples, self.file_frame(start) - first, frames))
    }

    /// The frames of the pulse that come before an event's time, and its samples.
    pub fn pulse(&self, pulse: &Pulse) -> (usize, Vec<f32>) {
        let lead = (pulse.lead_frames as f64 * self.ratio) as usize + self.ringing;
        let start = pulse.lead_frames as f64 - lead as f64 / self.ratio;
        (lead, self.resampler.run(&pulse.samples, start, self.length(pulse.samples.len())))
    }

    /// A signal from the file's start, from the output's first frame on.
    pub fn signal(&self, samples: &[f32]) -> Vec<f32> {
        let frames = self.output_frame(samples.len() as f64).ceil() as usize;
        self.resampler.run(samples, self.file_frame(0), frames)
    }

    /// The pressure of the reflections that are copies of the pulse, for as long as any can come.
    pub fn pulses(&self) -> Vec<f32> {
        let frames = self.file_frame(self.format.source_tail_frames()).ceil() as usize;
        self.signal(&analysis::pulses(self.model, frames))
    }

    /// The residual's channels, of the full order for as long as that is played.
    pub fn residual(&self) -> Vec<Vec<f32>> {
        let full_order_frames = self
            .mixed
            .map_or(usize::MAX, |mixed| self.file_frame(mixed + 2 * self.ringing).ceil() as usize);
        let channels = analysis::residual(self.model, self.format.order, full_order_frames);
        channels.into_iter().map(|channel| self.signal(&channel)).collect()
    }

    /// Makes the residual's channels into one response for each channel of the bus.
    pub fn split_tail(&self, responses: &mut Vec<Vec<f32>>) {
        let handover = self.format.frames(HANDOVER_SECONDS);
        if let Some(mixed) = self.mixed {
            let early_share =
                |frame: usize| (mixed.saturating_sub(frame) as f32 / handover as f32).min(1.0);
            let mut tail = responses[..channel_count(1)].to_vec();
            for channel in &mut tail {
                (0..mixed).zip(channel).for_each(|(frame, tap)| *tap *= 1.0 - early_share(frame));
            }
            for channel in responses.iter_mut() {
                channel.truncate(mixed);
                (0..).zip(channel).for_each(|(frame, tap)| *tap *= early_share(frame));
            }
            responses.extend(tail);
        }
    }
}
