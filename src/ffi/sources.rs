//! Adding, moving and removing sources.

use super::arguments::{given, items, read_struct};
use super::engine::{RoomwalkEngine, controls};
use super::rooms::add;
use super::status::{RoomwalkStatus, control, real_time};
use super::types::*;
use crate::{RoomId, SourceId, SourceSettings};

/// Adds a source. Until it is placed, it stands where the loudspeaker stood.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_add_source(
    engine: *mut RoomwalkEngine,
    settings: *const RoomwalkSourceSettings,
    id: *mut RoomwalkSourceId,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    unsafe {
        add(id, || {
            let RoomwalkSourceSettings { doppler, room, .. } = read_struct(settings)?;
            let settings = SourceSettings {
                doppler: doppler != 0,
                room: given(room).map_or(RoomId::MAIN, RoomId),
            };
            Ok(controls(engine)?.add_source(&settings)?.0)
        })
    }
}

/// Removes a source. What it has played rings out.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_remove_source(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    control(|| Ok(unsafe { controls(engine) }?.remove_source(SourceId(id))?))
}

/// Moves a source to the three coordinates at position, or with null back to where the loudspeaker
/// stood. A sudden leap of over 1.5 m against the listener, or 10 m with Doppler, is crossfaded.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_position(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    position: *const f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine, and three floats or null.
    real_time(|| unsafe {
        Ok(controls(engine)?
            .set_source_position(SourceId(id), position.cast::<[f32; 3]>().as_ref().copied())?)
    })
}

/// Crossfades a source to the three coordinates at position, instead of gliding there.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_teleport_source(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    position: *const f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine, and three floats.
    real_time(|| unsafe {
        Ok(controls(engine)?.teleport_source(SourceId(id), items(position.cast(), 1)?[0])?)
    })
}

/// Sets the factor on a source's input, from 0 to 1000.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_gain(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    gain: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| Ok(unsafe { controls(engine) }?.set_source_gain(SourceId(id), gain)?))
}

/// Muffles a source's direct sound: from 0, in plain view, to 1, which is 15 dB down and
/// low-passed at 700 Hz, or has the loss of roomwalk_set_source_occlusion_loss.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_occlusion(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    occlusion: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| Ok(unsafe { controls(engine) }?.set_source_occlusion(SourceId(id), occlusion)?))
}

/// If enabled is not zero, removes the measuring loudspeaker's colour from a source's direct
/// sound, and keeps its loudness.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_source_neutral(
    engine: *mut RoomwalkEngine,
    id: RoomwalkSourceId,
    enabled: u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| Ok(unsafe { controls(engine) }?.set_source_neutral(SourceId(id), enabled != 0)?))
}
