//! Loading rooms, and placing them in the world.

use libc::{c_char, c_void};

use super::arguments::{
    decay as room_decay, items, load_options, path, placement as room_placement,
};
use super::engine::{RoomwalkEngine, controls, create, destroy};
use super::status::{NULL, Outcome, RoomwalkStatus, control};
use super::types::*;
use crate::{Room, RoomId, io, memory};

/// An analysed room. It is immutable, and any number of engines can play it without a copy.
pub struct RoomwalkRoom(pub(super) Room);

/// # Safety
/// `room` is null, or alive during `'a`.
unsafe fn analysed<'a>(room: *const RoomwalkRoom) -> Outcome<&'a Room> {
    // SAFETY: the caller vouches for it.
    unsafe { room.as_ref() }.map(|handle| &handle.0).ok_or(NULL)
}

/// Reads and analyses a file, and crossfades to it as the main room. It takes about a tenth of a
/// second. If it fails, the room that was playing goes on. Afterwards, show roomwalk_get_warnings.
///
/// To load from memory, give a room from roomwalk_room_from_bytes or roomwalk_room_from_samples to
/// roomwalk_set_room.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_load_arir(
    engine: *mut RoomwalkEngine,
    file: *const c_char,
    options: *const RoomwalkLoadOptions,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    control(|| unsafe {
        Ok(controls(engine)?
            .set_room(RoomId::MAIN, &Room::from_file(path(file)?, &load_options(options)?)?)?)
    })
}

/// Reads and analyses one file, or one recording whose channels are split over several.
///
/// Here and in roomwalk_load_arir, a name such as "preset:hall" in place of a path generates a room.
/// The presets are booth, small-room, large-room, bathroom, corridor, stairwell, hall, church,
/// cathedral, cave and hangar.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_room_from_files(
    files: *const *const c_char,
    file_count: u32,
    options: *const RoomwalkLoadOptions,
    room: *mut *mut RoomwalkRoom,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all pointers, and the paths that they lead to.
    unsafe {
        create(room, || {
            let (files, mut paths) = (items(files, file_count as usize)?, Vec::new());
            memory::reserve(&mut paths, files.len())?;
            for &file in files {
                paths.push(path(file)?);
            }
            Ok(RoomwalkRoom(Room::from_files(&paths, &load_options(options)?)?))
        })
    }
}

/// Analyses the contents of a file. The bytes are not kept.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_room_from_bytes(
    bytes: *const c_void,
    size: usize,
    options: *const RoomwalkLoadOptions,
    room: *mut *mut RoomwalkRoom,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    unsafe {
        create(room, || {
            Ok(RoomwalkRoom(Room::from_bytes(
                &[items(bytes.cast(), size)?],
                &load_options(options)?,
            )?))
        })
    }
}

/// Analyses a response of frames * channels interleaved samples. They are not kept.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_room_from_samples(
    samples: *const f32,
    channels: u32,
    frames: u32,
    sample_rate: u32,
    options: *const RoomwalkLoadOptions,
    room: *mut *mut RoomwalkRoom,
) -> RoomwalkStatus {
    let (channels, frames) = (channels as usize, frames as usize);
    // SAFETY: the header's contract covers all three pointers.
    unsafe {
        create(room, || {
            io::check_size(channels, frames as u64, sample_rate)?;
            let samples = items(samples, channels.saturating_mul(frames))?;
            memory::ensure(size_of_val(samples))?;
            let planar = (0..channels)
                .map(|channel| samples.iter().skip(channel).step_by(channels).copied().collect());
            Ok(RoomwalkRoom(Room::from_samples(
                planar.collect(),
                sample_rate,
                &load_options(options)?,
            )?))
        })
    }
}

/// Generates a room from its decay times, with no file.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_room_from_decay(
    decay: *const RoomwalkDecay,
    room: *mut *mut RoomwalkRoom,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    unsafe { create(room, || Ok(RoomwalkRoom(Room::from_decay(room_decay(decay)?)?))) }
}

/// Gives up this handle. Engines that play the room keep it. Null does nothing.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_room_release(room: *mut RoomwalkRoom) {
    // SAFETY: the caller gives the handle up.
    unsafe { destroy(room) }
}

/// Crossfades to another room under an id, such as ROOMWALK_MAIN_ROOM, and keeps its placement.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_room(
    engine: *mut RoomwalkEngine,
    id: RoomwalkRoomId,
    room: *const RoomwalkRoom,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    control(|| unsafe { Ok(controls(engine)?.set_room(RoomId(id), analysed(room)?)?) })
}

/// Adds a room to those that play. They are blended by where the listener and each source are.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_add_room(
    engine: *mut RoomwalkEngine,
    room: *const RoomwalkRoom,
    placement: *const RoomwalkPlacement,
    id: *mut RoomwalkRoomId,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all four pointers.
    unsafe {
        add(id, || Ok(controls(engine)?.add_room(analysed(room)?, &room_placement(placement)?)?.0))
    }
}

/// Runs the body of a call that gives an id, which is zero if it fails.
///
/// # Safety
/// `id` is null, or valid for a `u32`.
pub(super) unsafe fn add(id: *mut u32, make: impl FnOnce() -> Outcome<u32>) -> RoomwalkStatus {
    control(|| {
        if id.is_null() {
            return Err(NULL);
        }
        let made = make();
        // SAFETY: it is not null, and the caller vouches for the rest.
        unsafe { id.write(*made.as_ref().unwrap_or(&0)) };
        made.map(drop)
    })
}

/// Moves a room or changes its walls. It is cheap enough for every frame of a game.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_place_room(
    engine: *mut RoomwalkEngine,
    id: RoomwalkRoomId,
    placement: *const RoomwalkPlacement,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    control(|| unsafe {
        Ok(controls(engine)?.place_room(RoomId(id), &room_placement(placement)?)?)
    })
}

/// Fades a room out. ROOMWALK_MAIN_ROOM is only emptied, and stays valid.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_remove_room(
    engine: *mut RoomwalkEngine,
    id: RoomwalkRoomId,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    control(|| Ok(unsafe { controls(engine) }?.remove_room(RoomId(id))?))
}
