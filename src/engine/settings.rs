//! The choices that are made when an engine, an output or a source is set up.

use super::ids::RoomId;
use super::range::check_range;
use super::room::Hrtf;
use super::space::Space;
use crate::Result;
use crate::ambisonics::MAX_ORDER;
use crate::prepare::{OutputKind, Quality, RenderFormat};
use crate::render::SceneSettings;

pub const MAX_ROOMS: usize = 1024;
pub const MAX_DOORS: usize = 2048;

/// What an engine is made with. Only the output can change later.
///
/// ```
/// # use roomwalk::*;
/// let settings = Settings::new()
///     .axes(Axes::Godot)
///     .max_sources(64)
///     .output(OutputSettings::new().sample_rate(44_100));
/// let (engine, renderer) = Engine::new(&settings)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The output.
    pub output: OutputSettings,
    /// The axes and the unit of all places.
    pub space: Space,
    /// The sources that can be added beside the main one, up to 2000. Default 256.
    pub max_sources: usize,
    /// The rooms that can be added beside the main one, up to 1024. Default 16.
    pub max_rooms: usize,
    /// The doors that can be added, up to 2048. Default 256.
    pub max_doors: usize,
    /// The groups in which direct sounds can be taken apart from the output, up to 2048. Default 16.
    pub max_groups: usize,
    /// The reflections of all sources together, from 8 to 65536. Beyond it, quiet and far sources
    /// get fewer. Default 768.
    pub max_reflections: usize,
    /// How far a position trails its updates, up to 1 s. An orientation trails by 0.6 of it. The
    /// default of 0.05 hides updates that come 60 times a second.
    pub smoothing_seconds: f32,
}

/// What an engine renders to.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// // The player has chosen loudspeakers in the game's options.
/// engine.set_output(&OutputSettings::new().kind(OutputKind::Surround51).block_frames(512))?;
/// assert_eq!(engine.output().channels(), 6);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OutputSettings {
    /// From 16,000 to 192,000 Hz. Default 48,000.
    pub sample_rate: u32,
    /// The channels.
    pub kind: OutputKind,
    /// The Ambisonic order of the reflections and the residual, from 1 to 7. Default 3.
    pub order: usize,
    /// The approximations that are allowed.
    pub quality: Quality,
    /// The block that the host usually asks for. Any block works; this one is cheapest. Default 256.
    pub block_frames: usize,
    /// For headphones. `None` is the built-in set.
    pub hrtf: Option<Hrtf>,
}

/// What a source is added with.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let car = engine.add_source(&SourceSettings::new().doppler(true))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourceSettings {
    /// Delays the source by its time of flight, up to 150 m, so that movement bends its pitch.
    pub doppler: bool,
    /// The room at whose loudspeaker it stands until it is placed.
    pub room: RoomId,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            output: OutputSettings::default(),
            space: Space::default(),
            max_sources: 256,
            max_rooms: 16,
            max_doors: 256,
            max_groups: 16,
            max_reflections: 768,
            smoothing_seconds: 0.05,
        }
    }
}

impl Default for OutputSettings {
    fn default() -> Self {
        Self {
            sample_rate: 48_000,
            kind: OutputKind::default(),
            order: 3,
            quality: Quality::default(),
            block_frames: 256,
            hrtf: None,
        }
    }
}

impl Default for SourceSettings {
    fn default() -> Self {
        Self { doppler: false, room: RoomId::MAIN }
    }
}

impl Settings {
    pub(super) fn scene(&self) -> Result<SceneSettings> {
        check_range("the most sources", self.max_sources, 0..=2000)?;
        check_range("the most rooms", self.max_rooms, 0..=MAX_ROOMS)?;
        check_range("the most doors", self.max_doors, 0..=MAX_DOORS)?;
        check_range("the most groups", self.max_groups, 0..=2048)?;
        check_range("the most reflections", self.max_reflections, 8..=65_536)?;
        check_range("the smoothing time in seconds", self.smoothing_seconds, 0.0..=1.0)?;
        // A room that has been removed or replaced needs a place while it rings out. A source's
        // slot rests for a while, so that a call which races with its removal reaches no other.
        Ok(SceneSettings {
            source_slots: 2 * self.max_sources + 1,
            room_slots: 2 * (self.max_rooms + 1),
            max_reflections: self.max_reflections,
            max_groups: self.max_groups,
            smoothing_seconds: self.smoothing_seconds,
        })
    }
}

impl OutputSettings {
    /// The number of output channels.
    pub fn channels(&self) -> usize {
        self.kind.channels(self.order)
    }

    pub(super) fn format(&self) -> Result<RenderFormat> {
        let Self { sample_rate, kind, order, quality, block_frames, .. } = *self;
        check_range("the sample rate in Hz", sample_rate, 16_000..=192_000)?;
        check_range("the Ambisonic order", order, 1..=MAX_ORDER)?;
        let order = quality.order(kind, order);
        Ok(RenderFormat { sample_rate, kind, order, quality, block_frames })
    }
}
