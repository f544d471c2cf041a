//! The values that cross between threads without a lock.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, fence};

use glam::{Quat, Vec3};

use super::ids::slot_of;
use crate::propagation::{ListenerTargets, SourcePlace};
use crate::render::{Activity, Controls, PartGains, SceneTargets, SourceTargets};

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

    fn read(&self) -> Option<([f32; N], u32)> {
        let before = self.sequence.load(Acquire);
        let seen = (self.values.each_ref().map(AtomicF32::get), self.teleports.load(Relaxed));
        fence(Acquire);
        (before & 1 == 0 && before == self.sequence.load(Relaxed)).then_some(seen)
    }
}

/// The values of one source slot.
#[derive(Default)]
pub struct SourceValues {
    /// The id of the source that holds the slot, or zero.
    pub id: AtomicU32,
    /// [`UNPLACED`] while the source stands at its room's loudspeaker.
    pub position: SharedPose<3>,
    /// The id of that room.
    pub room: AtomicU32,
    pub gain: AtomicF32,
    pub occlusion: AtomicF32,
    pub is_neutral: AtomicBool,
}

/// The values of one door slot.
#[derive(Default)]
pub struct DoorValues {
    /// The id of the door that holds the slot, or zero.
    pub id: AtomicU32,
    pub openness: AtomicF32,
}

pub const UNPLACED: [f32; 3] = [f32::NAN; 3];

/// All the values that the two halves of an engine share.
#[derive(Default)]
pub struct Shared {
    /// A position, then a quaternion.
    pub listener: SharedPose<7>,
    pub gains: PartGains<AtomicF32>,
    pub normalise: AtomicBool,
    pub sources: Vec<SourceValues>,
    pub doors: Vec<DoorValues>,
    pub must_reset: AtomicBool,
    /// Counts up with everything that is put in a mailbox, so that they need no polling.
    pub posted: AtomicU32,
    /// The same for the layouts of rooms, and for the openness of doors.
    pub placements: AtomicU32,
    pub openings: AtomicU32,
    /// The number of the stage that the audio thread plays.
    pub playing_stage: AtomicU32,
    pub mean_load: AtomicF32,
    pub peak_load: AtomicF32,
    pub activity: Activity<AtomicU32>,
}

impl Shared {
    /// `None` if the id is stale.
    pub fn values(&self, id: u32) -> Option<&SourceValues> {
        self.sources.get(slot_of(id)).filter(|values| values.id.load(Acquire) == id)
    }

    /// Returns whether the pose could be read. If not, it is left as it was.
    pub fn read_listener(&self, listener: &mut ListenerTargets) -> bool {
        listener.normalise = self.normalise.load(Relaxed);
        let Some((pose, teleports)) = self.listener.read() else { return false };
        listener.position = Vec3::from_slice(&pose);
        listener.rotation = Quat::from_slice(&pose[3..]);
        listener.teleports = teleports;
        true
    }
}

impl SourceValues {
    /// Returns whether the position could be read. If not, it is left as it was.
    pub fn read_place(&self, place: &mut SourcePlace) -> bool {
        place.room = self.room.load(Relaxed);
        let Some((position, teleports)) = self.position.read() else { return false };
        place.position = Some(Vec3::from(position)).filter(|position| !position.is_nan());
        place.teleports = teleports;
        true
    }
}

impl Controls for Shared {
    fn scene(&self, targets: &mut SceneTargets) {
        self.read_listener(&mut targets.listener);
        let PartGains { direct, reflections, residual } = &self.gains;
        targets.gains = PartGains {
            direct: direct.get(),
            reflections: reflections.get(),
            residual: residual.get(),
        };
        targets.placements = self.placements.load(Acquire);
        targets.openings = self.openings.load(Acquire);
    }

    fn openness(&self, slot: usize) -> f32 {
        self.doors[slot].openness.get()
    }

    fn source(&self, id: u32, targets: &mut SourceTargets) -> bool {
        let Some(values) = self.values(id) else { return false };
        values.read_place(&mut targets.place);
        targets.gain = values.gain.get();
        targets.occlusion = values.occlusion.get();
        targets.is_neutral = values.is_neutral.load(Relaxed);
        true
    }
}
