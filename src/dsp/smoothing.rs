//! Parameters that change once a tick without being heard to step.

use std::ops::{Add, Mul, Sub};

use glam::{Vec3, Vec4};

use super::kernels::Kernels;
use super::row::{Row, Span};

/// A value at the start and at the end of the current tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ramp<T = f32> {
    /// At the start.
    pub from: T,
    /// At the end.
    pub to: T,
}

impl Ramp {
    /// A gain that changes nothing.
    pub const ONE: Self = Self { from: 1.0, to: 1.0 };

    /// Starts the next tick.
    pub fn advance(&mut self, target: f32, transition: Transition) {
        transition.advance(
            std::slice::from_mut(&mut self.from),
            std::slice::from_mut(&mut self.to),
            &[target],
        );
    }

    /// Its value at the start of a span, and its change with every frame.
    #[inline]
    pub fn over(self, span: Span) -> (f32, f32) {
        let change = self.to - self.from;
        (self.from + change * span.progress(), change * span.step())
    }

    /// Multiplies a span by it.
    pub fn apply(self, kernels: Kernels, row: &mut Row, span: Span) {
        if self.from != 1.0 || self.to != 1.0 {
            let (first, slope) = self.over(span);
            kernels.vectorised(
                #[inline(always)]
                || {
                    for (frame, sample) in (0..span.frames as i32).zip(&mut row[..span.frames]) {
                        *sample *= first + slope * frame as f32;
                    }
                },
            );
        }
    }

    /// The product of two gains.
    pub fn times(self, other: Self) -> Self {
        Self { from: self.from * other.from, to: self.to * other.to }
    }

    /// Whether it is zero throughout the tick.
    pub fn is_zero(self) -> bool {
        self.from == 0.0 && self.to == 0.0
    }
}

/// How a ramp goes to its target in one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transition {
    /// At once, because nothing sounds yet.
    Snap,
    /// This share of the way: all of it, except during a crossfade.
    Crossfade(f32),
}

impl Transition {
    /// All the way, in a straight line.
    pub const LINEAR: Self = Self::Crossfade(1.0);

    /// [`Transition::Snap`] or [`Transition::LINEAR`].
    pub fn snap_if(snap: bool) -> Self {
        if snap { Self::Snap } else { Self::LINEAR }
    }

    /// Starts the next tick of several ramps.
    pub fn advance(self, from: &mut [f32], to: &mut [f32], targets: &[f32]) {
        from.copy_from_slice(if self == Self::Snap { targets } else { to });
        match self {
            Self::Crossfade(share) if share < 1.0 => {
                to.iter_mut().zip(targets).for_each(|(to, target)| *to += share * (target - *to));
            }
            _ => to.copy_from_slice(targets),
        }
    }
}

/// A raised curve from 0 to 1, flat at both ends.
pub fn smooth_step(x: f32) -> f32 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// A fade between silence and full level that can turn back at any point.
#[derive(Clone, Copy, Debug)]
pub struct Fade(f32);

impl Fade {
    /// Silent.
    pub const OUT: Self = Self(0.0);
    /// At full level.
    pub const IN: Self = Self(1.0);

    /// Moves by this share of the whole fade: outwards if it is negative.
    pub fn advance(&mut self, step: f32) {
        self.0 = (self.0 + step).clamp(0.0, 1.0);
    }

    /// The gain.
    pub fn level(self) -> f32 {
        smooth_step(self.0)
    }

    /// Moves inwards as a crossfade. Ramps that follow the result end up mixing what they held
    /// when it began with their target, by [`Fade::level`].
    pub fn cross(&mut self, step: f32) -> Transition {
        let before = self.level();
        self.advance(step);
        if self.level() >= 1.0 {
            Transition::LINEAR
        } else {
            Transition::Crossfade((self.level() - before) / (1.0 - before))
        }
    }
}

/// Three one-pole filters in a row, which leave neither steps nor corners from updates that come
/// 60 times a second.
#[derive(Clone, Copy, Debug, Default)]
pub struct Smoother<T>([T; 3]);

/// A [`Smoother`] for many coefficients at once.
pub struct SliceSmoother([Vec<f32>; 3]);

impl SliceSmoother {
    /// At rest on zeros.
    pub fn new(length: usize) -> Self {
        Self(std::array::from_fn(|_| vec![0.0; length]))
    }

    /// Puts it at rest on some values.
    pub fn set(&mut self, values: &[f32]) {
        self.0.iter_mut().for_each(|pole| pole.copy_from_slice(values));
    }

    /// Advances by one tick, in which each pole goes this share of its way.
    pub fn follow<'a>(&'a mut self, mut targets: &'a [f32], share: f32) -> &'a [f32] {
        for pole in &mut self.0 {
            pole.iter_mut().zip(targets).for_each(|(y, x)| *y += share * (x - *y));
            targets = pole;
        }
        targets
    }
}

/// The share of the way that each pole of a [`Smoother`] goes in one tick.
#[derive(Clone, Copy, Debug)]
pub struct SmoothingRate(f32);

impl SmoothingRate {
    /// For a smoother that trails a steady movement by about `lag_seconds`.
    pub fn new(lag_seconds: f32, tick_seconds: f32) -> Self {
        Self(1.0 - (-3.0 * tick_seconds / lag_seconds.max(1e-9)).exp())
    }

    /// The rate at which each pole goes this share of its way.
    pub fn of_share(share: f32) -> Self {
        Self(share)
    }

    /// The share, from 0 to 1.
    pub fn share(self) -> f32 {
        self.0
    }
}

impl<T> Smoother<T>
where
    T: Copy + PartialEq + Add<Output = T> + Sub<Output = T> + Mul<f32, Output = T>,
{
    /// At rest on `value`.
    pub fn at(value: T) -> Self {
        Self([value; 3])
    }

    /// The smoothed value.
    pub fn value(&self) -> T {
        self.0[2]
    }

    /// Advances by one tick, and comes exactly to rest once `is_near` holds for what is left.
    pub fn follow(&mut self, target: T, rate: SmoothingRate, is_near: impl Fn(T) -> bool) {
        let (before, mut input) = (self.0, target);
        for pole in &mut self.0 {
            *pole = *pole + (input - *pole) * rate.0;
            input = *pole;
        }
        // Far from zero, rounding stops the poles short of the target.
        if before == self.0 || self.0.iter().all(|&pole| is_near(target - pole)) {
            *self = Self::at(target);
        }
    }
}

impl Smoother<f32> {
    /// Advances a gain by one tick, or sets it if `snap`, and returns it.
    pub fn gain(&mut self, target: f32, rate: SmoothingRate, snap: bool) -> f32 {
        self.follow(target, rate, |left| snap || left.abs() < 1e-6);
        self.value()
    }
}

impl Smoother<Vec3> {
    /// Advances a position by one tick, or sets it if `snap`, and returns it.
    pub fn position(&mut self, target: Vec3, rate: SmoothingRate, snap: bool) -> Vec3 {
        self.follow(target, rate, |left| snap || left.length_squared() < 1e-12);
        self.value()
    }
}

impl Smoother<Vec4> {
    /// Advances four gains by one tick, or sets them if `snap`, and returns them.
    pub fn gains(&mut self, targets: [f32; 4], rate: SmoothingRate, snap: bool) -> [f32; 4] {
        self.follow(targets.into(), rate, |left| snap || left.length_squared() < 1e-12);
        self.value().into()
    }
}
