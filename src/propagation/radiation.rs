//! What a source's range and directivity make of its paths, from tick to tick.

use glam::{Vec3, Vec4};

use super::directivity::Directivity;
use super::laws::directness;
use super::motion::Timing;
use super::place::SourcePlace;
use super::range::Falloff;
use crate::dsp::smoothing::{Smoother, smooth_step};

/// The gains of one tick. None of them changes a source that has no control set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Radiated {
    /// The directivity's gain towards the listener.
    pub facing: f32,
    /// The direct sound has `own_gain` times the law of distance, plus `host_gain`.
    own_gain: f32,
    host_gain: f32,
    pub falloff: Falloff,
    /// On the reflections and the residual, and the directivity's on the residual.
    pub room_gain: f32,
    pub diffuse_gain: f32,
    /// From 0 to 1.
    pub near_field: f32,
    pub radius: f32,
}

impl Radiated {
    /// On a direct sound in plain sight, without the directivity.
    pub fn distance_gain(&self, distance: f32) -> f32 {
        self.own_gain * self.falloff.gain(distance) + self.host_gain
    }
}

/// Smooths the gains, and not what they come from, so that any control may leap.
pub struct Radiation {
    direct_targets: [f32; 4],
    room_targets: [f32; 4],
    near: f32,
    direct: Smoother<Vec4>,
    room: Smoother<Vec4>,
    /// The last directivity, and its gain on the residual, which takes a while to work out.
    diffuse: (Directivity, f32),
    pub now: Radiated,
}

impl Default for Radiation {
    fn default() -> Self {
        Self {
            direct_targets: [0.0; 4],
            room_targets: [0.0; 4],
            near: 0.0,
            direct: Smoother::default(),
            room: Smoother::default(),
            diffuse: (Directivity::default(), 1.0),
            now: Radiated::default(),
        }
    }
}

impl Radiation {
    /// `forward` is the source's axis, and `departure` the way in which its direct sound leaves.
    pub fn aim(&mut self, place: &SourcePlace, distance: f32, forward: Vec3, departure: Vec3) {
        let (range, directivity) = (place.full_range(), place.directivity);
        if self.diffuse.0 != directivity {
            self.diffuse = (directivity, directivity.residual_gain());
        }
        // A source has no back for a listener who carries it, or is inside it.
        let facing = if directivity.is_even() || place.is_attached {
            1.0
        } else {
            let outside = directness(distance) * smooth_step(distance / place.radius.max(1e-6));
            1.0 + outside * (directivity.gain(forward.dot(departure.normalize_or_zero())) - 1.0)
        };
        let (fade, room_gain) = (range.fade(distance), range.room_gain(distance));
        let (own, host) = range.host_gain.map_or((fade, 0.0), |gain| (0.0, fade * gain));
        self.direct_targets = [facing, own, host, f32::from(place.has_near_field)];
        self.room_targets = [room_gain, self.diffuse.1, 0.0, 0.0];
        (self.near, self.now.radius) = (range.near, place.radius);
    }

    /// Advances by one tick.
    pub fn advance(&mut self, timing: &Timing, snap: bool) {
        let now = &mut self.now;
        [now.facing, now.own_gain, now.host_gain, now.near_field] =
            self.direct.gains(self.direct_targets, timing.control, snap);
        [now.room_gain, now.diffuse_gain, ..] =
            self.room.gains(self.room_targets, timing.control, snap);
        now.falloff.advance(self.near, timing.crossfade_step, snap);
    }
}
