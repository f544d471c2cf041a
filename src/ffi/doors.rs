//! Adding, moving, opening and removing doors.

use super::arguments::{given_or_flagged, read_struct};
use super::engine::{RoomwalkEngine, controls};
use super::level_types::{RoomwalkDoor, RoomwalkDoorId};
use super::rooms::add;
use super::status::{NULL, Outcome, RoomwalkStatus, control, real_time};
use crate::{Door, DoorId};

/// # Safety
/// As for [`read_struct`].
unsafe fn read_door(pointer: *const RoomwalkDoor) -> Outcome<Door> {
    // A door has no default size, so null cannot stand for one.
    if pointer.is_null() {
        return Err(NULL);
    }
    // SAFETY: the caller vouches for it.
    let door = unsafe { read_struct(pointer) }?;
    Ok(Door {
        transmission_db: given_or_flagged(door.transmission_db, door.has_transmission),
        ..Door::new(door.pose.into(), door.width, door.height)
    })
}

/// Adds a door, with an openness from 0 (shut) to 1. Add the zones that it joins first. From then on
/// their walls stop sound, and the door moves with them.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_add_door(
    engine: *mut RoomwalkEngine,
    door: *const RoomwalkDoor,
    openness: f32,
    id: *mut RoomwalkDoorId,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers all three pointers.
    unsafe { add(id, || Ok(controls(engine)?.add_door(&read_door(door)?, openness)?.0)) }
}

/// Moves a door, or changes its size or its transmission. It keeps its openness, and finds its
/// rooms again. If they move too, place them first.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_place_door(
    engine: *mut RoomwalkEngine,
    id: RoomwalkDoorId,
    door: *const RoomwalkDoor,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers both pointers.
    control(|| unsafe { Ok(controls(engine)?.place_door(DoorId(id), &read_door(door)?)?) })
}

/// Removes a door. A room that has no door left lets sound through its walls again.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_remove_door(
    engine: *mut RoomwalkEngine,
    id: RoomwalkDoorId,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    control(|| Ok(unsafe { controls(engine) }?.remove_door(DoorId(id))?))
}

/// Opens or shuts a door, from 0 (shut) to 1.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_set_door_openness(
    engine: *mut RoomwalkEngine,
    id: RoomwalkDoorId,
    openness: f32,
) -> RoomwalkStatus {
    // SAFETY: the header's contract covers the engine.
    real_time(|| Ok(unsafe { controls(engine) }?.set_door_openness(DoorId(id), openness)?))
}
