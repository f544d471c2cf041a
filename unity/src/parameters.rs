//! The numbers that Unity sets on an effect or a spatializer.
//!
//! Mixers store parameters by name and scripts set a spatializer's by index, so a list only ever
//! grows at its end.

use std::ffi::CStr;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::host::{ParameterDefinition, padded};

/// The number of slots, by which sources and rooms choose among the effects.
const SLOTS: usize = 8;
/// As on Unity's faders, this is silence.
pub const SILENT_DB: f32 = -80.0;

/// A number that any thread can set.
pub struct AtomicF32(AtomicU32);

impl AtomicF32 {
    pub const fn new(value: f32) -> Self {
        Self(AtomicU32::new(value.to_bits()))
    }

    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    pub fn set(&self, value: f32) {
        self.0.store(value.to_bits(), Relaxed);
    }

    pub fn is_on(&self) -> bool {
        self.get() >= 0.5
    }

    /// Snapshots glide through the values between two whole numbers.
    pub fn whole(&self) -> usize {
        self.get().round() as usize
    }

    pub fn signed(&self) -> i32 {
        self.get().round() as i32
    }

    /// The factor, for a level in decibels.
    pub fn gain(&self) -> f32 {
        let level_db = self.get();
        if level_db <= SILENT_DB { 0.0 } else { 10f32.powf(level_db / 20.0) }
    }
}

pub const fn ranged(
    name: &str,
    [min, default, max]: [f32; 3],
    description: &'static CStr,
) -> ParameterDefinition {
    ParameterDefinition {
        name: padded(name),
        unit: padded(""),
        description: description.as_ptr(),
        min,
        max,
        default,
        display_scale: 1.0,
        display_exponent: 1.0,
    }
}

pub const fn measured(
    name: &str,
    unit: &str,
    range: [f32; 3],
    description: &'static CStr,
) -> ParameterDefinition {
    ParameterDefinition { unit: padded(unit), ..ranged(name, range, description) }
}

pub const fn level(name: &str, description: &'static CStr) -> ParameterDefinition {
    measured(name, "dB", [SILENT_DB, 0.0, 20.0], description)
}

pub const fn switch(name: &str, is_on: bool, description: &'static CStr) -> ParameterDefinition {
    ranged(name, [0.0, if is_on { 1.0 } else { 0.0 }, 1.0], description)
}

pub const fn slot(description: &'static CStr) -> ParameterDefinition {
    ranged("Slot", [0.0, 0.0, (SLOTS - 1) as f32], description)
}

pub fn defaults<const N: usize>(definitions: &[ParameterDefinition; N]) -> [AtomicF32; N] {
    definitions.each_ref().map(|definition| AtomicF32::new(definition.default))
}
