//! The calls that the package's scripts make. `cargo xtask declarations` writes their C#.
//!
//! They are private to the package, which always ships with its own library. Only
//! `roomwalk_unity_wait` waits for slow work. A pointer is null or valid for the call, a stale
//! handle does nothing, and a matrix is local-to-world and column-major, as Unity stores it.
#![allow(unsafe_code)]

use glam::Mat4;
use roomwalk::ffi::*;
use roomwalk::{Boundary, Format, LoadOptions, Method, Placement, memory};

use crate::callbacks::guarded;
use crate::geometry::{edges, pose, wall_box};
use crate::loading::{self, Loaded};
use crate::mixer::space;
use crate::scene_room::SceneRoom;
use crate::world::{self, World};

/// The room has no response.
pub const ROOMWALK_UNITY_EMPTY: u32 = 0;
/// Its response is being analysed or prepared.
pub const ROOMWALK_UNITY_LOADING: u32 = 1;
/// It plays in every effect of its slots.
pub const ROOMWALK_UNITY_READY: u32 = 2;
/// It has an error.
pub const ROOMWALK_UNITY_FAILED: u32 = 3;

/// A RoomwalkRoom's transform and fields.
#[repr(C)]
pub struct RoomwalkUnityPlacement {
    /// The microphone's transform.
    pub matrix: [f32; 16],
    /// The BoxCollider's transform.
    pub box_matrix: [f32; 16],
    /// The BoxCollider's centre.
    pub box_center: [f32; 3],
    /// The BoxCollider's size.
    pub box_size: [f32; 3],
    /// Zero if there is no BoxCollider.
    pub has_box: u32,
    /// If not zero, the estimated walls stay beside the box.
    pub keep_estimated_walls: u32,
    /// A ROOMWALK_BOUNDARY_ constant.
    pub boundary: u32,
    /// In metres.
    pub blend_distance: f32,
    /// On all that is heard in the room.
    pub gain_db: f32,
    /// One bit for each slot that plays the room.
    pub slots: u32,
}

impl RoomwalkUnityPlacement {
    fn placement(&self) -> Placement {
        let mut placement = Placement::default();
        placement.pose = pose(Mat4::from_cols_array(&self.matrix));
        placement.wall_box = (self.has_box != 0).then(|| {
            let matrix = Mat4::from_cols_array(&self.box_matrix);
            wall_box(matrix, self.box_center.into(), self.box_size.into())
        });
        placement.keep_estimated_walls = self.keep_estimated_walls != 0;
        placement.boundary = match self.boundary {
            ROOMWALK_BOUNDARY_ZONE => Boundary::Zone,
            ROOMWALK_BOUNDARY_FREE => Boundary::Free,
            _ => Boundary::Hold,
        };
        (placement.blend_distance, placement.gain_db) = (Some(self.blend_distance), self.gain_db);
        placement
    }
}

/// `None` if they name a choice that this version does not have.
fn load_options(stored: &RoomwalkLoadOptions) -> Option<LoadOptions> {
    let mut options = LoadOptions::default();
    options.format = match stored.format {
        ROOMWALK_FORMAT_AUTO => Format::Auto,
        ROOMWALK_FORMAT_AMBIX => Format::Ambix,
        ROOMWALK_FORMAT_FUMA => Format::Fuma,
        ROOMWALK_FORMAT_N3D => Format::N3d,
        ROOMWALK_FORMAT_FUMA_SN3D => Format::FumaSn3d,
        ROOMWALK_FORMAT_A => Format::AFormat,
        ROOMWALK_FORMAT_MONO => Format::Mono,
        ROOMWALK_FORMAT_STEREO => Format::Stereo,
        ROOMWALK_FORMAT_TRUE_STEREO => Format::TrueStereo,
        ROOMWALK_FORMAT_SPEAKERS => Format::Speakers,
        _ => return None,
    };
    options.method = match stored.method {
        ROOMWALK_METHOD_REFINED => Method::Refined,
        ROOMWALK_METHOD_PAPER => Method::Paper,
        _ => return None,
    };
    options.measurement = stored.measurement as usize;
    options.source_distance = (stored.source_distance != 0.0).then_some(stored.source_distance);
    options.max_events = (stored.max_events != 0).then_some(stored.max_events as usize);
    options.flip_z = stored.flip_z != 0;
    Some(options)
}

fn with_world<T: Default>(body: impl FnOnce(&mut World) -> Option<T>) -> T {
    guarded(None, || body(&mut world::lock())).unwrap_or_default()
}

/// # Safety
/// `bytes` is null, or valid for `size` bytes.
unsafe fn copied(bytes: *const u8, size: u32) -> Option<Result<Vec<u8>, String>> {
    // SAFETY: it is not null, and the caller vouches for the size.
    let bytes =
        (!bytes.is_null()).then(|| unsafe { std::slice::from_raw_parts(bytes, size as usize) })?;
    Some(memory::copy(bytes).map_err(|error| error.to_string()))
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

/// Forgets the rooms, the listener and the HRTF that an earlier script domain has left behind.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_clear() {
    with_world(|world| {
        world.rooms.clear();
        world.hrtf = Loaded::EMPTY;
        world.set_listener(None);
        Some(())
    });
}

/// Returns when all files are loaded and every effect plays what it has been asked to.
#[unsafe(no_mangle)]
pub extern "C" fn roomwalk_unity_wait() {
    guarded((), || {
        loading::finish();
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

/// Writes a room's error in UTF-8, as far as it fits, and gives its whole size. Room 0 is the HRTF.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_unity_error(room: u32, text: *mut u8, capacity: u32) -> u32 {
    let error = with_world(|World { rooms, mixers, hrtf, .. }| match room {
        0 => hrtf.error(),
        _ => rooms.get_mut(&room)?.error(room, mixers),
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
    with_world(|world| {
        world.set_listener(matrix.map(|matrix| pose(Mat4::from_cols_array(matrix))));
        Some(())
    });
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
