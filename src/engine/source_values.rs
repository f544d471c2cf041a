//! The controls of one source, as they cross between threads.
//!
//! Only the position is seen whole. The numbers of another control may be read half old and half
//! new for one tick, which is harmless: each is valid alone, and what comes of them is smoothed.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU8, AtomicU32};

use glam::Vec3;

use super::atomics::{AtomicF32, SharedPose};
use crate::propagation::{Cone, Directivity, Range, SourcePlace};
use crate::render::{Audibility, Occlusion, PartGains, Reading, SourceTargets};

/// In Ambisonic axes and metres. The fields are those of [`SourceTargets`].
#[derive(Default)]
pub struct SourceValues {
    /// The id of the source that holds the slot, or zero.
    pub id: AtomicU32,
    /// Three coordinates, which are NaN at the loudspeaker, and 1 if it is attached.
    position: SharedPose<4>,
    pub room: AtomicU32,
    forward: [AtomicF32; 3],
    pub pattern: AtomicF32,
    cone_inner: AtomicF32,
    cone_outer: AtomicF32,
    cone_outer_gain: AtomicF32,
    pub near: AtomicF32,
    pub far: AtomicF32,
    pub host_gain: AtomicF32,
    pub radius: AtomicF32,
    pub has_near_field: AtomicBool,
    pub gain: AtomicF32,
    pub levels: PartGains<AtomicF32>,
    pub occlusion: AtomicF32,
    pub whole_occlusion: AtomicF32,
    loss_db: [AtomicF32; 3],
    pub is_neutral: AtomicBool,
    pub air: AtomicF32,
    pub priority: AtomicI32,
    pub group: AtomicU32,
    /// The only one that the audio thread writes.
    audibility: AtomicU8,
}

impl SourceValues {
    /// Gives it the defaults, for a new source at the loudspeaker of a room.
    pub fn reset(&self, room: u32) {
        let SourceTargets {
            place,
            gain,
            levels,
            occlusion,
            whole_occlusion,
            is_neutral,
            air,
            priority,
            group,
        } = SourceTargets::default();
        self.set_position(place.position, place.is_attached, false);
        self.room.store(room, Relaxed);
        self.set_forward(place.forward);
        self.pattern.set(place.directivity.pattern);
        self.set_cone(place.directivity.cone);
        self.near.set(place.range.near);
        self.far.set(place.range.far);
        self.host_gain.set_option(place.range.host_gain);
        self.radius.set(place.radius);
        self.has_near_field.store(place.has_near_field, Relaxed);
        self.gain.set(gain);
        self.levels.set(levels);
        self.occlusion.set(occlusion.amount);
        self.whole_occlusion.set(whole_occlusion.amount);
        self.set_loss(occlusion.loss_db);
        self.is_neutral.store(is_neutral, Relaxed);
        self.air.set(air);
        self.priority.store(priority, Relaxed);
        self.group.store(group as u32, Relaxed);
        self.set_audibility(Audibility::default());
    }

    pub fn set_position(&self, position: Option<Vec3>, is_attached: bool, is_teleport: bool) {
        let values = position.unwrap_or(Vec3::NAN).extend(is_attached.into());
        self.position.write(values.into(), is_teleport);
    }

    pub fn set_forward(&self, forward: Vec3) {
        self.forward.iter().zip(forward.to_array()).for_each(|(atomic, value)| atomic.set(value));
    }

    pub fn set_cone(&self, cone: Cone) {
        self.cone_inner.set(cone.inner);
        self.cone_outer.set(cone.outer);
        self.cone_outer_gain.set(cone.outer_gain);
    }

    pub fn set_loss(&self, loss_db: Option<[f32; 3]>) {
        for (band, atomic) in self.loss_db.iter().enumerate() {
            atomic.set_option(loss_db.map(|loss| loss[band]));
        }
    }

    pub fn set_audibility(&self, audibility: Audibility) {
        self.audibility.store(audibility as u8, Relaxed);
    }

    pub fn audibility(&self) -> Audibility {
        let stored = self.audibility.load(Relaxed);
        let all = [Audibility::Audible, Audibility::Virtual, Audibility::OutOfRange];
        all.into_iter().find(|&audibility| audibility as u8 == stored).unwrap_or_default()
    }

    /// Returns whether the position could be read. If not, it is left as it was.
    pub fn read_place(&self, place: &mut SourcePlace) -> bool {
        place.room = self.room.load(Relaxed);
        place.forward = self.forward.each_ref().map(AtomicF32::get).into();
        let (inner, outer) = (self.cone_inner.get(), self.cone_outer.get());
        let cone = Cone { inner, outer, outer_gain: self.cone_outer_gain.get() };
        place.directivity = Directivity { pattern: self.pattern.get(), cone };
        place.range = Range {
            near: self.near.get(),
            far: self.far.get(),
            host_gain: self.host_gain.get_option(),
        };
        (place.radius, place.has_near_field) =
            (self.radius.get(), self.has_near_field.load(Relaxed));
        let Some(([x, y, z, attached], teleports)) = self.position.read() else { return false };
        place.position = Some(Vec3::new(x, y, z)).filter(|position| !position.is_nan());
        (place.is_attached, place.teleports) = (attached != 0.0, teleports);
        true
    }

    pub fn read(&self, targets: &mut SourceTargets) -> Reading {
        let loss_db = self.loss_db.each_ref().map(AtomicF32::get);
        let loss_db = Some(loss_db).filter(|loss| !loss.iter().any(|band| band.is_nan()));
        (targets.gain, targets.levels) = (self.gain.get(), self.levels.get());
        targets.occlusion = Occlusion { amount: self.occlusion.get(), loss_db };
        targets.whole_occlusion = Occlusion { amount: self.whole_occlusion.get(), loss_db };
        (targets.is_neutral, targets.air) = (self.is_neutral.load(Relaxed), self.air.get());
        targets.priority = self.priority.load(Relaxed);
        targets.group = self.group.load(Relaxed) as usize;
        if self.read_place(&mut targets.place) { Reading::Whole } else { Reading::WithoutPosition }
    }
}
