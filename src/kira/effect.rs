//! The two effects that kira runs: one takes a source's sound from its track, and one renders them all.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use kira::Frame;
use kira::effect::Effect;
use kira::info::Info;
use parking_lot::Mutex;

use super::inputs::{Input, mono};
use crate::{Engine, Error, Output, Renderer, SourceId};

/// What the effects and the handle share.
pub struct Shared {
    pub engine: Engine,
    pub inputs: Box<[Input]>,
    /// The most frames that kira processes at a time.
    pub block_frames: AtomicUsize,
    /// Why the engine could not follow kira's sample rate.
    pub failure: Mutex<Option<Error>>,
}

pub struct RoomEffect {
    shared: Arc<Shared>,
    renderer: Renderer,
    /// The sources that have input in this block, and their samples, one source after another.
    sources: Vec<SourceId>,
    samples: Vec<f32>,
    output: Vec<f32>,
}

impl RoomEffect {
    pub fn new(shared: Arc<Shared>, renderer: Renderer) -> Self {
        let sources = Vec::with_capacity(shared.inputs.len() + 1);
        Self { shared, renderer, sources, samples: Vec::new(), output: Vec::new() }
    }

    fn follow(&self, sample_rate: u32) {
        let (engine, frames) = (&self.shared.engine, self.output.len() / 2);
        let output = engine.output();
        let is_same = (output.sample_rate, output.block_frames) == (sample_rate, frames);
        let output = output.sample_rate(sample_rate).block_frames(frames);
        *self.shared.failure.lock() = if is_same { None } else { engine.set_output(&output).err() };
    }
}

// Kira calls `init` and `on_change_sample_rate` off the audio thread, and lets them allocate.
impl Effect for RoomEffect {
    fn init(&mut self, sample_rate: u32, frames: usize) {
        self.samples = vec![0.0; (self.shared.inputs.len() + 1) * frames];
        self.output = vec![0.0; 2 * frames];
        self.follow(sample_rate);
    }

    fn on_change_sample_rate(&mut self, sample_rate: u32) {
        self.follow(sample_rate);
    }

    fn process(&mut self, block: &mut [Frame], _seconds_per_frame: f64, _: &Info) {
        let frames = block.len();
        let Some(output) = self.output.get_mut(..2 * frames).filter(|_| frames > 0) else { return };
        self.samples.iter_mut().zip(&*block).for_each(|(sample, frame)| *sample = mono(frame));
        self.sources.clear();
        self.sources.push(SourceId::MAIN);
        for input in &self.shared.inputs {
            let samples = &mut self.samples[self.sources.len() * frames..][..frames];
            self.sources.extend(input.read(samples));
        }
        let inputs = self.sources.iter().copied().zip(self.samples.chunks(frames));
        // A call that fails has still filled the buffer, and there is nobody here to tell.
        let _ = self.renderer.process_sources(inputs, Output::Interleaved(output, 2));
        for (frame, &[left, right]) in block.iter_mut().zip(output.as_chunks().0) {
            *frame = Frame::new(left, right);
        }
    }
}

/// Feeds one of the inputs, and removes that input's source when it is dropped.
pub struct SourceEffect {
    pub shared: Arc<Shared>,
    /// The input's index. It gets one once its track has been added.
    pub input: Arc<OnceLock<usize>>,
}

impl SourceEffect {
    fn input(&self) -> Option<&Input> {
        self.input.get().map(|&index| &self.shared.inputs[index])
    }
}

impl Effect for SourceEffect {
    fn init(&mut self, _sample_rate: u32, frames: usize) {
        self.shared.block_frames.store(frames, Relaxed);
    }

    fn process(&mut self, block: &mut [Frame], _seconds_per_frame: f64, _: &Info) {
        if let Some(input) = self.input() {
            input.write(block);
        }
        block.fill(Frame::ZERO);
    }
}

// Kira drops a track that has ended on the game's thread, when its parent next gets a new one.
impl Drop for SourceEffect {
    fn drop(&mut self) {
        if let Some(input) = self.input() {
            // The game may have removed the source itself.
            let _ = self.shared.engine.remove_source(input.release());
        }
    }
}
