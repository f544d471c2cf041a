//! The crossfade of the sources' inputs from one scene to the next, when the output changes.

use crate::dsp::smoothing::smooth_step;
use crate::prepare::RenderFormat;
use crate::propagation::CROSSFADE_SECONDS;

/// A source costs double while both scenes play it. So a crowd crosses over in groups of this
/// size, one after another, within this time. Its first group waits for one gap, because taking in
/// all sources is work enough for the new scene's first block.
const GROUP: usize = 16;
const SPREAD_SECONDS: f64 = 0.6;
const LONGEST_GAP_SECONDS: f64 = 0.05;

/// One scene's side of a change of output. Only the sources that were sounding take part. All
/// others belong to the new scene at once.
#[derive(Clone, Copy, Default)]
pub struct HandOver {
    /// Whether this is the old scene.
    pub is_leaving: bool,
    /// The frames since it began, those between two groups, of one crossfade, and in all.
    frame: usize,
    gap_frames: usize,
    fade_frames: usize,
    frames: usize,
}

impl HandOver {
    /// The new scene's side, for this many sources.
    pub fn new(format: &RenderFormat, sources: usize) -> Self {
        let gaps = if sources > GROUP { sources.div_ceil(GROUP) } else { 0 };
        let gap_frames =
            format.frames(LONGEST_GAP_SECONDS.min(SPREAD_SECONDS / gaps.max(1) as f64));
        let fade_frames = format.frames(CROSSFADE_SECONDS.into());
        Self {
            is_leaving: false,
            frame: 0,
            gap_frames,
            fade_frames,
            frames: gaps * gap_frames + fade_frames,
        }
    }

    /// The old scene's side.
    pub fn leaving(self) -> Self {
        Self { is_leaving: true, ..self }
    }

    /// The frame at which the source with this number starts to cross over.
    pub fn start_frame(&self, number: usize) -> usize {
        ((number / GROUP + 1) * self.gap_frames).min(self.frames - self.fade_frames)
    }

    pub fn advance(&mut self, frames: usize) {
        self.frame = (self.frame + frames).min(self.frames);
    }

    pub fn is_over(&self) -> bool {
        self.frame == self.frames
    }

    /// The share of the budget of reflections that it may deal. The new scene's grows with the
    /// groups that have come, so that both together play not many more than one.
    pub fn budget_share(&self) -> f32 {
        let last_start = self.frames - self.fade_frames;
        if self.is_leaving || self.frame >= last_start {
            return 1.0;
        }
        ((self.frame + self.gap_frames) as f32 / last_start as f32).min(1.0)
    }

    /// Whether this is the old scene, and a source has crossed over from it.
    pub fn has_left(&self, start_frame: Option<usize>) -> bool {
        self.is_leaving && self.gain(start_frame, 0) == 0.0
    }

    /// The gain on a source's input, `ahead` frames from now.
    pub fn gain(&self, start_frame: Option<usize>, ahead: usize) -> f32 {
        let crossed = start_frame.map_or(1.0, |start| {
            smooth_step((self.frame + ahead).saturating_sub(start) as f32 / self.fade_frames as f32)
        });
        if self.is_leaving { 1.0 - crossed } else { crossed }
    }
}
