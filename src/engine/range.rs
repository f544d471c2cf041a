//! The error for a value that is out of range.

use std::fmt::Display;
use std::ops::RangeInclusive;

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
