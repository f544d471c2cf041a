//! Numbers that cross between threads without a lock.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, fence};

use crate::render::PartGains;

/// One number.
#[derive(Default)]
pub struct AtomicF32(AtomicU32);

impl AtomicF32 {
    pub fn set(&self, value: f32) {
        self.0.store(value.to_bits(), Relaxed);
    }

    pub fn get(&self) -> f32 {
        f32::from_bits(self.0.load(Relaxed))
    }

    /// Keeps `None` as a NaN.
    pub fn set_option(&self, value: Option<f32>) {
        self.set(value.unwrap_or(f32::NAN));
    }

    pub fn get_option(&self) -> Option<f32> {
        Some(self.get()).filter(|value| !value.is_nan())
    }

    /// Keeps the greater of two numbers that are not negative.
    pub fn raise(&self, value: f32) {
        self.0.fetch_max(value.to_bits(), Relaxed);
    }

    /// Reads it and sets it to zero.
    pub fn take(&self) -> f32 {
        f32::from_bits(self.0.swap(0, Relaxed))
    }
}

/// A position or pose, and a count of its teleports, which are only ever seen whole.
///
/// It is a sequence lock at which nobody waits. A reader that meets a writer keeps what it had. A
/// writer that meets another gives way, as if it had come first and been overwritten.
pub struct SharedPose<const N: usize> {
    /// Odd during a write.
    sequence: AtomicU32,
    values: [AtomicF32; N],
    teleports: AtomicU32,
}

impl<const N: usize> Default for SharedPose<N> {
    fn default() -> Self {
        Self {
            sequence: 0.into(),
            values: std::array::from_fn(|_| AtomicF32::default()),
            teleports: 0.into(),
        }
    }
}

impl<const N: usize> SharedPose<N> {
    pub fn write(&self, values: [f32; N], is_teleport: bool) {
        let before = self.sequence.fetch_or(1, Acquire);
        fence(Release);
        self.teleports.fetch_add(is_teleport.into(), Relaxed);
        if before & 1 == 0 {
            self.values.iter().zip(values).for_each(|(atomic, value)| atomic.set(value));
            self.sequence.store(before.wrapping_add(2), Release);
        }
    }

    pub fn read(&self) -> Option<([f32; N], u32)> {
        let before = self.sequence.load(Acquire);
        let seen = (self.values.each_ref().map(AtomicF32::get), self.teleports.load(Relaxed));
        fence(Acquire);
        (before & 1 == 0 && before == self.sequence.load(Relaxed)).then_some(seen)
    }
}

impl PartGains<AtomicF32> {
    pub fn set(&self, gains: PartGains) {
        self.direct.set(gains.direct);
        self.reflections.set(gains.reflections);
        self.residual.set(gains.residual);
    }

    pub fn get(&self) -> PartGains {
        PartGains {
            direct: self.direct.get(),
            reflections: self.reflections.get(),
            residual: self.residual.get(),
        }
    }
}
