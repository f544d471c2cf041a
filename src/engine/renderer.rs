//! The audio half of an engine.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use rtrb::Producer;

use super::SourceId;
use super::buffers::Output;
use super::ids::slot_of;
use super::mailbox::{Mail, Receiver, Retired, retire};
use super::shared::Shared;
use super::stage::Stage;
use crate::clock::Instant;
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

/// What a host asks for in one call.
#[derive(Clone, Copy)]
pub struct Block {
    pub frames: usize,
    /// The fewest that any buffer has.
    pub channels: usize,
    /// The output's, and one for each group that is taken.
    pub buffers: usize,
}

/// The half of an engine that lives on the audio thread.
///
/// Its calls never allocate, free, lock or wait, and take any number of frames.
///
/// ```
/// # use roomwalk::*;
/// let (engine, mut renderer) = Engine::new(&Settings::new())?;
/// let clap = engine.add_source(&SourceSettings::new())?;
/// engine.move_source(clap, [0.0, 2.0, 0.0])?; // To the left.
///
/// // In the audio callback:
/// let (mut mono, mut ears) = ([0.0; 256], [0.0; 512]);
/// mono[0] = 1.0;
/// renderer.process_sources([(clap, &mono[..])], Output::Interleaved(&mut ears, 2))?;
///
/// let energy = |ear: usize| ears[ear..].iter().step_by(2).map(|x| x * x).sum::<f32>();
/// assert!(energy(0) > 2.0 * energy(1));
/// # Ok::<(), Error>(())
/// ```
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
        output: Output,
    ) -> Result<()> {
        self.process_groups(inputs, &mut [output])
    }

    /// As [`Self::process_sources`], with the direct sound of each
    /// [group](super::Engine::set_source_group) in the buffer at its index. The first buffer gets the
    /// rooms, group 0 and any group that has no buffer, so all of them add up to the usual output.
    pub fn process_groups<'a>(
        &mut self,
        inputs: impl IntoIterator<Item = (SourceId, &'a [f32]), IntoIter: Clone>,
        outputs: &mut [Output],
    ) -> Result<()> {
        let inputs = inputs.into_iter();
        let channels = outputs.iter().map(Output::channels).min().filter(|&channels| channels > 0);
        let frames = outputs.first().and_then(Output::frames).filter(|&frames| {
            outputs.iter().all(|output| output.frames() == Some(frames))
                && inputs.clone().all(|(_, samples)| samples.len() == frames)
        });
        let (Some(channels), Some(frames)) = (channels, frames) else {
            outputs.iter_mut().for_each(Output::silence);
            return Err(if channels.is_none() { TOO_FEW_CHANNELS } else { UNEVEN });
        };
        self.render(
            Block { frames, channels, buffers: outputs.len() },
            |span, feed| inputs.clone().for_each(|(id, samples)| feed(id, &samples[span.clone()])),
            |buffer, span, rows| outputs[buffer].write(span, rows),
        )
    }

    /// The one wrapper round all processing. Each span is read before it is written.
    pub(crate) fn render(
        &mut self,
        block: Block,
        mut read: impl FnMut(Range<usize>, &mut dyn FnMut(SourceId, &[f32])),
        mut write: impl FnMut(usize, Range<usize>, &[Row]),
    ) -> Result<()> {
        flushing_denormals(|| self.render_guarded(block, &mut read, &mut write))
    }

    fn render_guarded(
        &mut self,
        Block { frames, channels, buffers }: Block,
        mut read: impl FnMut(Range<usize>, &mut dyn FnMut(SourceId, &[f32])),
        mut write: impl FnMut(usize, Range<usize>, &[Row]),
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
                let own_channels = self.stage.scene.format.channels();
                let mut buses = self.render_span(span.len(), buffers - 1).chunks(own_channels);
                (0..buffers)
                    .for_each(|buffer| write(buffer, span.clone(), buses.next().unwrap_or(&[])));
                done = span.end;
            }
        }));
        if rendered.is_err() {
            self.shared.must_reset.store(true, Relaxed);
            (0..buffers).for_each(|buffer| write(buffer, 0..frames, &[]));
            return Err(FAULT);
        }
        self.report(started, frames);
        if channels < self.stage.scene.format.channels() { Err(TOO_FEW_CHANNELS) } else { Ok(()) }
    }

    fn open_mail(&mut self, channels: usize) {
        if self.shared.must_reset.swap(false, Relaxed) {
            self.former.iter_mut().chain([&mut self.stage]).for_each(|stage| stage.scene.clear());
            self.stage.master.clear();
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
                if !must_cut {
                    std::mem::swap(&mut self.stage.master, &mut former.master);
                }
                // A new stage has nothing to send back yet, so the ring still has room after this.
                self.stage.open_mail(posted, &mut self.retired);
                self.stage.scene.take_voices(&former.scene);
                if must_cut || former.scene.is_idle() {
                    retire(Some(former), &mut self.retired);
                } else {
                    former.scene.hand_over(&mut self.stage.scene, slot_of);
                    (self.former, self.ring_out) = (Some(former), Fade::IN);
                }
            }
        }
        self.stage.open_mail(posted, &mut self.retired);
        self.former.iter_mut().chain([&mut self.stage]).for_each(|stage| stage.scene.start_block());
    }

    fn feed(&mut self, SourceId(id): SourceId, samples: &[f32]) {
        self.stage.scene.feed(slot_of(id), id, samples);
        // The former stage gets no mail, and so does not know what has been removed.
        if let Some(former) = self.former.as_mut().filter(|_| self.shared.values(id).is_some()) {
            former.scene.feed(slot_of(id), id, samples);
        }
    }

    fn render_span(&mut self, frames: usize, groups: usize) -> &[Row] {
        let Stage { scene, master, .. } = &mut *self.stage;
        let sample_rate = scene.format.sample_rate as f32;
        let was_silent = scene.is_idle() && self.former.is_none();
        let rows = scene.render(frames, groups, &*self.shared);
        if let Some(former) = &mut self.former {
            let is_hurried = matches!(self.next_stage.peek(), Mail::Put(_));
            let seconds = if is_hurried { SHORT_RING_OUT_SECONDS } else { RING_OUT_SECONDS };
            let gain = self.ring_out.level();
            if former.scene.has_handed_over() {
                self.ring_out.advance(-(frames as f32) / (seconds * sample_rate));
            }
            let slope = (self.ring_out.level() - gain) / frames as f32;
            for (row, old) in
                rows.iter_mut().zip(former.scene.render(frames, groups, &*self.shared))
            {
                for (frame, (sample, old)) in row[..frames].iter_mut().zip(old.iter()).enumerate() {
                    *sample += (gain + slope * frame as f32) * old;
                }
            }
        }
        let Shared { faders, peak, .. } = &*self.shared;
        let fader = |group: usize| faders[group].get();
        peak.raise(master.finish(rows, frames, self.shared.threshold(), fader, was_silent));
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
        for (atomic, &count) in shared.activity.counts().into_iter().zip(activity.counts()) {
            atomic.store(count as u32, Relaxed);
        }
    }
}
