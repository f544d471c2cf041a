//! The functions that the scripts call.
//!
//! Only `roomwalk_unity_wait` waits for slow work. A pointer is null or valid for the call, a stale
//! handle does nothing, and a matrix is local-to-world and column-major, as Unity stores it.
#![allow(unsafe_code)]

use glam::Mat4;
use roomwalk::ffi::RoomwalkLoadOptions;
use roomwalk::host::wait_for_tasks;
use roomwalk::memory;

use super::types::*;
use crate::geometry::{pose, space};
use crate::guard::guarded;
use crate::listener;
use crate::loading::{self, Loaded};
use crate::outline::edges;
use crate::scene_room::SceneRoom;
use crate::world::{self, World};

fn with_world<T: Default>(body: impl FnOnce(&mut World) -> Option<T>) -> T {
    guarded(None, || body(&mut world::lock())).unwrap_or_default()
}

/// # Safety
/// `bytes` is null, or valid for `size` bytes.
unsafe fn copied(bytes: *const u8, size: u32) -> Option<roomwalk::Result<Vec<u8>>> {
    // SAFETY: the caller vouches for the size.
    (!bytes.is_null()).then(|| memory::copy(unsafe { read_list(bytes, size) }))
}

/// # Safety
/// `items` is null, or valid for `count` items during `'a`.
unsafe fn read_list<'a, T>(items: *const T, count: u32) -> &'a [T] {
    // SAFETY: it is not null, and the caller vouches for the count.
    if items.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(items, count as usize) } }
}

/// Writes as many items as fit, and gives the number that there are.
///
/// # Safety
/// `out` is null, or valid for `capacity` items.
unsafe fn write_list<T>(list: &[T], out: *mut T, capacity: u32) -> u32 {
    if !out.is_null() {
        // SAFETY: no more than the capacity is written.
        unsafe { out.copy_from_nonoverlapping(list.as_ptr(), list.len().min(capacity as usize)) };
    }
    list.len() as u32
}

/// Forgets the rooms, the doors, the listener and the HRTF that an earlier script domain has left behind.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_clear() {
    with_world(|world| {
        world.rooms.clear();
        world.doors.clear();
        world.hrtf = Loaded::EMPTY;
        listener::set_scripted(None);
        Some(())
    });
}

/// Returns when all files are loaded and every effect plays what it has been asked to.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_wait() {
    guarded((), || {
        wait_for_tasks();
        world::update_engines();
    });
}

/// Gives the handle of a new room. It plays once it has been loaded and placed.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_add_room() -> u32 {
    with_world(|world| {
        let handle = world.new_number();
        world.rooms.insert(handle, SceneRoom::new());
        Some(handle)
    })
}

/// Fades a room out and ends its handle.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_remove_room(room: u32) {
    with_world(|world| world.rooms.remove(&room).map(|_| world.wake()));
}

/// Copies a file's bytes and starts to analyse them. Null options empty the room.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_load_room(
    room: u32,
    bytes: *const u8,
    size: u32,
    options: *const RoomwalkLoadOptions,
) {
    const NEWER: &str =
        "the response was imported by a newer Roomwalk; update the package, or import it again";
    // SAFETY: the scripts pass null, or `size` bytes and valid options.
    let (bytes, options) =
        unsafe { (copied(bytes, size).unwrap_or(Ok(Vec::new())), options.as_ref()) };
    with_world(|world| {
        let analysis = &mut world.rooms.get_mut(&room)?.analysis;
        match options.map(load_options) {
            None => *analysis = Loaded::EMPTY,
            Some(None) => analysis.fail(NEWER.into()),
            Some(Some(options)) => analysis.start(move || loading::room(&bytes?, &options)),
        }
        Some(())
    });
}

/// Moves a room or changes its walls. It costs next to nothing while they stay the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_place_room(
    room: u32,
    placement: *const RoomwalkUnityPlacement,
) {
    // SAFETY: the scripts pass null, or a valid placement.
    let given = unsafe { placement.as_ref() };
    with_world(|world| {
        let (room, placement) = (world.rooms.get_mut(&room)?, given?.placement());
        if (&room.placement, room.slots) != (&placement, given?.slots) {
            (room.placement, room.slots) = (placement, given?.slots);
            world.wake();
        }
        Some(())
    });
}

/// Gives a room the walls that are not a box. Only a mesh that has changed costs much.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_shape_room(room: u32, walls: *const RoomwalkUnityWalls) {
    // SAFETY: the scripts pass null or a valid struct, whose lists are null or as long as it says.
    let (given, corners, points, special) = unsafe {
        let Some(given) = walls.as_ref() else { return };
        (
            given,
            read_list(given.corners.cast::<[f32; 2]>(), given.corner_count),
            read_list(given.mesh_points.cast::<[f32; 3]>(), given.mesh_point_count),
            read_list(given.special_walls, given.special_wall_count),
        )
    };
    with_world(|world| {
        let mesh =
            (given.has_mesh != 0).then(|| (points, Mat4::from_cols_array(&given.mesh_matrix)));
        let has_changed = world.rooms.get_mut(&room)?.shape(given.walls(corners, special), mesh);
        has_changed.then(|| world.wake())
    });
}

/// Gives the handle of a new door. It counts once it has been placed.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_add_door() -> u32 {
    with_world(|world| {
        let handle = world.new_number();
        world.doors.insert(handle, None);
        Some(handle)
    })
}

/// Moves, opens or shuts a door. It costs next to nothing while that stays the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_place_door(door: u32, given: *const RoomwalkUnityDoor) {
    // SAFETY: the scripts pass null, or a valid door.
    let given = unsafe { given.as_ref() };
    with_world(|world| {
        let wanted = given?.wanted();
        (world.doors.get_mut(&door)?.replace(wanted) != Some(wanted)).then(|| world.wake())
    });
}

/// Removes a door and ends its handle.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_remove_door(door: u32) {
    with_world(|world| world.doors.remove(&door).map(|_| world.wake()));
}

/// A ROOMWALK_UNITY_ constant.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_room_state(room: u32) -> u32 {
    with_world(|World { rooms, mixers, .. }| {
        let found = rooms.get_mut(&room)?;
        Some(if found.is_loading(room, mixers) {
            ROOMWALK_UNITY_LOADING
        } else if found.error(room, mixers).is_some() {
            ROOMWALK_UNITY_FAILED
        } else {
            found.analysis.current().map_or(ROOMWALK_UNITY_EMPTY, |_| ROOMWALK_UNITY_READY)
        })
    })
}

/// The number of effects in the room's slots.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_room_effects(room: u32) -> u32 {
    with_world(|world| {
        let room = world.rooms.get(&room)?;
        Some(world.mixers.iter().filter(|mixer| room.is_for(mixer)).count() as u32)
    })
}

/// Writes the error of a room or a door in UTF-8, as far as it fits, and gives its whole size.
/// Handle 0 is the HRTF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_error(handle: u32, text: *mut u8, capacity: u32) -> u32 {
    let error = with_world(|world| match world.rooms.get_mut(&handle) {
        Some(room) => room.error(handle, &world.mixers),
        None if handle == 0 => world.hrtf.error(),
        None => world.door_error(handle),
    });
    // SAFETY: the scripts pass null, or a buffer of `capacity` items.
    unsafe { write_list(error.as_bytes(), text, capacity) }
}

/// As roomwalk_unity_error, for the warnings about a room's file, one line each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_warnings(room: u32, text: *mut u8, capacity: u32) -> u32 {
    let warnings = with_world(|world| {
        Some(world.rooms.get_mut(&room)?.analysis.current()?.warnings().join("\n"))
    });
    // SAFETY: the scripts pass null, or a buffer of `capacity` items.
    unsafe { write_list(warnings.as_bytes(), text, capacity) }
}

/// Writes the coordinates of the loudspeaker and then the image sources, from the microphone, as
/// far as they fit. It gives the number of floats that there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_events(room: u32, floats: *mut f32, capacity: u32) -> u32 {
    let coordinates: Vec<f32> = with_world(|world| {
        let events = world.rooms.get_mut(&room)?.analysis.current()?.events(space());
        Some(events.iter().flat_map(|event| event.position).collect())
    });
    // SAFETY: the scripts pass null, or a buffer of `capacity` items.
    unsafe { write_list(&coordinates, floats, capacity) }
}

/// As roomwalk_unity_events, for the two ends of each edge of the estimated walls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_edges(room: u32, floats: *mut f32, capacity: u32) -> u32 {
    let coordinates: Vec<f32> = with_world(|world| {
        let walls = world.rooms.get_mut(&room)?.analysis.current()?.walls(space());
        Some(edges(&walls).as_flattened().iter().flat_map(|end| end.to_array()).collect())
    });
    // SAFETY: the scripts pass null, or a buffer of `capacity` items.
    unsafe { write_list(&coordinates, floats, capacity) }
}

/// Puts the listener at a matrix of 16 floats, or with null back at Unity's AudioListener.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_set_listener(matrix: *const f32) {
    // SAFETY: the scripts pass null, or 16 floats.
    let matrix = unsafe { matrix.cast::<[f32; 16]>().as_ref() };
    guarded((), || listener::set_scripted(matrix.map(|it| pose(Mat4::from_cols_array(it)))));
}

/// Copies a SOFA file's bytes and starts to read them. Null brings back the built-in set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_load_hrtf(bytes: *const u8, size: u32) {
    // SAFETY: the scripts pass null, or `size` bytes.
    let bytes = unsafe { copied(bytes, size) };
    with_world(|world| {
        match bytes {
            Some(bytes) => world.hrtf.start(move || loading::hrtf(&bytes?)),
            None => world.hrtf = Loaded::EMPTY,
        }
        Some(())
    });
}
