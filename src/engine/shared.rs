//! The values that cross between threads without a lock.

use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicU32};

use glam::{Quat, Vec3};

use super::atomics::{AtomicF32, SharedPose};
use super::ids::slot_of;
use super::source_values::SourceValues;
use crate::propagation::ListenerTargets;
use crate::render::{
    Activity, Audibility, Controls, PartGains, Reading, SceneTargets, SourceTargets,
};

/// The values of one door slot.
#[derive(Default)]
pub struct DoorValues {
    /// The id of the door that holds the slot, or zero.
    pub id: AtomicU32,
    pub openness: AtomicF32,
}

/// All the values that the two halves of an engine share.
#[derive(Default)]
pub struct Shared {
    /// A position, then a quaternion.
    pub listener: SharedPose<7>,
    pub gains: PartGains<AtomicF32>,
    pub normalise: AtomicBool,
    /// Zero for none.
    pub voice_limit: AtomicU32,
    /// The limiter's threshold as a magnitude, or zero while it is off.
    pub threshold: AtomicF32,
    /// The gain that the host gives each group's buffer, which the limiter allows for.
    pub faders: Vec<AtomicF32>,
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
    pub peak: AtomicF32,
    pub activity: Activity<AtomicU32>,
}

impl Shared {
    /// `None` if the id is stale.
    pub fn values(&self, id: u32) -> Option<&SourceValues> {
        self.sources.get(slot_of(id)).filter(|values| values.id.load(Acquire) == id)
    }

    /// `None` while the limiter is off.
    pub fn threshold(&self) -> Option<f32> {
        Some(self.threshold.get()).filter(|&threshold| threshold > 0.0)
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

impl Controls for Shared {
    fn scene(&self, targets: &mut SceneTargets) {
        self.read_listener(&mut targets.listener);
        targets.gains = self.gains.get();
        targets.voice_limit =
            Some(self.voice_limit.load(Relaxed) as usize).filter(|&limit| limit > 0);
        targets.placements = self.placements.load(Acquire);
        targets.openings = self.openings.load(Acquire);
    }

    fn openness(&self, slot: usize) -> f32 {
        self.doors[slot].openness.get()
    }

    fn source(&self, id: u32, targets: &mut SourceTargets) -> Reading {
        self.values(id).map_or(Reading::Nothing, |values| values.read(targets))
    }

    fn report(&self, id: u32, audibility: Audibility) {
        self.values(id).into_iter().for_each(|values| values.set_audibility(audibility));
    }
}
