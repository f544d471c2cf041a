//! Short filters, and the stretch of input that they look back on.

use super::kernels::Kernels;
use super::row::{LANES, MAX_SPAN, resident};

/// A filter, laid out for [`Kernels::add_filtered`].
#[derive(Clone, Debug)]
pub struct Fir {
    /// Last tap first, padded to whole vectors.
    pub reversed: Vec<f32>,
    /// The leading zeros, which are not stored.
    pub delay: usize,
}

impl Fir {
    /// Takes the taps in their natural order.
    pub fn new(taps: &[f32]) -> Self {
        let delay = taps.iter().position(|&tap| tap != 0.0).unwrap_or(0);
        let end = taps.iter().rposition(|&tap| tap != 0.0).map_or(0, |last| last + 1);
        let mut reversed = taps[delay..end].to_vec();
        reversed.resize(reversed.len().max(1).next_multiple_of(LANES), 0.0);
        reversed.reverse();
        Self { reversed, delay }
    }

    /// How many frames it looks back.
    pub fn reach(&self) -> usize {
        self.delay + self.reversed.len() - 1
    }

    /// Adds the filtered form of the history's latest span to `output`.
    pub fn add(&self, kernels: Kernels, history: &History, output: &mut [f32]) {
        kernels.add_filtered(history.since(self.reach()), &self.reversed, output, history.frames);
    }
}

/// The latest span of a signal and what came before it, in one piece.
#[derive(Clone, Debug)]
pub struct History {
    samples: Vec<f32>,
    reach: usize,
    /// Where the latest span starts, and its length.
    start: usize,
    frames: usize,
}

impl History {
    /// Remembers `reach` frames before the latest span.
    pub fn new(reach: usize) -> Self {
        Self { samples: resident(reach + 2 * MAX_SPAN), reach, start: reach, frames: 0 }
    }

    /// Appends a span.
    pub fn push(&mut self, span: &[f32]) {
        self.start += self.frames;
        if self.start + MAX_SPAN > self.samples.len() {
            self.samples.copy_within(self.start - self.reach..self.start, 0);
            self.start = self.reach;
        }
        self.frames = span.len();
        self.samples[self.start..][..span.len()].copy_from_slice(span);
    }

    /// From `frames` before the latest span onwards. What lies past that span is scratch.
    pub fn since(&self, frames: usize) -> &[f32] {
        &self.samples[self.start - frames..]
    }

    /// Forgets everything.
    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }
}
