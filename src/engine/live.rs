//! The engine's real-time calls for the listener, the mix and the doors, which only write atomics.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::control::Engine;
use super::decibels::{Decibels, MixLevels};
use super::door::checked_openness;
use super::ids::{DoorId, NO_DOOR, slot_of};
use super::range::{checked_gain, checked_gains, checked_group, within};
use super::space::Pose;
use crate::Result;

/// # The listener, the mix, and opening doors
impl Engine {
    /// Moves the listener. A sudden leap of over 1.5 m against a source or a room is crossfaded.
    /// *Real-time.*
    pub fn set_listener(&self, pose: &Pose) -> Result<()> {
        self.write_listener(pose, false)
    }

    /// Crossfades to a pose, instead of gliding there. *Real-time.*
    pub fn teleport_listener(&self, pose: &Pose) -> Result<()> {
        self.write_listener(pose, true)
    }

    fn write_listener(&self, pose: &Pose, is_teleport: bool) -> Result<()> {
        let (place, turn) = self.space.pose(pose)?;
        self.shared
            .listener
            .write([place.x, place.y, place.z, turn.x, turn.y, turn.z, turn.w], is_teleport);
        Ok(())
    }

    /// Sets the levels of the direct sound, the reflections and the residual, for all sources. With
    /// the direct sound silent, the engine is a reverb send. *Real-time.*
    pub fn set_levels(&self, levels: MixLevels) -> Result<()> {
        self.shared.gains.set(checked_gains(levels.0)?);
        Ok(())
    }

    /// Sets the same levels as factors, each from 0 to 1000. *Real-time.*
    pub fn set_gains(&self, direct: f32, reflections: f32, residual: f32) -> Result<()> {
        self.set_levels(MixLevels::from_gains(direct, reflections, residual))
    }

    /// Brings every room to between -12 and -6 dB at its microphone, or leaves it at its file's
    /// level. It is on at first. *Real-time.*
    pub fn set_normalization(&self, is_on: bool) {
        self.shared.normalise.store(is_on, Relaxed);
    }

    /// Silences all tails at the start of the next block, and ends every glide. *Real-time.*
    pub fn reset(&self) {
        self.shared.must_reset.store(true, Relaxed);
    }

    /// Renders at most this many sources at one time, or with `None`, as at first, all that are in
    /// range. The others become virtual, and come back in a fade. *Real-time.*
    pub fn set_voice_limit(&self, voices: Option<usize>) -> Result<()> {
        const NONE: &str =
            "this limit on the voices would silence everything; give 1 or more, or no limit";
        voices.map(|voices| within(voices, 1..=usize::MAX, NONE)).transpose()?;
        self.shared.voice_limit.store(voices.unwrap_or(0).try_into().unwrap_or(u32::MAX), Relaxed);
        Ok(())
    }

    /// Lets no sample past a threshold from -60 to 60 dBFS, with one gain for all channels and
    /// groups. It adds 2 ms to [the latency](Self::latency_frames). `None`, as at first, turns it
    /// off. *Real-time.*
    pub fn set_limiter(&self, threshold: Option<Decibels>) -> Result<()> {
        const BAD: &str = "the limiter's threshold is out of range; give -60 to 60 dBFS";
        threshold.map(|Decibels(db)| within(db, -60.0..=60.0, BAD)).transpose()?;
        self.shared.threshold.set(threshold.map_or(0.0, Decibels::gain));
        Ok(())
    }

    /// Tells the limiter and the peak meter what gain the host gives a group's buffer afterwards.
    /// It changes nothing else, and is 1 at first. *Real-time.*
    #[doc(hidden)]
    pub fn report_group_fader(&self, group: usize, gain: f32) -> Result<()> {
        let group = checked_group(group, self.scene_settings.max_groups)?;
        self.shared.faders[group].set(checked_gain(gain)?);
        Ok(())
    }

    /// Opens or shuts a door: from 0, which is shut, to 1. *Real-time.*
    pub fn set_door_openness(&self, DoorId(id): DoorId, openness: f32) -> Result<()> {
        let values =
            self.shared.doors.get(slot_of(id)).filter(|values| values.id.load(Acquire) == id);
        let (values, openness) = (values.ok_or(NO_DOOR)?, checked_openness(openness)?);
        if values.openness.get() != openness {
            values.openness.set(openness);
            self.shared.openings.fetch_add(1, Release);
        }
        Ok(())
    }
}
