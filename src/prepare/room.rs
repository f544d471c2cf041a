//! An analysed room at the engine's rate, in the form that the audio thread reads.

use std::sync::Arc;

use super::bank::{Bank, banks};
use super::direct::{focused_filter, main_filter};
use super::energies::EarlyLevel;
use super::format::RenderFormat;
use super::residual::Residual;
use super::timeline::Timeline;
use super::walls;
use crate::acoustics::{energy, loudness, t30_seconds};
use crate::analysis::{Method, RoomModel};
use crate::dsp::convolver::Filter;
use crate::dsp::farrow::MIN_DELAY;
use crate::dsp::fir::Fir;
use crate::propagation::RoomProfile;
use crate::{Result, memory};

/// Normalisation keeps the level at the microphone between these gains: -12 and -6 dB.
const NORMAL_LEVELS: (f32, f32) = (0.25, 0.5);

/// A room's filters for one output. Engines with the same format share one.
pub struct PreparedRoom {
    /// The format that it was made for.
    pub format: RenderFormat,
    /// Set if it was made for walls that reflect, in place of the measured reflections.
    pub early_level: Option<EarlyLevel>,
    /// All that propagation knows of it.
    pub profile: Arc<RoomProfile>,
    /// The direct sound's main beam, at unit distance.
    pub direct: Fir,
    /// The same with its other beams, if the banks have any. A source that has been placed plays
    /// this in place of those, so that all of its direct sound comes from it.
    pub focused: Option<Fir>,
    /// The gain of a colourless direct sound of the same loudness and polarity.
    pub neutral_gain: f32,
    pub pulse: Fir,
    /// The strongest first.
    pub banks: Vec<Bank>,
    /// How far the filters of the banks look back.
    pub longest_filter: usize,
    max_delay: f32,
    /// Its first input is the tail's. Those of the scattered sound follow, if that moves.
    pub residual: Arc<Filter>,
    pub residual_energy: f32,
}

impl PreparedRoom {
    /// Upmixes, resamples and transforms a room.
    pub fn new(
        model: &RoomModel,
        format: RenderFormat,
        early_level: Option<EarlyLevel>,
    ) -> Result<Self> {
        memory::ensure(size_of_val(&model.response.channels[0][..]) + (2 << 20))?;
        let timeline = Timeline::new(model, format);
        memory::ensure(timeline.peak_bytes())?;
        let loudspeaker = model.events[0].position;
        let beams = &model.events[0].beams;
        let direct = main_filter(&timeline);
        let has_beams = beams.len() > 1 && early_level.is_none();
        let peak =
            direct.iter().fold(0f32, |peak, &tap| if tap.abs() > peak.abs() { tap } else { peak });
        let neutral_gain = loudness(&direct, format.sample_rate).copysign(peak);
        // Where it can, the direct sound gets the level that it has outside every room.
        let whole = loudness(&model.response.channels[0], model.response.sample_rate);
        let level = (whole / neutral_gain.abs()).clamp(NORMAL_LEVELS.0, NORMAL_LEVELS.1);
        let residual = Residual::new(&timeline, early_level);
        let (pulse, banks, images) = if early_level.is_some() {
            let (pulse, banks) = walls::banks(&timeline, neutral_gain.abs());
            (pulse, banks, Vec::new())
        } else {
            let (lead, pulse) = timeline.pulse(&model.pulse);
            let (banks, images) = banks(&timeline, lead, energy(&pulse) as f32);
            (pulse, banks, images)
        };
        let filters = banks.iter().flat_map(|bank| &bank.filters);
        let longest_filter = filters.map(Fir::reach).max().unwrap_or(0);
        Ok(Self {
            format,
            early_level,
            profile: Arc::new(RoomProfile {
                loudspeaker,
                images,
                normal_gain: (level / whole).copysign(peak),
                residual_db_per_metre: model.residual_db_per_metre,
                scatter: residual.scatter,
                focuses_direct_sound: model.method == Method::Refined,
                reverberation_seconds: t30_seconds(
                    &model.response.channels[0],
                    model.response.sample_rate,
                )
                .unwrap_or(0.0) as f32,
            }),
            direct: Fir::new(&direct),
            focused: has_beams.then(|| Fir::new(&focused_filter(&timeline))),
            neutral_gain,
            banks,
            longest_filter,
            max_delay: format.source_tail_frames().saturating_sub(longest_filter) as f32,
            pulse: Fir::new(&pulse),
            residual_energy: residual.energy,
            residual: Arc::new(residual.filter),
        })
    }

    /// The nearest delay at which any of the filters fits on a source's line.
    #[inline(always)]
    pub fn on_the_line(&self, delay: f32) -> f32 {
        delay.min(self.max_delay).max(MIN_DELAY as f32)
    }

    /// How long the residual sounds on after the input.
    pub fn tail_frames(&self) -> usize {
        self.residual.frames()
    }
}

crate::packing::packed!(PreparedRoom {
    format,
    early_level,
    profile,
    direct,
    focused,
    neutral_gain,
    pulse,
    banks,
    longest_filter,
    max_delay,
    residual,
    residual_energy
});
