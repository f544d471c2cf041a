//! The engine's real-time calls for one source, which only write atomics.

use std::sync::atomic::Ordering::Relaxed;

use super::cone::Cone;
use super::control::Engine;
use super::decibels::{Decibels, MixLevels, OcclusionLoss};
use super::ids::{NO_SOURCE, RoomId, SourceId};
use super::range::{checked_gain, checked_gains, checked_group, within};
use super::source_values::SourceValues;
use crate::render::Audibility;
use crate::{BadValue, Error, Result};

/// The most that a distance or a radius can be.
const MAX_METRES: f32 = 1e7;

/// # Source controls
impl Engine {
    /// Moves a source to a position: an array, or a vector from glam or mint. A sudden leap of over
    /// 1.5 m against the listener, or 10 m with Doppler, is crossfaded. *Real-time.*
    pub fn move_source(&self, source: SourceId, position: impl Into<[f32; 3]>) -> Result<()> {
        self.set_source_position(source, Some(position.into()))
    }

    /// As [`Self::move_source`]. `None` puts the source back where the loudspeaker stood when the
    /// room was measured. *Real-time.*
    pub fn set_source_position(&self, source: SourceId, position: Option<[f32; 3]>) -> Result<()> {
        let place = position.map(|position| self.space.place(position)).transpose()?;
        self.values(source)?.set_position(place, false, false);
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
        self.values(source)?.set_position(Some(self.space.place(position)?), false, true);
        Ok(())
    }

    /// Sets a source's volume, up to 60 dB. It starts at 0 dB. *Real-time.*
    pub fn set_source_volume(&self, source: SourceId, volume: Decibels) -> Result<()> {
        self.set_source_gain(source, volume.gain())
    }

    /// Sets the same volume as a factor, from 0 to 1000. *Real-time.*
    pub fn set_source_gain(&self, source: SourceId, gain: f32) -> Result<()> {
        self.values(source)?.gain.set(checked_gain(gain)?);
        Ok(())
    }

    /// Muffles a source's direct sound: from 0, in plain view, to 1, which is 15 dB down and
    /// low-passed at 700 Hz, or has [a loss of your own](Self::set_source_occlusion_loss).
    /// *Real-time.*
    pub fn set_source_occlusion(&self, source: SourceId, occlusion: f32) -> Result<()> {
        self.values(source)?.occlusion.set(checked_occlusion(occlusion)?);
        Ok(())
    }

    /// Removes the measuring loudspeaker's colour from a source's direct sound, and keeps its
    /// loudness. *Real-time.*
    pub fn set_source_neutral(&self, source: SourceId, is_neutral: bool) -> Result<()> {
        self.values(source)?.is_neutral.store(is_neutral, Relaxed);
        Ok(())
    }

    /// Lets the listener carry a source, as the player's own voice, steps or weapon. `offset` and
    /// its orientation are then in the head's frame, until it is given a position again. Its direct
    /// sound is the same in every room, and no louder than at one metre. *Real-time.*
    pub fn attach_source(&self, source: SourceId, offset: impl Into<[f32; 3]>) -> Result<()> {
        self.values(source)?.set_position(Some(self.space.place(offset.into())?), true, false);
        Ok(())
    }

    /// A source grows no louder within `near`. All of it fades out over the last fifth of the way
    /// from there to `far`, and beyond that it holds no voice. At first they are 0 and `None`.
    /// *Real-time.*
    pub fn set_source_range(&self, source: SourceId, near: f32, far: Option<f32>) -> Result<()> {
        const BAD: &str = "a source's range is wrong; give a near distance of 0 or more, and a far one that is greater and within 10,000 km";
        let near = within(self.space.metres(near), 0.0..=MAX_METRES, BAD)?;
        let far = far.map(|far| within(self.space.metres(far), near.next_up()..=MAX_METRES, BAD));
        let (far, values) = (far.transpose()?, self.values(source)?);
        values.near.set(near);
        values.far.set(far.unwrap_or(f32::INFINITY));
        Ok(())
    }

    /// Gives a source's direct sound this gain, from 0 to 1000, in place of 1 / distance and of the
    /// fade before the far distance. Where it is below 1 / distance, the room's share falls by as
    /// much. `None`, as at first, gives the law back. *Real-time.*
    pub fn set_source_distance_gain(&self, source: SourceId, gain: Option<f32>) -> Result<()> {
        self.values(source)?.host_gain.set_option(gain.map(checked_gain).transpose()?);
        Ok(())
    }

    /// Points a source, for its directivity and its cone. Only the direction counts. At first it
    /// faces forward in the engine's axes. *Real-time.*
    pub fn set_source_orientation(
        &self,
        source: SourceId,
        forward: impl Into<[f32; 3]>,
    ) -> Result<()> {
        const BAD: &str =
            "a source's forward is zero or not finite; give the direction that it faces";
        let given = forward.into();
        let forward = self.space.vector(given).as_dvec3().try_normalize();
        let forward = forward.ok_or_else(|| Error::refusing(BadValue::Vector(given), BAD))?;
        self.values(source)?.set_forward(forward.as_vec3());
        Ok(())
    }

    /// Sets a source's pattern: from 0, which is even as at first, to 1, a cardioid that is 20 dB
    /// down and duller behind. *Real-time.*
    pub fn set_source_directivity(&self, source: SourceId, pattern: f32) -> Result<()> {
        const BAD: &str =
            "the directivity is out of range; give a value from 0, which is even, to 1";
        self.values(source)?.pattern.set(within(pattern, 0.0..=1.0, BAD)?);
        Ok(())
    }

    /// Limits a source's sound to a cone round [its orientation](Self::set_source_orientation).
    /// At first it sounds all round, as with `Cone::new(360.0, 360.0)`. *Real-time.*
    pub fn set_source_cone(&self, source: SourceId, cone: Cone) -> Result<()> {
        self.values(source)?.set_cone(cone.checked()?);
        Ok(())
    }

    /// Makes a source a sphere, which is as wide as it looks and surrounds a listener inside it.
    /// It grows no louder there. At first its radius is 0. *Real-time.*
    pub fn set_source_radius(&self, source: SourceId, radius: f32) -> Result<()> {
        const BAD: &str = "a source's radius is out of range; give 0 or more, within 10,000 km";
        self.values(source)?.radius.set(within(self.space.metres(radius), 0.0..=MAX_METRES, BAD)?);
        Ok(())
    }

    /// Lets air take a source's treble along its path. 1 is ISO 9613-1 at 20 °C and 50% humidity,
    /// and the loss in decibels grows with `amount`, up to 100. At first it is 0. *Real-time.*
    pub fn set_source_air_absorption(&self, source: SourceId, amount: f32) -> Result<()> {
        const BAD: &str =
            "the air absorption is out of range; give 0 for none, 1 for real air, and at most 100";
        self.values(source)?.air.set(within(amount, 0.0..=100.0, BAD)?);
        Ok(())
    }

    /// On headphones, lets the difference between the ears grow within a metre as a real head's
    /// does. It is off at first. *Real-time.*
    pub fn set_source_near_field(&self, source: SourceId, is_on: bool) -> Result<()> {
        self.values(source)?.has_near_field.store(is_on, Relaxed);
        Ok(())
    }

    /// As [`Self::set_levels`], for one source. Both apply. *Real-time.*
    pub fn set_source_levels(&self, source: SourceId, levels: MixLevels) -> Result<()> {
        self.values(source)?.levels.set(checked_gains(levels.0)?);
        Ok(())
    }

    /// As [`Self::set_source_occlusion`], for all of a source: its reflections and its residual
    /// too. The direct sound gets both. *Real-time.*
    pub fn set_source_whole_occlusion(&self, source: SourceId, occlusion: f32) -> Result<()> {
        self.values(source)?.whole_occlusion.set(checked_occlusion(occlusion)?);
        Ok(())
    }

    /// Sets how much both kinds of occlusion take when they are at 1. `None`, as at first, is
    /// 15 dB and a low-pass at 700 Hz. *Real-time.*
    pub fn set_source_occlusion_loss(
        &self,
        source: SourceId,
        loss: Option<OcclusionLoss>,
    ) -> Result<()> {
        const BAD: &str = "an occlusion's loss is out of range; give 0 to 120 dB for each band, with no minus sign";
        let loss_db = loss.map(|loss| [loss.bass.0, loss.middle.0, loss.treble.0]);
        loss_db.iter().flatten().try_for_each(|&loss| within(loss, 0.0..=120.0, BAD).map(drop))?;
        self.values(source)?.set_loss(loss_db);
        Ok(())
    }

    /// Under [a voice limit](Self::set_voice_limit) a higher priority always wins, and among equals
    /// the more audible source does. At first it is 0. *Real-time.*
    pub fn set_source_priority(&self, source: SourceId, priority: i32) -> Result<()> {
        self.values(source)?.priority.store(priority, Relaxed);
        Ok(())
    }

    /// Sends a source's direct sound to a buffer of
    /// [`Renderer::process_groups`](super::Renderer::process_groups), from 1 to
    /// [`max_groups`](super::Settings::max_groups). At first it is in group 0, the output.
    /// *Real-time.*
    pub fn set_source_group(&self, source: SourceId, group: usize) -> Result<()> {
        let group = checked_group(group, self.scene_settings.max_groups)?;
        self.values(source)?.group.store(group as u32, Relaxed);
        Ok(())
    }

    /// Whether a source is heard. The range of a placed source is known at once, even with no input,
    /// and the rest within 50 ms of audio. *Real-time.*
    pub fn source_audibility(&self, source: SourceId) -> Result<Audibility> {
        let (values, (mut listener, mut place)) = (self.values(source)?, Default::default());
        let is_read = self.shared.read_listener(&mut listener) && values.read_place(&mut place);
        let distance = place.distance_from(listener.position).filter(|_| is_read);
        let is_in_range = distance.map(|distance| place.full_range().direct_gain(distance) > 0.0);
        Ok(match (is_in_range, values.audibility()) {
            (Some(false), _) => Audibility::OutOfRange,
            (Some(true), Audibility::OutOfRange) => Audibility::Virtual,
            (_, rendered) => rendered,
        })
    }

    fn values(&self, source: SourceId) -> Result<&SourceValues> {
        self.shared.values(source.0).ok_or(NO_SOURCE)
    }
}

fn checked_occlusion(occlusion: f32) -> Result<f32> {
    within(occlusion, 0.0..=1.0, "the occlusion is out of range; give a value from 0 to 1")
}
