//! The sound cone of a source.

use super::decibels::Decibels;
use super::range::within;
use crate::{Result, propagation};

/// A source has its full level within the inner cone, and falls to the outer level at the outer one.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let megaphone = engine.add_source(&SourceSettings::new())?;
/// engine.set_source_orientation(megaphone, [0.0, 1.0, 0.0])?;
/// engine.set_source_cone(megaphone, Cone::new(40.0, 120.0).outer_level(Decibels(-18.0)))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Cone {
    inner_degrees: f32,
    outer_degrees: f32,
    outer_gain: f32,
}

impl Cone {
    /// The angles are from edge to edge, so 360 is all round. Beyond the outer cone the source is
    /// silent, unless an outer level is set.
    pub fn new(inner_degrees: f32, outer_degrees: f32) -> Self {
        Self { inner_degrees, outer_degrees, outer_gain: 0.0 }
    }

    /// Sets the level beyond the outer cone: 0 dB or less.
    pub fn outer_level(self, level: Decibels) -> Self {
        self.outer_gain(level.gain())
    }

    /// Sets the same as a factor, from 0 to 1.
    pub fn outer_gain(self, outer_gain: f32) -> Self {
        Self { outer_gain, ..self }
    }

    pub(super) fn checked(self) -> Result<propagation::Cone> {
        const ANGLES: &str =
            "a cone's angles are wrong; give 0 to 360 degrees, the inner one first";
        const GAIN: &str =
            "a cone's outer gain is out of range; give a factor from 0 to 1, which is 0 dB or less";
        let Self { inner_degrees, outer_degrees, outer_gain } = self;
        Ok(propagation::Cone {
            inner: within(inner_degrees, 0.0..=360.0, ANGLES)?.to_radians() / 2.0,
            outer: within(outer_degrees, inner_degrees..=360.0, ANGLES)?.to_radians() / 2.0,
            outer_gain: within(outer_gain, 0.0..=1.0, GAIN)?,
        })
    }
}
