//! An engine's life, its output and its listener.

use std::cell::UnsafeCell;
use std::sync::atomic::AtomicBool;

use libc::c_char;

use super::arguments::{given, items, output_settings, path, settings as engine_settings};
use super::status::{NULL, Outcome, RoomwalkStatus, control, real_time};
use super::types::*;
use crate::{Decibels, Engine, Hrtf, Renderer};

/// One listener, with its rooms and sources.
pub struct RoomwalkEngine {
    pub(super) control: Engine,
    /// Only the thread that has set `is_processing` touches it.
    pub(super) renderer: UnsafeCell<Renderer>,
    pub(super) is_processing: AtomicBool,
}

/// # Safety
/// `engine` is null, or comes from `roomwalk_create` and is not destroyed during `'a`.
pub(super) unsafe fn controls<'a>(engine: *const RoomwalkEngine) -> Outcome<&'a Engine> {
    // SAFETY: the caller vouches for it.
    unsafe { engine.as_ref() }.map(|engine| &engine.control).ok_or(NULL)
}

/// Runs the body of a call that makes a handle, which is null if it fails.
///
/// # Safety
/// `out` is null, or valid for a pointer.
pub(super) unsafe fn create<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Outcome<T>,
) -> RoomwalkStatus {
    control(|| {
        if out.is_null() {
            return Err(NULL);
        }
        // SAFETY: it is not null, and the caller vouches for the rest.
        let set = |handle| unsafe { out.write(handle) };
        set(std::ptr::null_mut());
        set(Box::into_raw(Box::new(make()?)));
        Ok(())
    })
}

/// # Safety
/// `handle` is null, or comes from [`create`] and is never used again.
pub(super) unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        control(|| {
            // SAFETY: `create` made it from a box, and the caller gives it up.
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}

/// The library's version: major * 10000 + minor * 100 + patch.
///
/// [any thread]
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_version() -> u32 {
    ROOMWALK_VERSION_MAJOR * 10_000 + ROOMWALK_VERSION_MINOR * 100 + ROOMWALK_VERSION_PATCH
}

/// Makes an engine. It is silent until it has a room or a placed source.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_create(
    output: *const RoomwalkOutputSettings,
    settings: *const RoomwalkSettings,
    engine: *mut *mut RoomwalkEngine,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    unsafe {
        create(engine, || {
            let (control, renderer) =
                Engine::new(&engine_settings(settings, output_settings(output)?)?)?;
            Ok(RoomwalkEngine { control, renderer: renderer.into(), is_processing: false.into() })
        })
    }
}

/// Frees an engine. No other call with it may be running, or follow. Null does nothing.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_destroy(engine: *mut RoomwalkEngine) {
    // SAFETY: the comment above is the contract of `destroy`.
    unsafe { destroy(engine) }
}

/// Changes the output in mid-game. Rooms, sources and poses stay.
///
/// With the same rate and channel count it crossfades; otherwise the tail is cut. An output with
/// more channels takes over with the first buffer that holds them.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_output(
    engine: *mut RoomwalkEngine,
    output: *const RoomwalkOutputSettings,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    control(|| unsafe { Ok(controls(engine)?.set_output(&output_settings(output)?)?) })
}

/// Frees the rooms and sources that have rung out. Every control call with the engine does so too.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_collect(engine: *mut RoomwalkEngine) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    control(|| unsafe { controls(engine) }.map(Engine::collect))
}

/// Moves the listener, who glides there. A sudden leap of over 1.5 m against a source or a room
/// is crossfaded instead.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_listener(
    engine: *mut RoomwalkEngine,
    pose: *const RoomwalkPose,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    real_time(|| unsafe { Ok(controls(engine)?.set_listener(&items(pose, 1)?[0].into())?) })
}

/// Crossfades to a pose, instead of gliding there.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_teleport_listener(
    engine: *mut RoomwalkEngine,
    pose: *const RoomwalkPose,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    real_time(|| unsafe { Ok(controls(engine)?.teleport_listener(&items(pose, 1)?[0].into())?) })
}

/// Sets the factors on the three parts of the sound, each from 0 to 1000 and at first 1. With
/// direct at 0 the engine is a reverb send.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_gains(
    engine: *mut RoomwalkEngine,
    direct: f32,
    reflections: f32,
    residual: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| Ok(unsafe { controls(engine) }?.set_gains(direct, reflections, residual)?))
}

/// If enabled is not zero, as at first, every room is brought to between -12 and -6 dB at its
/// microphone. Otherwise it plays at its file's level.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_normalization(
    engine: *mut RoomwalkEngine,
    enabled: u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { controls(engine) }.map(|engine| engine.set_normalization(enabled != 0)))
}

/// Renders at most this many sources at one time, or with 0, as at first, all that are in range. The
/// others become virtual, and come back in a fade.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_voice_limit(
    engine: *mut RoomwalkEngine,
    voices: u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { Ok(controls(engine)?.set_voice_limit(given(voices as usize))?) })
}

/// If enabled is not zero, lets no sample past a threshold from -60 to 60 dBFS, with one gain for all
/// channels and groups. That adds 2 ms to the latency. It is off at first.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_limiter(
    engine: *mut RoomwalkEngine,
    enabled: u32,
    threshold_db: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe {
        Ok(controls(engine)?.set_limiter((enabled != 0).then_some(Decibels(threshold_db)))?)
    })
}

/// Silences all tails at the start of the next block, and ends every glide.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_reset(engine: *mut RoomwalkEngine) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| unsafe { controls(engine) }.map(Engine::reset))
}

/// Reads an HRTF set from a SOFA file. It is used as it is, apart from its level.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_hrtf_from_file(
    file: *const c_char,
    hrtf: *mut *mut RoomwalkHrtf,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    unsafe { create(hrtf, || Ok(RoomwalkHrtf(Hrtf::from_file(path(file)?)?))) }
}

/// Reads an HRTF set from the contents of a SOFA file.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_hrtf_from_bytes(
    bytes: *const libc::c_void,
    size: usize,
    hrtf: *mut *mut RoomwalkHrtf,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    unsafe { create(hrtf, || Ok(RoomwalkHrtf(Hrtf::from_bytes(items(bytes.cast(), size)?)?))) }
}

/// Gives up this handle. Engines that use the set keep it. Null does nothing.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_hrtf_release(hrtf: *mut RoomwalkHrtf) {
    // SAFETY: the caller gives the handle up.
    unsafe { destroy(hrtf) }
}
