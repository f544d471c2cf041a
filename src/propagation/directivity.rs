//! How loud and how bright a source is in each direction.

use std::f32::consts::PI;

/// A pattern keeps this gain where it would have none, as every real source does: -20 dB.
const LEAST_GAIN: f32 = 0.1;
/// Where a source is faintest its treble loses this share more.
const MOST_TREBLE_LOSS: f32 = 0.9;
/// A cardioid's mean power over all directions. A response was measured with a loudspeaker about
/// that directional, so its reverberation is right for any pattern up to that.
const LOUDSPEAKER_POWER: f32 = 1.0 / 3.0;
/// The rings in which each part of a cone is added up.
const RINGS: usize = 16;

/// The angles are from the axis, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    pub inner: f32,
    pub outer: f32,
    pub outer_gain: f32,
}

/// A pattern and a cone, whose gains multiply.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Directivity {
    /// From 0, which is even, to 1, a cardioid.
    pub pattern: f32,
    pub cone: Cone,
}

impl Default for Cone {
    fn default() -> Self {
        Self { inner: PI, outer: PI, outer_gain: 1.0 }
    }
}

impl Directivity {
    pub fn is_even(&self) -> bool {
        self.pattern == 0.0 && !self.has_cone()
    }

    fn has_cone(&self) -> bool {
        self.cone.outer_gain < 1.0 && self.cone.inner < PI
    }

    /// By the cosine of the angle from its axis.
    #[inline]
    pub fn gain(&self, cosine: f32) -> f32 {
        let cosine = cosine.clamp(-1.0, 1.0);
        let loss = self.pattern * (1.0 - cosine) / 2.0;
        let pattern = ((1.0 - loss).powi(2) + (LEAST_GAIN * loss).powi(2)).sqrt();
        if !self.has_cone() {
            return pattern;
        }
        let Cone { inner, outer, outer_gain } = self.cone;
        let beyond = ((cosine.acos() - inner) / (outer - inner).max(1e-6)).clamp(0.0, 1.0);
        pattern * (1.0 - beyond * (1.0 - outer_gain))
    }

    /// The gain on the treble, against the rest, in a direction that has this gain.
    pub fn treble_gain(gain: f32) -> f32 {
        1.0 - MOST_TREBLE_LOSS * (1.0 - gain).powi(2)
    }

    /// The gain on the residual, whichever way the source faces.
    pub(super) fn residual_gain(&self) -> f32 {
        if !self.has_cone() {
            return 1.0;
        }
        let edges = [0.0, self.cone.inner, self.cone.outer.max(self.cone.inner), PI];
        let rings = edges.windows(2).flat_map(|part| {
            let width = (part[1] - part[0]) / RINGS as f32;
            (0..RINGS).map(move |ring| {
                let (sine, cosine) = (part[0] + (ring as f32 + 0.5) * width).sin_cos();
                self.gain(cosine).powi(2) * sine * width / 2.0
            })
        });
        (rings.sum::<f32>() / LOUDSPEAKER_POWER).clamp(0.0, 1.0).sqrt()
    }
}
