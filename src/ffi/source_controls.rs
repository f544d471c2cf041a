//! A source's range, directivity, size, levels, occlusion, voice and group.

use super::arguments::{constant, given, items};
use super::engine::{RoomwalkEngine, controls};
use super::status::{NULL, RoomwalkStatus, real_time};
use super::types::RoomwalkSourceId;
use crate::{Audibility, Cone, MixLevels, OcclusionLoss, SourceId};

/// The source has no input, or its gains are zero.
pub const ROOMWALK_SOURCE_SILENT: u32 = 0;
/// It sounds, and has a voice.
pub const ROOMWALK_SOURCE_AUDIBLE: u32 = 1;
/// It sounds, but others have the voices. It needs its input to win one back.
pub const ROOMWALK_SOURCE_VIRTUAL: u32 = 2;
/// It is beyond its far distance, or its distance gain is zero. It needs no input meanwhile.
pub const ROOMWALK_SOURCE_OUT_OF_RANGE: u32 = 3;

/// In the order of those constants.
const AUDIBILITIES: [Audibility; 4] =
    [Audibility::Silent, Audibility::Audible, Audibility::Virtual, Audibility::OutOfRange];

/// Lets the listener carry a source, as the player's own voice, steps or weapon. The three
/// coordinates at offset and its orientation are then in the head's frame, until it is given a
/// position again. Its direct sound is the same in every room, and no louder than at one metre.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_attach_source(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    offset: *const f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine, and three floats.
    real_time(|| unsafe {
        Ok(controls(engine)?
            .attach_source(SourceId(id), items(offset.cast::<[f32; 3]>(), 1)?[0])?)
    })
}

/// A source grows no louder within near_distance. All of it fades out over the last fifth of the way
/// from there to far_distance, and beyond that it holds no voice. A far_distance of 0 is no limit.
/// At first both are 0.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_range(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    near_distance: f32,
    far_distance: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_range(SourceId(id), near_distance, given(far_distance))?)
    })
}

/// Gives a source's direct sound the factor at gain, from 0 to 1000, in place of 1 / distance and of
/// the fade before the far distance. Where it is below 1 / distance, the room's share falls by as
/// much. Null, as at first, gives the law back.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_distance_gain(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    gain: *const f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine, and a float or null.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_distance_gain(SourceId(id), gain.as_ref().copied())?)
    })
}

/// Points a source along the three coordinates at forward, for its directivity and its cone. Only
/// the direction counts. At first it faces forward in the engine's axes.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_orientation(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    forward: *const f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine, and three floats.
    real_time(|| unsafe {
        Ok(controls(engine)?
            .set_source_orientation(SourceId(id), items(forward.cast::<[f32; 3]>(), 1)?[0])?)
    })
}

/// Sets a source's pattern: from 0, which is even as at first, to 1, a cardioid that is 20 dB down
/// and duller behind.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_directivity(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    pattern: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { Ok(controls(engine)?.set_source_directivity(SourceId(id), pattern)?) })
}

/// Gives a source its full level within the inner cone, and outer_gain, from 0 to 1, beyond the
/// outer one. The angles are from edge to edge: 0 to 360, the inner no wider, and at first 360.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_cone(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    inner_degrees: f32,
    outer_degrees: f32,
    outer_gain: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_cone(
            SourceId(id),
            Cone::new(inner_degrees, outer_degrees).outer_gain(outer_gain),
        )?)
    })
}

/// Makes a source a sphere, which is as wide as it looks and surrounds a listener inside it. It
/// grows no louder there. At first its radius is 0.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_radius(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    radius: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { Ok(controls(engine)?.set_source_radius(SourceId(id), radius)?) })
}

/// Lets air take a source's treble along its path. 1 is ISO 9613-1 at 20 degrees Celsius and 50%
/// humidity, and the loss in decibels grows with amount, up to 100. At first it is 0.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_air_absorption(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    amount: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { Ok(controls(engine)?.set_source_air_absorption(SourceId(id), amount)?) })
}

/// If enabled is not zero, the difference between the ears on headphones grows within a metre as a
/// real head's does. It is off at first.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_near_field(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    enabled: u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_near_field(SourceId(id), enabled != 0)?)
    })
}

/// As roomwalk_set_gains, for one source. Both apply.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_levels(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    direct: f32,
    reflections: f32,
    residual: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_levels(
            SourceId(id),
            MixLevels::from_gains(direct, reflections, residual),
        )?)
    })
}

/// As roomwalk_set_source_occlusion, for all of a source: its reflections and its residual too. The
/// direct sound gets both.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_whole_occlusion(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    occlusion: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_whole_occlusion(SourceId(id), occlusion)?)
    })
}

/// Sets what either occlusion takes at 1. loss_db is three numbers from 0 to 120: below 250 Hz, in
/// the middle, and above 2.5 kHz. Null, as at first, is 15 dB and a low-pass at 700 Hz.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_occlusion_loss(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    loss_db: *const f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine, and three floats or null.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_source_occlusion_loss(
            SourceId(id),
            loss_db.cast::<[f32; 3]>().as_ref().copied().map(OcclusionLoss::from),
        )?)
    })
}

/// Under roomwalk_set_voice_limit a higher priority always wins, and among equals the more audible
/// source does. At first it is 0.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_priority(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    priority: i32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { Ok(controls(engine)?.set_source_priority(SourceId(id), priority)?) })
}

/// Sends a source's direct sound to a buffer of roomwalk_process_groups, from 1 to the engine's
/// max_groups. At first it is in group 0, the output.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_group(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    group: u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { Ok(controls(engine)?.set_source_group(SourceId(id), group as usize)?) })
}

/// Gives a ROOMWALK_SOURCE_ constant, which says whether a source is heard. The range of a placed
/// source is known at once, even with no input, and the rest within 50 ms of audio.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_source_audibility(
    engine: *const RoomwalkEngine,
    id: RoomwalkSourceId,
    audibility: *mut u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    real_time(|| unsafe {
        let found = controls(engine)?.source_audibility(SourceId(id))?;
        if audibility.is_null() {
            return Err(NULL);
        }
        audibility.write(constant(&AUDIBILITIES, found));
        Ok(())
    })
}
