//! Levels of sound, as the calls take them.

use crate::render::PartGains;

/// A level or a change of level. 0 dB changes nothing, and -6 dB halves the amplitude.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// engine.set_source_volume(SourceId::MAIN, Decibels(-6.0))?;
/// assert_eq!(Decibels(20.0).gain(), 10.0);
/// assert_eq!(Decibels::from_gain(0.0), Decibels::SILENCE);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Decibels(pub f32);

impl Decibels {
    /// A gain of 0.
    pub const SILENCE: Self = Self(f32::NEG_INFINITY);

    /// The level of a factor on the amplitude.
    pub fn from_gain(gain: f32) -> Self {
        Self(20.0 * gain.log10())
    }

    /// The factor on the amplitude.
    pub fn gain(self) -> f32 {
        10f32.powf(self.0 / 20.0)
    }
}

/// The levels of the three parts of a sound. Each is 0 dB unless it is set, and at most 60 dB.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// // A reverb send: the game's own mixer plays the direct sound.
/// engine.set_levels(MixLevels::new().direct(Decibels::SILENCE))?;
/// // Speech is clearer with less of the tail.
/// engine.set_source_levels(SourceId::MAIN, MixLevels::new().residual(Decibels(-6.0)))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct MixLevels(pub(super) PartGains);

impl MixLevels {
    /// All three parts as they are in the room.
    pub fn new() -> Self {
        Self::from_gains(1.0, 1.0, 1.0)
    }

    /// From factors on the amplitude, each from 0 to 1000.
    pub fn from_gains(direct: f32, reflections: f32, residual: f32) -> Self {
        Self(PartGains { direct, reflections, residual })
    }

    /// Sets the level of the direct sound.
    pub fn direct(self, level: Decibels) -> Self {
        Self(PartGains { direct: level.gain(), ..self.0 })
    }

    /// Sets the level of the early reflections.
    pub fn reflections(self, level: Decibels) -> Self {
        Self(PartGains { reflections: level.gain(), ..self.0 })
    }

    /// Sets the level of the residual: the scattered sound and the reverb tail.
    pub fn residual(self, level: Decibels) -> Self {
        Self(PartGains { residual: level.gain(), ..self.0 })
    }
}

impl Default for MixLevels {
    fn default() -> Self {
        Self::new()
    }
}

/// What full occlusion takes from each of three bands: 0 to 120 dB, with no minus sign.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let crates = OcclusionLoss { bass: Decibels(3.0), middle: Decibels(12.0), treble: Decibels(30.0) };
/// engine.set_source_occlusion_loss(SourceId::MAIN, Some(crates))?;
/// engine.set_source_occlusion(SourceId::MAIN, 0.5)?; // Half of those losses.
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OcclusionLoss {
    /// Below 250 Hz.
    pub bass: Decibels,
    /// From 250 Hz to 2.5 kHz.
    pub middle: Decibels,
    /// Above 2.5 kHz.
    pub treble: Decibels,
}

/// From the losses in dB, the bass first.
impl From<[f32; 3]> for OcclusionLoss {
    fn from(losses: [f32; 3]) -> Self {
        let [bass, middle, treble] = losses.map(Decibels);
        Self { bass, middle, treble }
    }
}
