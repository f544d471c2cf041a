//! What a spatializer plays by itself: the 2D share, and with a plain panner all that no effect does.

use crate::layout::{add_scaled, mono};
use crate::ramp::Ramp;

/// The part of a block that an effect has been given.
#[derive(Clone, Copy, Default)]
pub struct Share {
    /// Of the input, this much has gone to a voice.
    pub fed: Ramp,
    /// Of the direct sound, the effect is counted on for this much.
    pub direct: Ramp,
    /// Whether the effect also plays what has been panned for want of a voice.
    pub has_overflow: bool,
    /// Whether the effect's part is heard a block later.
    pub is_delayed: bool,
}

impl Share {
    fn at(&self, frame: usize) -> f32 {
        self.direct.at(frame) * if self.has_overflow { 1.0 } else { self.fed.at(frame) }
    }
}

pub struct Fallback {
    /// Only the front pair is delayed. Unity gives a spatializer nothing else.
    late: Box<[[f32; 2]]>,
    /// The effect's share of the block before, as the panner would have played it.
    owed: Box<[[f32; 2]]>,
    has_late: bool,
    gains: [Ramp; 2],
}

impl Fallback {
    pub fn new(block_frames: usize) -> Self {
        let [late, owed] = [(); 2].map(|()| vec![[0.0; 2]; block_frames].into());
        Self { late, owed, has_late: false, gains: Default::default() }
    }

    pub fn is_idle(&self) -> bool {
        !self.has_late
    }

    /// Drops what was left from before a gap.
    pub fn clear(&mut self) {
        self.late.fill([0.0; 2]);
        self.has_late = false;
    }

    /// Plays the block before after all, because the effect has not. So that there is no seam, the
    /// source then stays a block late until it pauses.
    pub fn take_back(&mut self) {
        add_scaled(self.owed.as_flattened(), 1.0, self.late.as_flattened_mut());
        self.has_late = self.late.iter().any(|&frame| frame != [0.0; 2]);
    }

    /// A new sound starts at its gains, and any other glides to them.
    pub fn aim(&mut self, gains: [f32; 2], is_new: bool, frames: usize) {
        for (ramp, gain) in self.gains.iter_mut().zip(gains) {
            *ramp = Ramp::new((!is_new).then_some(ramp.to), gain, frames);
        }
    }

    /// What the panner makes of a sample of the coming block.
    pub fn pan(&self, frame: usize, sample: f32) -> [f32; 2] {
        self.gains.map(|gain| gain.at(frame) * sample)
    }

    /// Turns a block of input into output.
    pub fn render(&mut self, samples: &mut [f32], channels: usize, blend: Ramp, share: Share) {
        // A block of another length than Unity has stated cannot be delayed.
        let is_regular = samples.len() == self.late.len() * channels;
        if !is_regular {
            self.owed.fill([0.0; 2]);
        }
        let is_late = self.has_late;
        for (at, frame) in samples.chunks_exact_mut(channels).enumerate() {
            let (blend, given) = (blend.at(at), share.at(at));
            let panned = self.pan(at, blend * mono(frame));
            frame.iter_mut().for_each(|sample| *sample *= 1.0 - blend);
            for (side, (sample, panned)) in frame.iter_mut().zip(panned).enumerate() {
                // The 2D share keeps step with what the effect plays.
                let delayed = if is_regular && share.is_delayed { given * *sample } else { 0.0 };
                *sample += (1.0 - given) * panned - delayed;
                if is_regular {
                    let late = &mut self.late[at][side];
                    if is_late {
                        std::mem::swap(late, sample);
                    }
                    *late += delayed;
                    self.owed[at][side] = given * panned;
                }
            }
        }
        self.has_late = self.late.iter().any(|&frame| frame != [0.0; 2]);
    }
}
