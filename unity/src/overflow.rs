//! Keeps panned sources in their places when an effect has no Own Groups.
//!
//! Such an effect plays all that its group carries from the room's loudspeaker. So a source that has
//! no voice gives it what it has panned by this way instead.

use crate::host::{CallState, MAX_BLOCK_FRAMES};
use crate::layout::add_scaled;

pub struct Overflow {
    sums: Box<[[f32; 2]]>,
    /// How many of them may not be silent.
    used: usize,
    /// The end of the latest block that a source has panned into its group all the same, because it
    /// could not count on the effect.
    stray_tick: Option<u64>,
}

impl Overflow {
    pub fn new() -> Self {
        Self { sums: vec![[0.0; 2]; MAX_BLOCK_FRAMES].into(), used: 0, stray_tick: None }
    }

    pub fn add(&mut self, frames: impl ExactSizeIterator<Item = [f32; 2]>) {
        self.used = self.used.max(frames.len()).min(self.sums.len());
        self.sums.iter_mut().zip(frames).for_each(|(sums, frame)| add_scaled(&frame, 1.0, sums));
    }

    /// Moves what has been added into the front pair of a block.
    pub fn play(&mut self, gain: f32, samples: &mut [f32], channels: usize) {
        let frames = samples.chunks_exact_mut(channels).zip(&self.sums[..self.used]);
        frames.for_each(|(frame, sums)| add_scaled(sums, gain, frame));
        self.clear();
    }

    pub fn clear(&mut self) {
        self.sums[..std::mem::take(&mut self.used)].fill([0.0; 2]);
    }

    pub fn note_stray(&mut self, moment: &CallState, frames: usize) {
        self.stray_tick = Some(moment.tick.wrapping_add(frames as u64));
    }

    /// Whether the effect has to let its group's signal through for now.
    pub fn has_strays(&self, moment: &CallState) -> bool {
        self.stray_tick.is_some_and(|tick| !moment.is_past(tick))
    }
}
