//! The engine's real-time calls, which only write atomics.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::control::Engine;
use super::door::checked_openness;
use super::ids::{DoorId, NO_DOOR, NO_SOURCE, RoomId, SourceId, slot_of};
use super::shared::{SourceValues, UNPLACED};
use super::space::Pose;
use crate::{Error, ErrorKind, Result};

/// 60 dB.
const MAX_GAIN: f32 = 1000.0;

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

    /// Sets the factors on the three parts of the sound, each from 0 to 1000 and at first 1. With
    /// `direct` at 0 the engine is a reverb send. *Real-time.*
    pub fn set_gains(&self, direct: f32, reflections: f32, residual: f32) -> Result<()> {
        for gain in [direct, reflections, residual] {
            checked_gain(gain)?;
        }
        let gains = &self.shared.gains;
        gains.direct.set(direct);
        gains.reflections.set(reflections);
        gains.residual.set(residual);
        Ok(())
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

    /// Moves a source, or with `None` puts it back where the loudspeaker stood. A sudden leap
    /// of over 1.5 m against the listener, or 10 m with Doppler, is crossfaded. *Real-time.*
    pub fn set_source_position(&self, source: SourceId, position: Option<[f32; 3]>) -> Result<()> {
        let place = position.map(|position| self.space.place(position)).transpose()?;
        self.values(source)?.position.write(place.map_or(UNPLACED, Into::into), false);
        Ok(())
    }

    /// Puts a source at the loudspeaker of a room, for hosts that play a bus's own sound there.
    #[doc(hidden)]
    pub fn set_source_room(&self, source: SourceId, room: RoomId) -> Result<()> {
        self.values(source)?.room.store(room.0, Relaxed);
        self.set_source_position(source, None)
    }

    /// Crossfades a source to a place, instead of gliding there. *Real-time.*
    pub fn teleport_source(&self, source: SourceId, position: [f32; 3]) -> Result<()> {
        self.values(source)?.position.write(self.space.place(position)?.into(), true);
        Ok(())
    }

    /// Sets the factor on a source's input, from 0 to 1000. *Real-time.*
    pub fn set_source_gain(&self, source: SourceId, gain: f32) -> Result<()> {
        self.values(source)?.gain.set(checked_gain(gain)?);
        Ok(())
    }

    /// Muffles a source's direct sound: from 0, in plain view, to 1, which is 15 dB down and
    /// low-passed at 700 Hz. *Real-time.*
    pub fn set_source_occlusion(&self, source: SourceId, occlusion: f32) -> Result<()> {
        if !(0.0..=1.0).contains(&occlusion) {
            return Err(Error::fixed(
                ErrorKind::InvalidArgument,
                "the occlusion is out of range; give a value from 0 to 1",
            ));
        }
        self.values(source)?.occlusion.set(occlusion);
        Ok(())
    }

    /// Removes the measuring loudspeaker's colour from a source's direct sound, and keeps its
    /// loudness. *Real-time.*
    pub fn set_source_neutral(&self, source: SourceId, is_neutral: bool) -> Result<()> {
        self.values(source)?.is_neutral.store(is_neutral, Relaxed);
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

    fn values(&self, source: SourceId) -> Result<&SourceValues> {
        self.shared.values(source.0).ok_or(NO_SOURCE)
    }
}

fn checked_gain(gain: f32) -> Result<f32> {
    const BAD: &str = "a gain is out of range; give a factor from 0 to 1000, not decibels";
    if (0.0..=MAX_GAIN).contains(&gain) {
        Ok(gain)
    } else {
        Err(Error::fixed(ErrorKind::InvalidArgument, BAD))
    }
}
