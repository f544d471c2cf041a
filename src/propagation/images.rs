//! The measured reflections of a room, moved with the source and the listener.

use std::array::from_fn;

use glam::{Mat3, Vec3};

use super::laws::{directness, soft_floor};
use super::motion::Timing;
use super::range::Falloff;
use crate::dsp::kernels::WAVES;
use crate::dsp::smoothing::{Fade, Smoother, smooth_step};

/// The reflections that are worked out, played and budgeted together.
pub const BANK: usize = WAVES;
/// One value for each reflection of a bank.
pub type Lanes = [f32; BANK];

/// A reflection is slowed down as its detour falls below this, half a millisecond.
const KNEE_METRES: f32 = 0.17;
/// An image that is nearer than its source lies in a wall that the listener is behind. Its
/// reflection has faded out when it is nearer by this much.
const BEHIND_METRES: f32 = 1.0;
/// A mirror that changes by more than this at once is faded out and in, instead of gliding.
const MIRROR_JUMP: f32 = 0.2;

/// Image sources as the microphone heard them, side by side. Unused lanes have no gain.
#[derive(Default)]
pub struct ImageBank {
    /// The event that each belongs to. Those of event 0 are further beams of the direct sound.
    pub events: [usize; BANK],
    pub position: [Lanes; 3],
    /// Its direction in the frame that points at the event.
    pub bearing: [Lanes; 3],
    pub distance: Lanes,
    /// The gain at unit distance.
    pub gain: Lanes,
    /// How much longer its way is than the direct sound's, in metres.
    pub detour: Lanes,
    /// Its strength against that of a perfect mirror's image.
    pub reflection_factor: Lanes,
}

/// Source and listener as one room's reflections see them, in its frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct View {
    /// Both are held inside the walls.
    pub listener: Vec3,
    pub source: Vec3,
    /// From the listener to the source, at their true places.
    pub direct: Vec3,
    /// Detours below this come only from holding the two against a wall, and are not played.
    pub least_detour: f32,
    /// How much longer the direct path is for going round corners.
    pub bend: f32,
    /// The share of the source's amplitude that gets into the room. `reflection_gain` includes it.
    pub admitted: f32,
    pub reflection_gain: f32,
    /// For the beams that belong to the direct sound.
    pub direct_gain: f32,
    pub falloff: Falloff,
}

impl View {
    /// The gain of a perfect mirror's image at this distance.
    #[inline(always)]
    pub(super) fn wall_gain(&self, image: f32) -> f32 {
        let (held, direct) = (self.source.distance(self.listener), self.direct.length());
        let exists = smooth_step(1.0 + (image - held - self.least_detour) / BEHIND_METRES);
        self.reflection_gain
            * exists
            * directness(image)
            * self.falloff.gain(self.path_length(image, held, direct))
    }

    /// The length that sets the gain of a reflection whose image is `image` away, where the source
    /// is `held` away inside the walls and `direct` away in truth. No path is shorter than the
    /// direct one, and one from beyond the walls is longer by the way to them.
    #[inline(always)]
    fn path_length(&self, image: f32, held: f32, direct: f32) -> f32 {
        let inside = image.max(held);
        inside.max(self.admitted * (inside + direct - held))
    }
}

/// The paths of a bank, in the room's axes.
pub struct ReflectionPaths {
    /// Unit vectors towards where they come from.
    pub direction: [Lanes; 3],
    pub gain: Lanes,
    /// How much longer each is than the direct path, in metres. Never negative.
    pub detour: Lanes,
}

/// How one image source moves with its source, while the walls that decide it may change.
#[derive(Clone, Copy)]
pub struct Mirror {
    smoother: Smoother<Mat3>,
    target: Mat3,
    fade: Fade,
}

impl Mirror {
    pub fn new(matrix: Mat3) -> Self {
        Self { smoother: Smoother::at(matrix), target: matrix, fade: Fade::IN }
    }

    /// Advances by one tick. Returns whether it has come to rest.
    pub fn follow(&mut self, target: Mat3, timing: &Timing) -> bool {
        let is_jump = !target.abs_diff_eq(self.target, MIRROR_JUMP);
        self.fade.advance(timing.crossfade_step * if is_jump { -1.0 } else { 1.0 });
        let is_silent = self.fade.level() == 0.0;
        if !is_jump || is_silent {
            self.target = target;
        }
        let is_near = |left: Mat3| is_silent || left.abs_diff_eq(Mat3::ZERO, 1e-6);
        self.smoother.follow(self.target, timing.position, is_near);
        self.smoother.value() == target && self.fade.level() == 1.0
    }
}

impl ImageBank {
    /// The lanes that come from the image source of a reflection, and not from beside it.
    pub(super) fn main_reflections(&self) -> impl Iterator<Item = usize> {
        (0..BANK).filter(|&lane| self.events[lane] > 0 && self.bearing[0][lane] > 0.9)
    }

    /// For each reflection, the cosine between the source's axis and the way in which it leaves.
    pub fn departures(
        &self,
        loudspeaker: Vec3,
        mirrors: &[Mirror],
        view: &View,
        axis: Vec3,
    ) -> Lanes {
        from_fn(|i| {
            let mirror = mirrors[self.events[i]].smoother.value();
            let measured = Vec3::from_array(from_fn(|part| self.position[part][i]));
            let image = measured + mirror * (view.source - loudspeaker);
            let cosine = (mirror * axis).dot((view.listener - image).normalize_or_zero());
            // The direct sound's beams have its directivity already.
            if self.events[i] == 0 { 1.0 } else { cosine }
        })
    }

    /// The paper's rotation, gain and time shift, within what each path allows.
    #[inline(always)]
    pub fn paths(&self, loudspeaker: Vec3, mirrors: &[Mirror], view: &View) -> ReflectionPaths {
        let moved = view.source - loudspeaker;
        let is_direct = |i: usize| self.events[i] == 0;
        let shifts: [Vec3; BANK] = from_fn(|i| match self.events[i] {
            0 => view.direct - loudspeaker,
            event => mirrors[event].smoother.value() * moved - view.listener,
        });
        // A source at the loudspeaker is not mirrored, so no change of a mirror touches it.
        let mirrored = (10.0 * moved.length()).min(1.0);
        let faded: Lanes = from_fn(|i| mirrored * (1.0 - mirrors[self.events[i]].fade.level()));
        let [x, y, z]: [Lanes; 3] =
            from_fn(|axis| from_fn(|i| self.position[axis][i] + shifts[i][axis]));
        // The small offset gives a frame to a direction that is straight up or down.
        let x: Lanes = from_fn(|i| if x[i].abs() + y[i].abs() < 1e-9 { 1e-9 } else { x[i] });
        let flat: Lanes = from_fn(|i| (x[i] * x[i] + y[i] * y[i]).sqrt());
        let distance: Lanes = from_fn(|i| (x[i] * x[i] + y[i] * y[i] + z[i] * z[i]).sqrt());
        let [ahead, left, up] = self.bearing;
        let outward: Lanes = from_fn(|i| (ahead[i] * flat[i] - up[i] * z[i]) / distance[i]);

        // The direct sound's own time shift is compensated, so all others are relative to it.
        let (held, direct) = (view.source.distance(view.listener), view.direct.length());
        let shift = held - loudspeaker.length();
        let detour: Lanes = from_fn(|i| self.detour[i] + distance[i] - self.distance[i] - shift);
        let gain = from_fn(|i| {
            let length = view.path_length(distance[i], held, direct);
            let exists = smooth_step(1.0 + (detour[i] - view.least_detour) / BEHIND_METRES);
            // What was measured stronger than a perfect mirror grows no further on the way to it.
            let allowed =
                (length / self.distance[i].max(1e-3)).max(1.0 / self.reflection_factor[i].max(1.0));
            let reflected = view.reflection_gain * exists * allowed.min(1.0) * (1.0 - faded[i]);
            let (gain, length) =
                if is_direct(i) { (view.direct_gain, distance[i]) } else { (reflected, length) };
            gain * self.gain[i] * directness(distance[i]) * view.falloff.gain(length)
        });
        ReflectionPaths {
            direction: [
                from_fn(|i| (outward[i] * x[i] - left[i] * y[i]) / flat[i]),
                from_fn(|i| (outward[i] * y[i] + left[i] * x[i]) / flat[i]),
                from_fn(|i| (ahead[i] * z[i] + up[i] * flat[i]) / distance[i]),
            ],
            gain,
            detour: from_fn(|i| {
                let knee = self.detour[i].clamp(1e-8, KNEE_METRES);
                if is_direct(i) { 0.0 } else { soft_floor(detour[i] - view.bend, knee) }
            }),
        }
    }
}
