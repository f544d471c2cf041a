//! The clock of the geometry, and how fast it follows the game.

use glam::{DVec3, Quat, Vec3, Vec4};

use crate::dsp::smoothing::{Fade, Smoother, SmoothingRate, Transition};

/// The length of a crossfade.
pub const CROSSFADE_SECONDS: f32 = 0.15;
/// How far gains trail their setting.
const GAIN_LAG_SECONDS: f32 = 0.06;
/// The same for the controls that can silence a sound or turn its phase in one step.
const CONTROL_LAG_SECONDS: f32 = 0.085;
/// How far the direction of a sound that comes round a corner trails its target.
const BENDING_LAG_SECONDS: f32 = 0.04;
/// Pitch shows the uneven steps of a game far sooner than direction does, so a time of flight
/// trails its position by this much more, or by this many of the host's blocks.
const DOPPLER_LAG_SECONDS: f32 = 0.07;
const DOPPLER_LAG_BLOCKS: f32 = 4.0;
const MAX_DOPPLER_LAG_SECONDS: f32 = 0.2;

/// The speeds at which things follow their targets.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub position: SmoothingRate,
    pub orientation: SmoothingRate,
    pub gain: SmoothingRate,
    pub control: SmoothingRate,
    pub doppler: SmoothingRate,
    pub bending: SmoothingRate,
    /// The share of a crossfade that one tick takes.
    pub crossfade_step: f32,
    pub tick_seconds: f32,
}

impl Timing {
    pub fn new(tick_seconds: f32, block_seconds: f32, smoothing_seconds: f32) -> Self {
        let rate = |lag_seconds| SmoothingRate::new(lag_seconds, tick_seconds);
        let doppler_lag = DOPPLER_LAG_BLOCKS * block_seconds;
        Self {
            position: rate(smoothing_seconds),
            // A late head turn is noticed sooner than a late step, and its steps are quieter.
            orientation: rate(0.6 * smoothing_seconds),
            gain: rate(GAIN_LAG_SECONDS),
            control: rate(CONTROL_LAG_SECONDS),
            doppler: rate(doppler_lag.clamp(DOPPLER_LAG_SECONDS, MAX_DOPPLER_LAG_SECONDS)),
            bending: rate(BENDING_LAG_SECONDS),
            crossfade_step: tick_seconds / CROSSFADE_SECONDS,
            tick_seconds,
        }
    }
}

/// A moment of the rendered audio.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    pub seconds: f64,
    /// Counts the host's calls. The game can hardly change anything within one.
    pub block: u64,
}

/// A place and an orientation in the world.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub position: DVec3,
    /// From its own axes to the world's.
    pub rotation: Quat,
}

impl Frame {
    /// A place of the world, in this frame.
    pub fn local(&self, place: DVec3) -> Vec3 {
        self.rotation.inverse() * (place - self.position).as_vec3()
    }

    /// A place of this frame, in the world.
    pub fn world(&self, place: Vec3) -> DVec3 {
        self.position + (self.rotation * place).as_dvec3()
    }
}

/// An orientation that follows its target the short way round.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    smoother: Smoother<Vec4>,
    target: Vec4,
}

impl Default for Heading {
    fn default() -> Self {
        Self { smoother: Smoother::at(Vec4::W), target: Vec4::W }
    }
}

impl Heading {
    /// Whether `target` is more than about a degree from the one before.
    pub fn turns_to(&self, target: Quat) -> bool {
        Vec4::from(target).dot(self.target).abs() < 0.99996
    }

    /// Advances by one tick, or goes straight there if `jump`.
    pub fn follow(&mut self, target: Quat, rate: SmoothingRate, jump: bool) {
        let target = Vec4::from(target);
        self.target = if target.dot(self.target) < 0.0 { -target } else { target };
        self.smoother.follow(self.target, rate, |left| jump || left.length_squared() < 1e-12);
    }

    pub fn rotation(&self) -> Quat {
        Quat::from_vec4(self.smoother.value().normalize_or(self.target))
    }
}

/// The crossfade that stands in for a glide when a path has jumped.
#[derive(Clone, Copy, Debug)]
pub struct Crossfade(Fade);

impl Default for Crossfade {
    fn default() -> Self {
        Self(Fade::IN)
    }
}

impl Crossfade {
    /// Advances by one tick, and says how the path's gains move in it.
    pub fn advance(&mut self, timing: &Timing, has_jumped: bool, snap: bool) -> Transition {
        if snap || has_jumped {
            self.0 = if snap { Fade::IN } else { Fade::OUT };
        }
        if snap { Transition::Snap } else { self.0.cross(timing.crossfade_step) }
    }

    pub fn is_over(&self) -> bool {
        self.0.level() == 1.0
    }
}
