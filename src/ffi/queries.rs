//! What an engine tells about its output, its rooms, its paths and its load.

use libc::c_char;

use super::arguments::{DISTANCE_BASES, PATH_KINDS, constant, write_struct};
use super::engine::{RoomwalkEngine, controls};
use super::level_types::RoomwalkPathPoint;
use super::lists::{write_lines, write_list};
use super::status::{RoomwalkStatus, control, real_time};
use super::types::*;
use crate::{Format, Plane, RoomEvent, RoomId, SoundPath, SourceId};

/// The output's rate and channels, the latency and the length of the tail.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_output_info(
    engine: *const RoomwalkEngine,
    info: *mut RoomwalkOutputInfo,
) -> RoomwalkStatus {
    control(|| {
        // SAFETY: the header's contract covers the engine.
        let engine = unsafe { controls(engine) }?;
        let output = engine.output();
        let found = RoomwalkOutputInfo {
            size: 0,
            sample_rate: output.sample_rate,
            channels: output.channels() as u32,
            latency_frames: engine.latency_frames() as u32,
            tail_frames: engine.tail_frames() as u32,
        };
        // SAFETY: the header's contract covers the struct.
        unsafe { write_struct(info, found) }
    })
}

/// What was found in a room's file.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_room_info(
    engine: *const RoomwalkEngine,
    id: RoomwalkRoomId,
    info: *mut RoomwalkRoomInfo,
) -> RoomwalkStatus {
    control(|| {
        // SAFETY: the header's contract covers the engine.
        let room = unsafe { controls(engine) }?.room(RoomId(id))?;
        let found = RoomwalkRoomInfo {
            size: 0,
            format: constant(&Format::ALL, room.format()),
            sample_rate: room.sample_rate(),
            order: room.order() as u32,
            seconds: room.seconds(),
            source_distance: room.source_distance(),
            distance_basis: constant(&DISTANCE_BASES, room.distance_basis()),
            warning_count: room.warnings().len() as u32,
        };
        // SAFETY: the header's contract covers the struct.
        unsafe { write_struct(info, found) }
    })
}

/// What had to be guessed about a room or looks wrong, one line each, in UTF-8. Show it to the user.
///
/// text gets as much as fits in capacity bytes, and always its closing zero. size, unless it is
/// null, gets the bytes that all of it needs, which is 1 if there is no warning.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_warnings(
    engine: *const RoomwalkEngine,
    id: RoomwalkRoomId,
    text: *mut c_char,
    capacity: u32,
    size: *mut u32,
) -> RoomwalkStatus {
    control(|| {
        // SAFETY: the header's contract covers the engine.
        let room = unsafe { controls(engine) }?.room(RoomId(id))?;
        // SAFETY: the header's contract covers both pointers.
        unsafe { write_lines(room.warnings(), text, capacity, size) }
    })
}

/// A room's direct sound and then its reflections, in world space.
///
/// events gets as many as fit in capacity. count, unless it is null, gets how many there are.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_events(
    engine: *const RoomwalkEngine,
    id: RoomwalkRoomId,
    events: *mut RoomwalkEvent,
    capacity: u32,
    count: *mut u32,
) -> RoomwalkStatus {
    let convert =
        |RoomEvent { position, time_ms, level_db }| RoomwalkEvent { position, time_ms, level_db };
    // SAFETY: the header's contract covers all three pointers.
    control(|| unsafe {
        let list = controls(engine)?.room_events(RoomId(id))?;
        write_list(list.into_iter().map(convert), events, capacity, count)
    })
}

/// A room's estimated walls, in world space, so that a level can be built to match.
///
/// walls gets as many as fit in capacity. count, unless it is null, gets how many there are.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_walls(
    engine: *const RoomwalkEngine,
    id: RoomwalkRoomId,
    walls: *mut RoomwalkPlane,
    capacity: u32,
    count: *mut u32,
) -> RoomwalkStatus {
    let convert = |Plane { normal, distance }| RoomwalkPlane { normal, distance };
    // SAFETY: the header's contract covers all three pointers.
    control(|| unsafe {
        let list = controls(engine)?.room_walls(RoomId(id))?;
        write_list(list.into_iter().map(convert), walls, capacity, count)
    })
}

/// The paths by which a source reaches the listener now, for an editor to draw. It needs no audio
/// to be running. The points come path by path, the strongest first, each from the source to the
/// listener.
///
/// points gets as many as fit in capacity. count, unless it is null, gets how many there are.
///
/// [control thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_source_paths(
    engine: *const RoomwalkEngine,
    id: RoomwalkSourceId,
    points: *mut RoomwalkPathPoint,
    capacity: u32,
    count: *mut u32,
) -> RoomwalkStatus {
    let convert = |(SoundPath { kind, points, length, gain_db }, path)| {
        let kind = constant(&PATH_KINDS, kind);
        (points.into_iter()).map(move |position| RoomwalkPathPoint {
            position,
            path,
            kind,
            length,
            gain_db,
        })
    };
    // SAFETY: the header's contract covers all three pointers.
    control(|| unsafe {
        let paths = controls(engine)?.source_paths(SourceId(id))?;
        write_list(paths.into_iter().zip(0..).flat_map(convert), points, capacity, count)
    })
}

/// The engine's own load and activity.
///
/// [any thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_get_statistics(
    engine: *const RoomwalkEngine,
    statistics: *mut RoomwalkStatistics,
) -> RoomwalkStatus {
    real_time(|| {
        // SAFETY: the header's contract covers the engine.
        let now = unsafe { controls(engine) }?.statistics();
        let found = RoomwalkStatistics {
            size: 0,
            load: now.load,
            peak_load: now.peak_load,
            sources: now.sources as u32,
            reflections: now.reflections as u32,
            rooms: now.rooms as u32,
            voices: now.voices as u32,
            virtual_voices: now.virtual_voices as u32,
            peak: now.peak,
        };
        // SAFETY: the header's contract covers the struct.
        unsafe { write_struct(statistics, found) }
    })
}
