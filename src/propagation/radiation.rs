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
    /// Only its gains and its near field are used.
    targets: Radiated,
    near: f32,
    direct: Smoother<Vec4>,
    room: Smoother<Vec4>,
    /// The last directivity. Its gain on the residual takes a while to work out, and so is kept.
    directivity: Directivity,
    pub now: Radiated,
}

impl Default for Radiation {
    fn default() -> Self {
        Self {
            targets: Radiated { diffuse_gain: 1.0, ..Radiated::default() },
            near: 0.0,
            direct: Smoother::default(),
            room: Smoother::default(),
            directivity: Directivity::default(),
            now: Radiated::default(),
        }
    }
}

impl Radiation {
    /// `forward` is the source's axis, and `departure` the way in which its direct sound leaves.
    pub fn aim(&mut self, place: &SourcePlace, distance: f32, forward: Vec3, departure: Vec3) {
        let (range, directivity) = (place.full_range(), place.directivity);
        if self.directivity != directivity {
            (self.directivity, self.targets.diffuse_gain) =
                (directivity, directivity.residual_gain());
        }
        // A source has no back for a listener who carries it, or is inside it.
        let facing = if directivity.is_even() || place.is_attached {
            1.0
        } else {
            let outside = directness(distance) * smooth_step(distance / place.radius.max(1e-6));
            1.0 + outside * (directivity.gain(forward.dot(departure.normalize_or_zero())) - 1.0)
        };
        let (fade, room_gain) = (range.fade(distance), range.room_gain(distance));
        let (own_gain, host_gain) = range.host_gain.map_or((fade, 0.0), |gain| (0.0, fade * gain));
        let near_field = f32::from(place.has_near_field);
        self.targets =
            Radiated { facing, own_gain, host_gain, room_gain, near_field, ..self.targets };
        (self.near, self.now.radius) = (range.near, place.radius);
    }

    /// Advances by one tick.
    pub fn advance(&mut self, timing: &Timing, snap: bool) {
        let now = &mut self.now;
        let Radiated { facing, own_gain, host_gain, near_field, room_gain, diffuse_gain, .. } =
            self.targets;
        [now.facing, now.own_gain, now.host_gain, now.near_field] =
            self.direct.gains([facing, own_gain, host_gain, near_field], timing.control, snap);
        [now.room_gain, now.diffuse_gain, ..] =
            self.room.gains([room_gain, diffuse_gain, 0.0, 0.0], timing.control, snap);
        now.falloff.advance(self.near, timing.crossfade_step, snap);
    }
}
