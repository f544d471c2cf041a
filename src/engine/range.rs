//! The errors for values that are out of range.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::render::PartGains;
use crate::{Error, ErrorKind, Result};

pub fn check_range<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = range.into_inner();
    Err(Error::new(
        ErrorKind::InvalidArgument,
        format!("{name} is {value}; give a value from {low} to {high}"),
    ))
}

/// The same without allocating, as a real-time call must.
pub fn within(value: f32, range: RangeInclusive<f32>, message: &'static str) -> Result<f32> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(Error::fixed(ErrorKind::InvalidArgument, message))
    }
}

/// Up to 60 dB.
pub fn checked_gain(gain: f32) -> Result<f32> {
    within(gain, 0.0..=1000.0, "a gain is out of range; give a factor from 0 to 1000, not decibels")
}

pub fn checked_gains(direct: f32, reflections: f32, residual: f32) -> Result<PartGains> {
    Ok(PartGains {
        direct: checked_gain(direct)?,
        reflections: checked_gain(reflections)?,
        residual: checked_gain(residual)?,
    })
}

pub const NO_GROUP: Error = Error::fixed(
    ErrorKind::InvalidArgument,
    "the engine has no such group; give a lower one, or create the engine with a higher max_groups",
);
