//! The errors for values that are out of range.

use std::ops::RangeInclusive;

use crate::error::Number;
use crate::render::PartGains;
use crate::{BadValue, Error, Result};

pub fn check_range<T: Number>(name: &str, value: T, range: RangeInclusive<T>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = (range.start(), range.end());
    let message = format!("{name} is {value}; give a value from {low} to {high}");
    Err(Error::refusing(BadValue::outside(value, &range), message))
}

/// The same without allocating, as a real-time call must.
pub fn within<T: Number>(value: T, range: RangeInclusive<T>, message: &'static str) -> Result<T> {
    if range.contains(&value) {
        Ok(value)
    } else {
        Err(Error::refusing(BadValue::outside(value, &range), message))
    }
}

/// Up to 60 dB.
pub fn checked_gain(gain: f32) -> Result<f32> {
    within(gain, 0.0..=1000.0, "a gain is out of range; give a factor from 0 to 1000, not decibels")
}

pub fn checked_gains(gains: PartGains) -> Result<PartGains> {
    [gains.direct, gains.reflections, gains.residual]
        .into_iter()
        .try_for_each(|gain| checked_gain(gain).map(drop))?;
    Ok(gains)
}

pub fn checked_group(group: usize, max_groups: usize) -> Result<usize> {
    const BAD: &str = "the engine has no such group; give a lower one, or create the engine with a higher max_groups";
    within(group, 0..=max_groups, BAD)
}
