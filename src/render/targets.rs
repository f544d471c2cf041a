//! What a scene is made with, and what the game wants of it from tick to tick.

use super::occlusion::Occlusion;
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
    /// The groups in which a host can take direct sounds.
    pub max_groups: usize,
    /// How far a position trails its updates.
    pub smoothing_seconds: f32,
}

impl SceneSettings {
    /// The most sources at one time, with those that were removed and still ring out.
    pub fn source_capacity(&self) -> usize {
        const RINGING_OUT: usize = 256;
        self.source_slots + RINGING_OUT
    }

    pub(super) fn budget_banks(&self, format: &RenderFormat) -> usize {
        format.quality.reflections(self.max_reflections).div_ceil(BANK)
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
    /// The most sources that are rendered at one time.
    pub voice_limit: Option<usize>,
    /// Changes whenever a room has been given a new layout.
    pub placements: u32,
    /// Changes whenever a door has been opened or shut.
    pub openings: u32,
}

/// What the game wants of a source.
#[derive(Clone, Copy, Debug)]
pub struct SourceTargets {
    pub place: SourcePlace,
    /// A factor on its input, and those on its parts.
    pub gain: f32,
    pub levels: PartGains,
    /// Of the direct sound, and of all of it.
    pub occlusion: Occlusion,
    pub whole_occlusion: Occlusion,
    /// Whether the direct sound is free of the loudspeaker's colour.
    pub is_neutral: bool,
    /// A factor on what air absorbs.
    pub air: f32,
    pub priority: i32,
    /// The buffer that gets its direct sound. 0 is the output.
    pub group: usize,
}

impl Default for SourceTargets {
    fn default() -> Self {
        Self {
            place: SourcePlace::default(),
            gain: 1.0,
            levels: PartGains { direct: 1.0, reflections: 1.0, residual: 1.0 },
            occlusion: Occlusion::default(),
            whole_occlusion: Occlusion::default(),
            is_neutral: false,
            air: 0.0,
            priority: 0,
            group: 0,
        }
    }
}

/// Whether a source is heard, and if not, why.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let bird = engine.add_source(&SourceSettings::new())?;
/// engine.set_source_range(bird, 1.0, Some(30.0))?;
/// engine.move_source(bird, [80.0, 0.0, 0.0])?;
/// // The game need not decode its sound.
/// assert_eq!(engine.source_audibility(bird)?, Audibility::OutOfRange);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audibility {
    /// It has no input, or its gains are zero.
    #[default]
    Silent,
    /// It sounds, and has a voice.
    Audible,
    /// It sounds, but others have the voices. It needs its input to win one back.
    Virtual,
    /// It is beyond its far distance, or its distance gain is zero. It needs no input meanwhile.
    OutOfRange,
}

/// How much of a source's targets could be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Whole,
    /// The game was just writing its position.
    WithoutPosition,
    /// It has been removed.
    Nothing,
}

/// Where a scene reads its targets. A value that cannot be read is left as it was.
pub trait Controls {
    /// Reads the scene's targets.
    fn scene(&self, targets: &mut SceneTargets);
    /// How far the door in the slot of an id is open.
    fn openness(&self, slot: usize) -> f32;
    /// Reads the targets of the source with this id.
    fn source(&self, id: u32, targets: &mut SourceTargets) -> Reading;
    /// Tells the game whether the source with this id is heard.
    fn report(&self, id: u32, audibility: Audibility);
}
