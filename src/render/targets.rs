//! What a scene is made with, and what the game wants of it from tick to tick.

use crate::prepare::RenderFormat;
use crate::propagation::{BANK, ListenerTargets, SourcePlace, Timing};

/// The capacities of a scene, and how fast it follows.
#[derive(Clone, Copy, Debug)]
pub struct SceneSettings {
    /// The slots that the ids of sources name.
    pub source_slots: usize,
    /// Places for rooms, those that fade out included.
    pub room_slots: usize,
    /// The most reflections at one time.
    pub max_reflections: usize,
    /// How far a position trails its updates.
    pub smoothing_seconds: f32,
}

impl SceneSettings {
    /// The most sources at one time, with those that were removed and still ring out.
    pub fn source_capacity(&self) -> usize {
        const RINGING_OUT: usize = 256;
        self.source_slots + RINGING_OUT
    }

    pub(super) fn budget_banks(&self) -> usize {
        self.max_reflections.div_ceil(BANK)
    }

    pub fn timing(&self, format: &RenderFormat) -> Timing {
        let block_seconds = format.block_frames as f32 / format.sample_rate as f32;
        Timing::new(format.tick_seconds(), block_seconds, self.smoothing_seconds)
    }
}

/// One value for each of the three parts of the sound.
#[derive(Clone, Copy, Debug, Default)]
pub struct PartGains<T = f32> {
    pub direct: T,
    pub reflections: T,
    pub residual: T,
}

/// What the game wants of the whole scene.
#[derive(Clone, Copy, Debug, Default)]
pub struct SceneTargets {
    pub listener: ListenerTargets,
    pub gains: PartGains,
    /// Changes whenever a room has been given a new layout.
    pub placements: u32,
    /// Changes whenever a door has been opened or shut.
    pub openings: u32,
}

/// What the game wants of a source.
#[derive(Clone, Copy, Debug, Default)]
pub struct SourceTargets {
    pub place: SourcePlace,
    /// A factor on its input.
    pub gain: f32,
    /// From 0 to 1.
    pub occlusion: f32,
    /// Whether the direct sound is free of the loudspeaker's colour.
    pub is_neutral: bool,
}

/// Where a scene reads its targets. A value that cannot be read is left as it was.
pub trait Controls {
    /// Reads the scene's targets.
    fn scene(&self, targets: &mut SceneTargets);
    /// How far the door in the slot of an id is open.
    fn openness(&self, slot: usize) -> f32;
    /// Reads the targets of the source with this id. Returns whether it still exists.
    fn source(&self, id: u32, targets: &mut SourceTargets) -> bool;
}
