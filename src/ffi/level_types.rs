//! The constants and structs of doors, levels and paths, under the same rules as the other types.

use super::types::RoomwalkPose;

/// Names a door of one engine. It is never zero, and safe to use after the door is removed.
pub type RoomwalkDoorId = u32;

/// The straight line from the source.
pub const ROOMWALK_PATH_DIRECT: u32 = 0;
/// Off the scene's walls.
pub const ROOMWALK_PATH_REFLECTION: u32 = 1;
/// A reflection of the response itself. It starts at its image source.
pub const ROOMWALK_PATH_MEASURED_REFLECTION: u32 = 2;
/// Round corners and door frames.
pub const ROOMWALK_PATH_DIFFRACTION: u32 = 3;
/// Through walls and shut doors.
pub const ROOMWALK_PATH_TRANSMISSION: u32 = 4;

/// A rectangular opening. It joins the rooms on its two sides, or a room and the open air.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkDoor {
    /// sizeof(RoomwalkDoor).
    pub size: u32,
    /// Its centre. Forward is the way through it, in either sense.
    pub pose: RoomwalkPose,
    /// From side to side. It has no default.
    pub width: f32,
    /// Along the pose's up. It has no default.
    pub height: f32,
    /// What it passes when it is shut, from -120 to 0. Default -25.
    pub transmission_db: f32,
    /// If not zero, a transmission_db of zero means 0 dB and not the default.
    pub has_transmission: u32,
}

/// What a level holds.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkLevelInfo {
    /// Set this to sizeof(RoomwalkLevelInfo) before the call.
    pub size: u32,
    /// An engine with this max_rooms can play it.
    pub room_count: u32,
    /// The same for max_doors.
    pub door_count: u32,
    /// The rate of the first room's file.
    pub sample_rate: u32,
    /// The lines that roomwalk_get_level_warnings gives.
    pub warning_count: u32,
}

/// A point on one of the paths from a source to the listener.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkPathPoint {
    /// In world space.
    pub position: [f32; 3],
    /// Which path it is on, from 0. Draw a line to the next point if that has the same.
    pub path: u32,
    /// The path's ROOMWALK_PATH_ constant. Later versions may add kinds.
    pub kind: u32,
    /// The whole path's length.
    pub length: f32,
    /// The whole path's gain at 1 kHz, against the direct sound at one metre.
    pub gain_db: f32,
}
