//! How far a source carries.

use super::laws::soft_distance;
use crate::dsp::smoothing::{Fade, smooth_step};

/// A source fades out over this last share of the way from its near distance to its far one.
const FADE_SHARE: f32 = 0.2;
/// A new near distance may change a gain by 30 dB or more, so it fades in slower than other crossfades.
const FALLOFF_PACE: f32 = 0.75;

/// In metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// It grows no louder within this distance.
    pub near: f32,
    /// It is silent from this distance on, which may be infinite.
    pub far: f32,
    /// The gain on the direct sound, in place of the law of distance and of the fade.
    pub host_gain: Option<f32>,
}

impl Default for Range {
    fn default() -> Self {
        Self { near: 0.0, far: f32::INFINITY, host_gain: None }
    }
}

impl Range {
    /// On all of the source.
    pub(super) fn fade(&self, distance: f32) -> f32 {
        if self.host_gain.is_some() || self.far.is_infinite() {
            f32::from(distance < self.far)
        } else {
            smooth_step((self.far - distance) / (FADE_SHARE * (self.far - self.near)).max(1e-6))
        }
    }

    /// On a direct sound in plain sight. It is zero out of range.
    pub fn direct_gain(&self, distance: f32) -> f32 {
        self.fade(distance) * self.host_gain.unwrap_or(1.0 / soft_distance(distance.max(self.near)))
    }

    /// On the reflections and the residual, which have their own laws of distance. They follow a
    /// host's gain only as far as that is below ours, since a flat curve would raise them without end.
    pub(super) fn room_gain(&self, distance: f32) -> f32 {
        let against_ours = |gain: f32| gain * soft_distance(distance.max(self.near)).max(1.0);
        self.fade(distance) * self.host_gain.map_or(1.0, against_ours).min(1.0)
    }
}

/// The law of distance, which levels off within a near distance. A change of that is crossfaded,
/// because a limit that glided would put a corner in the gain.
#[derive(Clone, Copy, Debug)]
pub struct Falloff {
    /// The least that a distance counts as: now, and before.
    least: f32,
    former: f32,
    crossfade: Fade,
}

impl Default for Falloff {
    fn default() -> Self {
        Self { least: 0.0, former: 0.0, crossfade: Fade::IN }
    }
}

impl Falloff {
    /// Advances by one tick. A change waits for the crossfade of the one before.
    pub(super) fn advance(&mut self, near: f32, crossfade_step: f32, snap: bool) {
        let least = soft_distance(near);
        if snap {
            (self.least, self.crossfade) = (least, Fade::IN);
        } else if least != self.least && self.crossfade.level() == 1.0 {
            *self = Self { least, former: self.least, crossfade: Fade::OUT };
        }
        self.crossfade.advance(FALLOFF_PACE * crossfade_step);
    }

    #[inline(always)]
    pub(super) fn gain(&self, distance: f32) -> f32 {
        let (distance, share) = (soft_distance(distance), self.crossfade.level());
        share / distance.max(self.least) + (1.0 - share) / distance.max(self.former)
    }
}
