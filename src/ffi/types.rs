//! The constants and structs of the C ABI. Those that start with their size have no padding, and
//! zero is the default of every field.

use crate::Hrtf;

/// A set of head-related transfer functions, which any number of engines can share.
pub struct RoomwalkHrtf(pub(super) Hrtf);

/// The major version of this header.
pub const ROOMWALK_VERSION_MAJOR: u32 = 0;
/// The minor version of this header.
pub const ROOMWALK_VERSION_MINOR: u32 = 1;
/// The patch version of this header.
pub const ROOMWALK_VERSION_PATCH: u32 = 0;

/// Names a source of one engine. It is never zero, and safe to use after the source is removed.
pub type RoomwalkSourceId = u32;
/// Names a room of one engine. It is never zero, and safe to use after the room is removed.
pub type RoomwalkRoomId = u32;

/// The source that every engine has, and that roomwalk_process_block feeds.
pub const ROOMWALK_MAIN_SOURCE: RoomwalkSourceId = 1;
/// The room that roomwalk_load_arir fills. It starts at the origin, with ROOMWALK_BOUNDARY_HOLD.
pub const ROOMWALK_MAIN_ROOM: RoomwalkRoomId = 1;

/// x forward, y left, z up; metres.
pub const ROOMWALK_AXES_AMBISONIC: u32 = 0;
/// x right, y up, z forward; metres.
pub const ROOMWALK_AXES_UNITY: u32 = 1;
/// x right, y up, z backward; metres.
pub const ROOMWALK_AXES_GODOT: u32 = 2;
/// x forward, y right, z up; centimetres.
pub const ROOMWALK_AXES_UNREAL: u32 = 3;

/// Headphones: left, right.
pub const ROOMWALK_OUTPUT_BINAURAL: u32 = 0;
/// (order + 1)^2 channels in ACN order with SN3D gains, turned with the head.
pub const ROOMWALK_OUTPUT_AMBIX: u32 = 1;
/// Loudspeakers: L R.
pub const ROOMWALK_OUTPUT_STEREO: u32 = 2;
/// L R Lb Rb.
pub const ROOMWALK_OUTPUT_QUAD: u32 = 3;
/// L R C LFE Ls Rs. The LFE is silent.
pub const ROOMWALK_OUTPUT_5_1: u32 = 4;
/// L R C LFE Lb Rb Ls Rs.
pub const ROOMWALK_OUTPUT_7_1: u32 = 5;
/// 7.1, then top front left and right, and top back left and right.
pub const ROOMWALK_OUTPUT_7_1_4: u32 = 6;

/// Within 1 dB an octave of the exact quality. The late reverberation is simplified, and so are all
/// but the 12 loudest sources.
pub const ROOMWALK_QUALITY_BALANCED: u32 = 0;
/// Single precision, the full order to the end, and every source on its own.
pub const ROOMWALK_QUALITY_EXACT: u32 = 1;
/// For phones and the web: half the cost of the default. The room is of first order unless the output
/// is Ambisonics, it plays an eighth of the reflections, and all but the 4 loudest sources are simplified.
pub const ROOMWALK_QUALITY_ECONOMY: u32 = 2;

/// The convention is taken from the header, or else the signal. A doubt becomes a warning.
pub const ROOMWALK_FORMAT_AUTO: u32 = 0;
/// ACN order (W, Y, Z, X), SN3D gains.
pub const ROOMWALK_FORMAT_AMBIX: u32 = 1;
/// Furse-Malham order (W, X, Y, Z), with W 3 dB down.
pub const ROOMWALK_FORMAT_FUMA: u32 = 2;
/// ACN order, N3D gains.
pub const ROOMWALK_FORMAT_N3D: u32 = 3;
/// Furse-Malham order, SN3D gains.
pub const ROOMWALK_FORMAT_FUMA_SN3D: u32 = 4;
/// Tetrahedral capsules: front-left-up, front-right-down, back-left-down, back-right-up.
pub const ROOMWALK_FORMAT_A: u32 = 5;
/// An ordinary response of one channel, or the first of any file. Ordinary responses hold no
/// directions, and become a diffuse field. A generated room reports this format.
pub const ROOMWALK_FORMAT_MONO: u32 = 6;
/// An ordinary response of two channels.
pub const ROOMWALK_FORMAT_STEREO: u32 = 7;
/// LL, LR, RL, RR, in one file or two.
pub const ROOMWALK_FORMAT_TRUE_STEREO: u32 = 8;
/// One channel for each loudspeaker, in any layout.
pub const ROOMWALK_FORMAT_SPEAKERS: u32 = 9;

/// Roomwalk's own analysis.
pub const ROOMWALK_METHOD_REFINED: u32 = 0;
/// The analysis of the PerspectiveLiberator paper.
pub const ROOMWALK_METHOD_PAPER: u32 = 1;

/// The caller gave the source's distance.
pub const ROOMWALK_DISTANCE_GIVEN: u32 = 0;
/// The file states the source's position.
pub const ROOMWALK_DISTANCE_STATED: u32 = 1;
/// The distance comes from the time before the direct sound.
pub const ROOMWALK_DISTANCE_TIME_OF_FLIGHT: u32 = 2;
/// The distance is estimated from the reflections.
pub const ROOMWALK_DISTANCE_ESTIMATED: u32 = 3;

/// The room is heard inside its walls, and fades out over the blend distance beyond them.
pub const ROOMWALK_BOUNDARY_ZONE: u32 = 0;
/// The room is heard wherever no zone is, as from the nearest place inside its walls.
pub const ROOMWALK_BOUNDARY_HOLD: u32 = 1;
/// The room is heard wherever no zone is, and its walls hold nothing.
pub const ROOMWALK_BOUNDARY_FREE: u32 = 2;

/// A side of the floor plan, from the corner at the index to the next. The sides of a box are
/// 0 front, 1 left, 2 back and 3 right.
pub const ROOMWALK_WALL_SIDE: u32 = 0;
/// The floor of the plan or the box.
pub const ROOMWALK_WALL_FLOOR: u32 = 1;
/// Its ceiling.
pub const ROOMWALK_WALL_CEILING: u32 = 2;
/// The placement's plane at the index.
pub const ROOMWALK_WALL_PLANE: u32 = 3;

/// A place and an orientation. Only the directions of forward and up count, so the columns of a
/// scaled transform can be given as they are. If both are zero, the pose is not turned.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkPose {
    /// The place.
    pub position: [f32; 3],
    /// Where the nose or the microphone's front points.
    pub forward: [f32; 3],
    /// Where the top points.
    pub up: [f32; 3],
}

/// A wall. A place p is inside while dot(normal, p) + distance >= 0.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkPlane {
    /// Points into the room.
    pub normal: [f32; 3],
    /// How far inside the wall the origin lies, if the normal has unit length.
    pub distance: f32,
}

/// The direct sound or a reflection, as the analysis found it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkEvent {
    /// The source or image source.
    pub position: [f32; 3],
    /// When it reaches the microphone, from the file's start.
    pub time_ms: f32,
    /// Its level against the direct sound.
    pub level_db: f32,
}

/// What an engine renders to.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkOutputSettings {
    /// sizeof(RoomwalkOutputSettings).
    pub size: u32,
    /// From 16000 to 192000 Hz. Default 48000.
    pub sample_rate: u32,
    /// A ROOMWALK_OUTPUT_ constant.
    pub kind: u32,
    /// The Ambisonic order of the reflections and the residual, from 1 to 7. Default 3.
    pub order: u32,
    /// A ROOMWALK_QUALITY_ constant.
    pub quality: u32,
    /// The block that the host usually asks for. Any block works; this one is cheapest. Default 256.
    pub block_frames: u32,
    /// For headphones. Null is the built-in set. The engine keeps a reference of its own.
    pub hrtf: *const RoomwalkHrtf,
}

/// What stays fixed for an engine's life.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkSettings {
    /// sizeof(RoomwalkSettings).
    pub size: u32,
    /// A ROOMWALK_AXES_ constant, for all places and directions that the engine takes and gives.
    pub axes: u32,
    /// The unit of those places. Default: the one that goes with the axes.
    pub units_per_metre: f32,
    /// The sources that can be added beside the main one, up to 2000. Default 256.
    pub max_sources: u32,
    /// The rooms that can be added beside the main one, up to 1024. Default 16.
    pub max_rooms: u32,
    /// The reflections of all sources together, from 8 to 65536. Beyond it, quiet and far sources
    /// get fewer. Default 768.
    pub max_reflections: u32,
    /// How far a position trails its updates, up to 1. An orientation trails by 0.6 of it.
    /// Default 0.05, which hides updates that come 60 times a second.
    pub smoothing_seconds: f32,
    /// The doors that can be added, up to 2048. Default 256.
    pub max_doors: u32,
    /// The groups in which direct sounds can be taken apart from the output, up to 2048. Default 16.
    pub max_groups: u32,
}

/// How a room response is read and analysed.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkLoadOptions {
    /// sizeof(RoomwalkLoadOptions).
    pub size: u32,
    /// A ROOMWALK_FORMAT_ constant.
    pub format: u32,
    /// From the microphone to the source, always in metres. Default: found in the response.
    pub source_distance: f32,
    /// Which measurement of a SOFA file, from 0.
    pub measurement: u32,
    /// A ROOMWALK_METHOD_ constant.
    pub method: u32,
    /// The most events, the direct sound included, up to 256. Default: the method's own.
    pub max_events: u32,
    /// If not zero, up and down are swapped, for an Ambisonic response whose Z is inverted.
    pub flip_z: u32,
}

/// The decay times and the size of a room that has no file. Times are 0.1 to 20 seconds.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkDecay {
    /// sizeof(RoomwalkDecay).
    pub size: u32,
    /// The time to fall by 60 dB at 500 Hz and 1 kHz. It has no default.
    pub seconds: f32,
    /// That time at 125 Hz and below. Default: the same.
    pub bass_seconds: f32,
    /// That time at 8 kHz and above. Default: 0.6 times as long.
    pub treble_seconds: f32,
    /// Always in cubic metres. Default: a typical room's with this decay.
    pub volume: f32,
}

/// What one wall does to sound, where it differs from the rest of its room.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkWallMaterial {
    /// sizeof(RoomwalkWallMaterial), in every element of an array.
    pub size: u32,
    /// A ROOMWALK_WALL_ constant.
    pub wall: u32,
    /// Which side or plane, from 0.
    pub index: u32,
    /// If not zero, the wall is not there for sound.
    pub is_open: u32,
    /// From 0 to 1. Default: what the response suggests.
    pub absorption: f32,
    /// If not zero, an absorption of zero means none and not the default.
    pub has_absorption: u32,
    /// What the wall passes, from -120 to 0. Default: the room's.
    pub transmission_db: f32,
    /// If not zero, a transmission_db of zero means 0 dB and not the default.
    pub has_transmission: u32,
}

/// Where a room stands and what bounds it. All of it is in world space.
///
/// Walls from the scene bound the listener, define the zone and mirror moved sources. They are a
/// box or a floor plan, and planes that cut either.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkPlacement {
    /// sizeof(RoomwalkPlacement).
    pub size: u32,
    /// The microphone's pose.
    pub pose: RoomwalkPose,
    /// A ROOMWALK_BOUNDARY_ constant.
    pub boundary: u32,
    /// How far beyond its walls a zone fades out. Default: one metre.
    pub blend_distance: f32,
    /// On all that is heard in the room, from -120 to 40.
    pub gain_db: f32,
    /// The centre and the orientation of a box of walls.
    pub box_pose: RoomwalkPose,
    /// The box's full size along its own x, y and z. All zero for no box.
    pub box_size: [f32; 3],
    /// Walls from the scene replace the estimated ones, unless this is not zero.
    pub keep_estimated_walls: u32,
    /// Must be zero.
    pub reserved: u32,
    /// The number of planes, up to 64.
    pub plane_count: u32,
    /// More walls. The room is what lies inside all of them. They are copied.
    pub planes: *const RoomwalkPlane,
    /// The corners of a floor plan, in place of a box: a simple polygon, which may be concave, in
    /// either winding. Each is two numbers: x and y, or x and z where y is up. They are copied.
    pub corners: *const f32,
    /// The walls that differ from the rest. They are copied.
    pub materials: *const RoomwalkWallMaterial,
    /// The number of corners, from 3 to 256. Zero for no plan.
    pub corner_count: u32,
    /// The number of materials.
    pub material_count: u32,
    /// The frame that the corners, the floor and the ceiling are in. Default: the world.
    pub plan_pose: RoomwalkPose,
    /// The height of the plan's floor.
    pub floor: f32,
    /// The height of the plan's ceiling.
    pub ceiling: f32,
    /// If not zero, the scene's walls reflect, in place of the measured reflections.
    pub reflects: u32,
    /// What the walls pass, from -120 to 0. Default: -45 once the room has a door.
    pub transmission_db: f32,
    /// If not zero, a transmission_db of zero means 0 dB and not the default.
    pub has_transmission: u32,
}

/// What a source is added with.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkSourceSettings {
    /// sizeof(RoomwalkSourceSettings).
    pub size: u32,
    /// If not zero, the source is delayed by its time of flight, up to 150 m, so that movement
    /// bends its pitch.
    pub doppler: u32,
    /// The room at whose loudspeaker it stands until it is placed. Default: the main room.
    pub room: RoomwalkRoomId,
}

/// One source's input for a block.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkInput {
    /// The source. A stale id is passed over.
    pub source: RoomwalkSourceId,
    /// One mono sample for each frame. Null is silence.
    pub samples: *const f32,
}

/// What follows from the output settings and the rooms.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkOutputInfo {
    /// Set this to sizeof(RoomwalkOutputInfo) before the call.
    pub size: u32,
    /// In hertz.
    pub sample_rate: u32,
    /// The output's channels.
    pub channels: u32,
    /// From an input sample to the peak of its direct sound: about 1.6 ms, whatever the block, and
    /// 2 ms more while the limiter is on.
    pub latency_frames: u32,
    /// How long the output goes on after the input has ended.
    pub tail_frames: u32,
}

/// What was found in a room's file.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkRoomInfo {
    /// Set this to sizeof(RoomwalkRoomInfo) before the call.
    pub size: u32,
    /// The ROOMWALK_FORMAT_ that it was read in.
    pub format: u32,
    /// The file's own rate.
    pub sample_rate: u32,
    /// The order that was measured.
    pub order: u32,
    /// The response's length, without its noise floor.
    pub seconds: f32,
    /// From the microphone to the loudspeaker, always in metres.
    pub source_distance: f32,
    /// A ROOMWALK_DISTANCE_ constant.
    pub distance_basis: u32,
    /// The lines that roomwalk_get_warnings gives.
    pub warning_count: u32,
}

/// What the audio thread is doing, for a profiler.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomwalkStatistics {
    /// Set this to sizeof(RoomwalkStatistics) before the call.
    pub size: u32,
    /// The time spent rendering against the time rendered, over the last half second. 1 is a core.
    pub load: f32,
    /// The same for the worst block since the statistics were last read.
    pub peak_load: f32,
    /// The sources that are sounding or ringing out.
    pub sources: u32,
    /// The reflections that play for them.
    pub reflections: u32,
    /// The rooms that are not idle.
    pub rooms: u32,
    /// The sources that hold a voice.
    pub voices: u32,
    /// The sources that sound but are virtual or out of range.
    pub virtual_voices: u32,
    /// The greatest magnitude of the output, with its groups added, since the statistics were last
    /// read. 1 is full scale.
    pub peak: f32,
}
