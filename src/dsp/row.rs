//! The buffers that audio moves through, a stretch of at most one control tick at a time.

use std::ops::{Deref, DerefMut};

/// The most frames that are processed in one piece.
pub const MAX_SPAN: usize = 256;
/// Kernels work in whole strides, so they read and write up to the next multiple of this.
pub const STRIDE: usize = 64;
/// The lanes of the widest vector.
pub const LANES: usize = 16;

/// Silent samples whose pages are in memory already, so that the audio thread takes no page fault.
pub fn resident<T: Clone + Default>(frames: usize) -> Vec<T> {
    // Zeros that the compiler can see become a request for pages that do not exist yet.
    let mut samples = Vec::with_capacity(frames);
    samples.resize(frames, std::hint::black_box(T::default()));
    samples
}

/// One channel of a span. What lies past the span's end is scratch.
#[derive(Clone)]
#[repr(align(64))]
pub struct Row([f32; MAX_SPAN + LANES]);

impl Row {
    /// `count` silent rows.
    pub fn many(count: usize) -> Vec<Self> {
        vec![Self::default(); count]
    }

    /// Silences all that a kernel can touch for a span of `frames`.
    pub fn clear(&mut self, frames: usize) {
        self.0[..frames.next_multiple_of(STRIDE)].fill(0.0);
    }
}

impl Default for Row {
    fn default() -> Self {
        Self([0.0; _])
    }
}

impl Deref for Row {
    type Target = [f32; MAX_SPAN + LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Row {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// A stretch of frames within a control tick, over which parameters ramp in straight lines.
///
/// Ticks count samples, not calls, so the host's block size does not change the sound.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// The frames of the tick that have already gone.
    pub offset: usize,
    /// The span's length.
    pub frames: usize,
    /// The tick's length.
    pub tick_frames: usize,
}

impl Span {
    /// The share of the tick that one frame takes.
    #[inline(always)]
    pub fn step(self) -> f32 {
        1.0 / self.tick_frames as f32
    }

    /// The share of the tick that has gone at the span's start.
    #[inline(always)]
    pub fn progress(self) -> f32 {
        self.offset as f32 * self.step()
    }
}
