//! Carries each source's sound from its own track to the effect, which kira processes after it.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use kira::Frame;

use crate::SourceId;
use crate::engine::AtomicF32;

pub fn mono(frame: &Frame) -> f32 {
    0.5 * (frame.left + frame.right)
}

/// One source's latest block. Only the audio thread touches its samples.
#[derive(Default)]
pub struct Input {
    is_taken: AtomicBool,
    /// Zero until the source has been added.
    source: AtomicU32,
    samples: OnceLock<Box<[AtomicF32]>>,
    /// Zero once they have been read.
    frames: AtomicUsize,
}

impl Input {
    /// Whether it was free.
    pub fn take(&self) -> bool {
        !self.is_taken.swap(true, Acquire)
    }

    pub fn allocate(&self, frames: usize) {
        self.samples.get_or_init(|| (0..frames).map(|_| AtomicF32::default()).collect());
    }

    pub fn connect(&self, source: SourceId) {
        self.source.store(source.0, Release);
    }

    /// Frees it, and gives the source that it fed.
    pub fn release(&self) -> SourceId {
        let source = SourceId(self.source.swap(0, Relaxed));
        self.is_taken.store(false, Release);
        source
    }

    pub fn write(&self, block: &[Frame]) {
        for (sample, frame) in self.samples().iter().zip(block) {
            sample.set(mono(frame));
        }
        self.frames.store(block.len(), Relaxed);
    }

    /// Fills `block` and names its source, if its track has played since the last call.
    pub fn read(&self, block: &mut [f32]) -> Option<SourceId> {
        let frames = Some(self.frames.load(Relaxed)).filter(|&frames| frames > 0)?;
        self.frames.store(0, Relaxed);
        block.fill(0.0);
        for (to, sample) in block.iter_mut().zip(self.samples()).take(frames) {
            *to = sample.get();
        }
        Some(SourceId(self.source.load(Acquire)))
    }

    fn samples(&self) -> &[AtomicF32] {
        self.samples.get().map_or(&[], |samples| samples)
    }
}
