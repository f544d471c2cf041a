//! The audio half of an engine.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::time::Instant;

use rtrb::Producer;

use super::SourceId;
use super::ids::slot_of;
use super::mailbox::{Mail, Receiver, Retired, retire};
use super::shared::Shared;
use super::stage::Stage;
use crate::dsp::kernels::flushing_denormals;
use crate::dsp::row::Row;
use crate::dsp::smoothing::Fade;
use crate::{Error, ErrorKind, Result};

/// When the output settings change, the former tail fades out over this time, or over the short one
/// if yet another change is waiting.
const RING_OUT_SECONDS: f32 = 1.5;
const SHORT_RING_OUT_SECONDS: f32 = 0.08;
/// The mean load looks back about this far.
const LOAD_SECONDS: f32 = 0.5;

const TOO_FEW_CHANNELS: Error = Error::fixed(
    ErrorKind::Limit,
    "the buffer has fewer channels than the output; give it as many, or change the output",
);
const UNEVEN: Error = Error::fixed(
    ErrorKind::InvalidArgument,
    "the buffers differ in length; give every input and channel the same frames",
);
const FAULT: Error =
    Error::fixed(ErrorKind::Internal, "rendering failed and was reset; please report this");

/// Where a block is written. Channels beyond the output's own are silenced.
pub enum Output<'a, 'b> {
    /// Frame after frame, each with this many channels.
    Interleaved(&'a mut [f32], usize),
    /// Channel after channel.
    Planar(&'a mut [&'b mut [f32]]),
}

/// The half of an engine that lives on the audio thread.
///
/// Its calls never allocate, free, lock or wait, and take any number of frames.
pub struct Renderer {
    shared: Arc<Shared>,
    stage: Box<Stage>,
    /// The stage of the former output settings, while it rings out.
    former: Option<Box<Stage>>,
    ring_out: Fade,
    next_stage: Receiver<Box<Stage>>,
    retired: Producer<Retired>,
}

impl Renderer {
    pub(super) fn new(
        shared: Arc<Shared>,
        stage: Box<Stage>,
        next_stage: Receiver<Box<Stage>>,
        retired: Producer<Retired>,
    ) -> Self {
        Self { shared, stage, former: None, ring_out: Fade::OUT, next_stage, retired }
    }

    /// Renders a block in which only the main source has input.
    pub fn process(&mut self, input: &[f32], output: Output) -> Result<()> {
        self.process_sources([(SourceId::MAIN, input)], output)
    }

    /// Renders a block from the mono input of any sources. Those that are not named are silent,
    /// stale ids are passed over, and samples that are not finite count as silence.
    ///
    /// If the buffer has too few channels, it gets those that fit and the call fails.
    pub fn process_sources<'a>(
        &mut self,
        inputs: impl IntoIterator<Item = (SourceId, &'a [f32]), IntoIter: Clone>,
        mut output: Output,
    ) -> Result<()> {
        let inputs = inputs.into_iter();
        let (frames, channels, is_even) = match &output {
            Output::Interleaved(_, 0) | Output::Planar([]) => return Err(TOO_FEW_CHANNELS),
            Output::Interleaved(samples, channels) => {
                (samples.len() / channels, *channels, samples.len() % channels == 0)
            }
            Output::Planar(rows) => {
                (rows[0].len(), rows.len(), rows.iter().all(|row| row.len() == rows[0].len()))
            }
        };
        if !is_even || inputs.clone().any(|(_, samples)| samples.len() != frames) {
            match output {
                Output::Interleaved(samples, _) => samples.fill(0.0),
                Output::Planar(rows) => rows.iter_mut().for_each(|row| row.fill(0.0)),
            }
            return Err(UNEVEN);
        }
        self.render(
            frames,
            channels,
            |span, feed| inputs.clone().for_each(|(id, samples)| feed(id, &samples[span.clone()])),
            |span, rows| match &mut output {
                Output::Interleaved(samples, _) => {
                    interleave(
                        rows,
                        &mut samples[span.start * channels..span.end * channels],
                        channels,
                    );
                }
                Output::Planar(planes) => {
                    for (channel, plane) in planes.iter_mut().enumerate() {
                        copy_channel(rows.get(channel), &mut plane[span.clone()]);
                    }
                }
            },
        )
    }

    /// The one wrapper round all processing. Each span is read before it is written.
    pub(crate) fn render(
        &mut self,
        frames: usize,
        channels: usize,
        mut read: impl FnMut(Range<usize>, &mut dyn FnMut(SourceId, &[f32])),
        mut write: impl FnMut(Range<usize>, &[Row]),
    ) -> Result<()> {
        flushing_denormals(|| self.render_guarded(frames, channels, &mut read, &mut write))
    }

    fn render_guarded(
        &mut self,
        frames: usize,
        channels: usize,
        mut read: impl FnMut(Range<usize>, &mut dyn FnMut(SourceId, &[f32])),
        mut write: impl FnMut(Range<usize>, &[Row]),
    ) -> Result<()> {
        let started = Instant::now();
        let rendered = catch_unwind(AssertUnwindSafe(|| {
            self.open_mail(channels);
            let mut done = 0;
            while done < frames {
                let limits =
                    self.former.iter().chain([&self.stage]).map(|stage| stage.scene.span_limit());
                let span = done..done + limits.fold(frames - done, usize::min);
                read(span.clone(), &mut |id, samples| self.feed(id, samples));
                write(span.clone(), self.render_span(span.len()));
                done = span.end;
            }
        }));
        if rendered.is_err() {
            self.shared.must_reset.store(true, Relaxed);
            write(0..frames, &[]);
            return Err(FAULT);
        }
        self.report(started, frames);
        if channels < self.stage.scene.format.channels() { Err(TOO_FEW_CHANNELS) } else { Ok(()) }
    }

    fn open_mail(&mut self, channels: usize) {
        if self.shared.must_reset.swap(false, Relaxed) {
            self.former.iter_mut().chain([&mut self.stage]).for_each(|stage| stage.scene.clear());
        }
        let posted = self.shared.posted.load(Acquire);
        let format = self.stage.scene.format;
        let next = match self.next_stage.peek() {
            Mail::Put(next) => Some(next.scene.format),
            Mail::None | Mail::Remove => None,
        };
        // Until the caller's buffer has grown to the new output, the old one goes on.
        let next = next.filter(|next| next.channels() <= channels || format.channels() > channels);
        let must_cut = next.is_some_and(|next| {
            (next.sample_rate, next.channels()) != (format.sample_rate, format.channels())
        });
        if self.retired.slots() >= 2 {
            let is_over = must_cut || self.ring_out.level() == 0.0;
            retire(
                self.former.take_if(|former| {
                    is_over || (former.scene.is_idle() && former.scene.has_handed_over())
                }),
                &mut self.retired,
            );
            if let Some(next) =
                next.filter(|_| self.former.is_none()).and_then(|_| self.next_stage.take())
            {
                let mut former = std::mem::replace(&mut self.stage, next);
                self.shared.playing_stage.store(self.stage.number, Release);
                if must_cut || former.scene.is_idle() {
                    retire(Some(former), &mut self.retired);
                } else {
                    self.stage.open_mail(posted, &mut self.retired);
                    former.scene.hand_over(&mut self.stage.scene, slot_of);
                    (self.former, self.ring_out) = (Some(former), Fade::IN);
                }
            }
        }
        self.stage.open_mail(posted, &mut self.retired);
        self.former.iter_mut().chain([&mut self.stage]).for_each(|stage| stage.scene.start_block());
    }

    fn feed(&mut self, SourceId(id): SourceId, samples: &[f32]) {
        if self.shared.values(id).is_some() {
            for stage in self.former.iter_mut().chain([&mut self.stage]) {
                stage.scene.feed(slot_of(id), id, samples);
            }
        }
    }

    fn render_span(&mut self, frames: usize) -> &[Row] {
        let sample_rate = self.stage.scene.format.sample_rate as f32;
        let rows = self.stage.scene.render(frames, &*self.shared);
        if let Some(former) = &mut self.former {
            let is_hurried = matches!(self.next_stage.peek(), Mail::Put(_));
            let seconds = if is_hurried { SHORT_RING_OUT_SECONDS } else { RING_OUT_SECONDS };
            let gain = self.ring_out.level();
            if former.scene.has_handed_over() {
                self.ring_out.advance(-(frames as f32) / (seconds * sample_rate));
            }
            let slope = (self.ring_out.level() - gain) / frames as f32;
            for (row, old) in rows.iter_mut().zip(former.scene.render(frames, &*self.shared)) {
                for (frame, (sample, old)) in row[..frames].iter_mut().zip(old.iter()).enumerate() {
                    *sample += (gain + slope * frame as f32) * old;
                }
            }
        }
        rows
    }

    fn report(&self, started: Instant, frames: usize) {
        let (shared, scene) = (&self.shared, &self.stage.scene);
        if frames > 0 {
            let seconds = frames as f32 / scene.format.sample_rate as f32;
            let (load, mean) = (started.elapsed().as_secs_f32() / seconds, shared.mean_load.get());
            shared.mean_load.set(mean + (load - mean) * (seconds / LOAD_SECONDS).min(1.0));
            shared.peak_load.raise(load);
        }
        let activity = scene.activity();
        shared.activity.sources.store(activity.sources as u32, Relaxed);
        shared.activity.reflections.store(activity.reflections as u32, Relaxed);
        shared.activity.rooms.store(activity.rooms as u32, Relaxed);
    }
}

/// Fills frames of `channels` channels from the rows, and silences what has no row.
pub(crate) fn interleave(rows: &[Row], samples: &mut [f32], channels: usize) {
    if let ([left, right], 2) = (rows, channels) {
        for (frame, (&left, &right)) in
            samples.as_chunks_mut().0.iter_mut().zip(left.iter().zip(right.iter()))
        {
            *frame = [left, right];
        }
        return;
    }
    if rows.len() < channels {
        samples.fill(0.0);
    }
    for (channel, row) in rows.iter().enumerate().take(channels) {
        samples
            .chunks_exact_mut(channels)
            .zip(row.iter())
            .for_each(|(frame, &sample)| frame[channel] = sample);
    }
}

/// Fills one channel from its row, or with silence.
pub(crate) fn copy_channel(row: Option<&Row>, samples: &mut [f32]) {
    match row {
        Some(row) => samples.copy_from_slice(&row[..samples.len()]),
        None => samples.fill(0.0),
    }
}
