//! Loading level files, and playing them.

use std::ffi::{CStr, CString};
use std::io;

use libc::{c_char, c_void};

use super::arguments::{items, path, write_struct};
use super::engine::{RoomwalkEngine, controls, create, destroy};
use super::level_types::{RoomwalkDoorId, RoomwalkLevelInfo};
use super::lists::{write_lines, write_list};
use super::status::{NULL, Outcome, RoomwalkStatus, bad_argument, control};
use super::types::RoomwalkRoomId;
use crate::{Level, memory};

/// The analysed rooms of a level file, with their walls and the doors between them. It is
/// immutable, and any number of engines can play it, whatever their axes and unit.
pub struct RoomwalkLevel(Level);

/// # Safety
/// `level` is null, or alive during `'a`.
unsafe fn loaded<'a>(level: *const RoomwalkLevel) -> Outcome<&'a Level> {
    memory::ensure(0)?;
    // SAFETY: the caller vouches for it.
    unsafe { level.as_ref() }.map(|handle| &handle.0).ok_or(NULL)
}

/// Reads a level file, and reads and analyses its responses, whose paths are relative to it.
/// Afterwards, show roomwalk_get_level_warnings.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_level_from_file(
    file: *const c_char,
    level: *mut *mut RoomwalkLevel,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    unsafe { create(level, || Ok(RoomwalkLevel(Level::from_file(path(file)?)?))) }
}

/// Reads the contents of a level file, for games that keep their files in packs.
///
/// read_file is called on this thread, with context and the path of a response as the level has it,
/// with / between folders. It returns the file's contents and sets their size, or returns null if
/// there is no such file. The contents have to last until it is called again or this call returns.
/// It must not throw or jump out.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_level_from_bytes(
    bytes: *const c_void,
    size: usize,
    read_file: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            file: *const c_char,
            size: *mut usize,
        ) -> *const c_void,
    >,
    context: *mut c_void,
    level: *mut *mut RoomwalkLevel,
) -> RoomwalkStatus {
    let load = || {
        let read_file = read_file.ok_or(NULL)?;
        let read = |file: &str| {
            let (file, mut size) = (CString::new(file)?, 0);
            // SAFETY: both pointers last for the call, and the context is the caller's own.
            let contents = unsafe { read_file(context, file.as_ptr(), &raw mut size) };
            if contents.is_null() {
                return Err(io::Error::other("read_file returned null"));
            }
            // SAFETY: the comment above makes them valid until the next call, and they are copied.
            let contents = unsafe { items(contents.cast::<u8>(), size) }
                .map_err(|_| io::Error::other("read_file gave a size beyond any memory"))?;
            memory::copy(contents).map_err(|_| io::ErrorKind::OutOfMemory.into())
        };
        // SAFETY: the header's contract covers the bytes.
        Ok(RoomwalkLevel(Level::from_bytes(unsafe { items(bytes.cast(), size) }?, read)?))
    };
    // SAFETY: the header's contract covers the handle.
    unsafe { create(level, load) }
}

/// Gives up this handle. Engines that play the level keep its rooms. Null does nothing.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_level_release(level: *mut RoomwalkLevel) {
    // SAFETY: the caller gives the handle up.
    unsafe { destroy(level) }
}

/// How many rooms, doors and warnings a level has.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_level_info(
    level: *const RoomwalkLevel,
    info: *mut RoomwalkLevelInfo,
) -> RoomwalkStatus {
    control(|| {
        // SAFETY: the header's contract covers the level.
        let level = unsafe { loaded(level) }?;
        let found = RoomwalkLevelInfo {
            size: 0,
            room_count: level.room_count() as u32,
            door_count: level.door_count() as u32,
            sample_rate: level.rooms().first().map_or(0, |first| first.room.sample_rate()),
            warning_count: level.warnings().len() as u32,
        };
        // SAFETY: the header's contract covers the struct.
        unsafe { write_struct(info, found) }
    })
}

/// The warnings of a level's rooms, each after its room's name. The rest is as for
/// roomwalk_get_warnings.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_level_warnings(
    level: *const RoomwalkLevel,
    text: *mut c_char,
    capacity: u32,
    size: *mut u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    control(|| unsafe { write_lines(&loaded(level)?.warnings(), text, capacity, size) })
}

/// # Safety
/// `level` is as for [`loaded`], `name` is null or ends in a zero, and `index` is null or valid.
unsafe fn find(
    level: *const RoomwalkLevel,
    name: *const c_char,
    index: *mut u32,
    noun: &str,
    look_up: fn(&Level, &str) -> Option<usize>,
) -> RoomwalkStatus {
    control(|| {
        if name.is_null() || index.is_null() {
            return Err(NULL);
        }
        // SAFETY: the name is not null, and the caller vouches for the rest.
        let (level, name) = unsafe { (loaded(level)?, CStr::from_ptr(name)) };
        let name = name.to_str().map_err(|_| bad_argument("the name is not UTF-8; convert it"))?;
        let found = look_up(level, name).ok_or_else(|| {
            bad_argument(format!(
                "the level has no {noun} called \"{name:.256}\"; give the \"name\" in its file"
            ))
        })?;
        // SAFETY: it is not null, and the caller vouches for the rest.
        unsafe { index.write(found as u32) };
        Ok(())
    })
}

/// Finds a room's index, from 0, in its file and among the ids from roomwalk_set_level. Rooms
/// without a name are called "room 1", "room 2" and so on, by their place in the file.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_find_level_room(
    level: *const RoomwalkLevel,
    name: *const c_char,
    index: *mut u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    unsafe { find(level, name, index, "room", Level::find_room) }
}

/// The same for a door. Doors without a name are called "door 1", "door 2" and so on.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_find_level_door(
    level: *const RoomwalkLevel,
    name: *const c_char,
    index: *mut u32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    unsafe { find(level, name, index, "door", Level::find_door) }
}

/// Crossfades to a level, which replaces all rooms and doors. Its first room becomes
/// ROOMWALK_MAIN_ROOM. If it fails, what was playing goes on.
///
/// rooms and doors get as many of the new ids as fit in their capacities, in the file's order.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_level(
    engine: *mut RoomwalkEngine,
    level: *const RoomwalkLevel,
    rooms: *mut RoomwalkRoomId,
    room_capacity: u32,
    doors: *mut RoomwalkDoorId,
    door_capacity: u32,
) -> RoomwalkStatus {
    control(|| {
        // Checked first, because a call that fails changes nothing.
        if rooms.is_null() && room_capacity > 0 || doors.is_null() && door_capacity > 0 {
            return Err(NULL);
        }
        let no_count = std::ptr::null_mut();
        // SAFETY: the header's contract covers all four pointers.
        unsafe {
            let ids = controls(engine)?.set_level(loaded(level)?)?;
            write_list(ids.rooms.iter().map(|id| id.0), rooms, room_capacity, no_count)?;
            write_list(ids.doors.iter().map(|id| id.0), doors, door_capacity, no_count)
        }
    })
}
