// Roomwalk: walk through a measured room. MIT OR Apache-2.0.
// Generated from src/ffi by `cargo xtask header`. Do not edit.
//
// One source in one room takes five calls:
//
//   roomwalk_create(NULL, NULL, &engine);                      // 48 kHz, headphones
//   roomwalk_load_arir(engine, "hall.wav", NULL);
//   roomwalk_set_listener(engine, &pose);                      // whenever the player moves
//   roomwalk_process_block(engine, mono, stereo, 2, frames);   // in the audio callback
//   roomwalk_destroy(engine);
//
// Threads. Each function's comment ends with one of these:
//
//   [control thread]  Any thread but the audio thread, and several at once. It may allocate, lock
//                     and read files. It is safe while audio runs.
//   [audio thread]    One thread at a time for each engine. It never allocates, frees, locks or waits.
//   [any thread]      Either of them, at any time. It never allocates, frees, locks or waits.
//
// Pointers are null, or valid for the length of the call; none is kept. Text is UTF-8.
//
// A struct that starts with its size may grow in later versions. Zero it, set its size to its
// sizeof, and fill in what you need: zero is every field's default, and null is all defaults.
//
// A call that fails changes nothing. roomwalk_status_message says why it failed.

#ifndef ROOMWALK_H
#define ROOMWALK_H

#include <stddef.h>
#include <stdint.h>

// The straight line from the source.
#define ROOMWALK_PATH_DIRECT 0

// Off the scene's walls.
#define ROOMWALK_PATH_REFLECTION 1

// A reflection of the response itself. It starts at its image source.
#define ROOMWALK_PATH_MEASURED_REFLECTION 2

// Round corners and door frames.
#define ROOMWALK_PATH_DIFFRACTION 3

// Through walls and shut doors.
#define ROOMWALK_PATH_TRANSMISSION 4

// The source has no input, or its gains are zero.
#define ROOMWALK_SOURCE_SILENT 0

// It sounds, and has a voice.
#define ROOMWALK_SOURCE_AUDIBLE 1

// It sounds, but others have the voices. It needs its input to win one back.
#define ROOMWALK_SOURCE_VIRTUAL 2

// It is beyond its far distance, or its distance gain is zero. It needs no input meanwhile.
#define ROOMWALK_SOURCE_OUT_OF_RANGE 3

// The major version of this header.
#define ROOMWALK_VERSION_MAJOR 0

// The minor version of this header.
#define ROOMWALK_VERSION_MINOR 1

// The patch version of this header.
#define ROOMWALK_VERSION_PATCH 0

// x forward, y left, z up; metres.
#define ROOMWALK_AXES_AMBISONIC 0

// x right, y up, z forward; metres.
#define ROOMWALK_AXES_UNITY 1

// x right, y up, z backward; metres.
#define ROOMWALK_AXES_GODOT 2

// x forward, y right, z up; centimetres.
#define ROOMWALK_AXES_UNREAL 3

// Headphones: left, right.
#define ROOMWALK_OUTPUT_BINAURAL 0

// (order + 1)^2 channels in ACN order with SN3D gains, turned with the head.
#define ROOMWALK_OUTPUT_AMBIX 1

// Loudspeakers: L R.
#define ROOMWALK_OUTPUT_STEREO 2

// L R Lb Rb.
#define ROOMWALK_OUTPUT_QUAD 3

// L R C LFE Ls Rs. The LFE is silent.
#define ROOMWALK_OUTPUT_5_1 4

// L R C LFE Lb Rb Ls Rs.
#define ROOMWALK_OUTPUT_7_1 5

// 7.1, then top front left and right, and top back left and right.
#define ROOMWALK_OUTPUT_7_1_4 6

// Within 1 dB an octave of the exact quality. The late reverberation is simplified, and so are all
// but the 12 loudest sources.
#define ROOMWALK_QUALITY_BALANCED 0

// Single precision, the full order to the end, and every source on its own.
#define ROOMWALK_QUALITY_EXACT 1

// For phones and the web: half the cost of the default. The room is of first order unless the output
// is Ambisonics, it plays an eighth of the reflections, and all but the 4 loudest sources are simplified.
#define ROOMWALK_QUALITY_ECONOMY 2

// The convention is taken from the header, or else the signal. A doubt becomes a warning.
#define ROOMWALK_FORMAT_AUTO 0

// ACN order (W, Y, Z, X), SN3D gains.
#define ROOMWALK_FORMAT_AMBIX 1

// Furse-Malham order (W, X, Y, Z), with W 3 dB down.
#define ROOMWALK_FORMAT_FUMA 2

// ACN order, N3D gains.
#define ROOMWALK_FORMAT_N3D 3

// Furse-Malham order, SN3D gains.
#define ROOMWALK_FORMAT_FUMA_SN3D 4

// Tetrahedral capsules: front-left-up, front-right-down, back-left-down, back-right-up.
#define ROOMWALK_FORMAT_A 5

// An ordinary response of one channel, or the first of any file. Ordinary responses hold no
// directions, and become a diffuse field. A generated room reports this format.
#define ROOMWALK_FORMAT_MONO 6

// An ordinary response of two channels.
#define ROOMWALK_FORMAT_STEREO 7

// LL, LR, RL, RR, in one file or two.
#define ROOMWALK_FORMAT_TRUE_STEREO 8

// One channel for each loudspeaker, in any layout.
#define ROOMWALK_FORMAT_SPEAKERS 9

// Roomwalk's own analysis.
#define ROOMWALK_METHOD_REFINED 0

// The analysis of the PerspectiveLiberator paper.
#define ROOMWALK_METHOD_PAPER 1

// The caller gave the source's distance.
#define ROOMWALK_DISTANCE_GIVEN 0

// The file states the source's position.
#define ROOMWALK_DISTANCE_STATED 1

// The distance comes from the time before the direct sound.
#define ROOMWALK_DISTANCE_TIME_OF_FLIGHT 2

// The distance is estimated from the reflections.
#define ROOMWALK_DISTANCE_ESTIMATED 3

// The room is heard inside its walls, and fades out over the blend distance beyond them.
#define ROOMWALK_BOUNDARY_ZONE 0

// The room is heard wherever no zone is, as from the nearest place inside its walls.
#define ROOMWALK_BOUNDARY_HOLD 1

// The room is heard wherever no zone is, and its walls hold nothing.
#define ROOMWALK_BOUNDARY_FREE 2

// A side of the floor plan, from the corner at the index to the next. The sides of a box are
// 0 front, 1 left, 2 back and 3 right.
#define ROOMWALK_WALL_SIDE 0

// The floor of the plan or the box.
#define ROOMWALK_WALL_FLOOR 1

// Its ceiling.
#define ROOMWALK_WALL_CEILING 2

// The placement's plane at the index.
#define ROOMWALK_WALL_PLANE 3

// One listener, with its rooms and sources.
typedef struct RoomwalkEngine RoomwalkEngine;

// A set of head-related transfer functions, which any number of engines can share.
typedef struct RoomwalkHrtf RoomwalkHrtf;

// The analysed rooms of a level file, with their walls and the doors between them. It is
// immutable, and any number of engines can play it, whatever their axes and unit.
typedef struct RoomwalkLevel RoomwalkLevel;

// An analysed room. It is immutable, and any number of engines can play it without a copy.
typedef struct RoomwalkRoom RoomwalkRoom;

// ROOMWALK_OK, or why a call failed. Later versions may add failures.
typedef int32_t RoomwalkStatus;

// A place and an orientation. Only the directions of forward and up count, so the columns of a
// scaled transform can be given as they are. If both are zero, the pose is not turned.
typedef struct {
  // The place.
  float position[3];
  // Where the nose or the microphone's front points.
  float forward[3];
  // Where the top points.
  float up[3];
} RoomwalkPose;

// A rectangular opening. It joins the rooms on its two sides, or a room and the open air.
typedef struct {
  // sizeof(RoomwalkDoor).
  uint32_t size;
  // Its centre. Forward is the way through it, in either sense.
  RoomwalkPose pose;
  // From side to side. It has no default.
  float width;
  // Along the pose's up. It has no default.
  float height;
  // What it passes when it is shut, from -120 to 0. Default -25.
  float transmission_db;
  // If not zero, a transmission_db of zero means 0 dB and not the default.
  uint32_t has_transmission;
} RoomwalkDoor;

// Names a door of one engine. It is never zero, and safe to use after the door is removed.
typedef uint32_t RoomwalkDoorId;

// What an engine renders to.
typedef struct {
  // sizeof(RoomwalkOutputSettings).
  uint32_t size;
  // From 16000 to 192000 Hz. Default 48000.
  uint32_t sample_rate;
  // A ROOMWALK_OUTPUT_ constant.
  uint32_t kind;
  // The Ambisonic order of the reflections and the residual, from 1 to 7. Default 3.
  uint32_t order;
  // A ROOMWALK_QUALITY_ constant.
  uint32_t quality;
  // The block that the host usually asks for. Any block works; this one is cheapest. Default 256.
  uint32_t block_frames;
  // For headphones. Null is the built-in set. The engine keeps a reference of its own.
  const RoomwalkHrtf *hrtf;
} RoomwalkOutputSettings;

// What stays fixed for an engine's life.
typedef struct {
  // sizeof(RoomwalkSettings).
  uint32_t size;
  // A ROOMWALK_AXES_ constant, for all places and directions that the engine takes and gives.
  uint32_t axes;
  // The unit of those places. Default: the one that goes with the axes.
  float units_per_metre;
  // The sources that can be added beside the main one, up to 2000. Default 256.
  uint32_t max_sources;
  // The rooms that can be added beside the main one, up to 1024. Default 16.
  uint32_t max_rooms;
  // The reflections of all sources together, from 8 to 65536. Beyond it, quiet and far sources
  // get fewer. Default 768.
  uint32_t max_reflections;
  // How far a position trails its updates, up to 1. An orientation trails by 0.6 of it.
  // Default 0.05, which hides updates that come 60 times a second.
  float smoothing_seconds;
  // The doors that can be added, up to 2048. Default 256.
  uint32_t max_doors;
  // The groups in which direct sounds can be taken apart from the output, up to 2048. Default 16.
  uint32_t max_groups;
} RoomwalkSettings;

// What a level holds.
typedef struct {
  // Set this to sizeof(RoomwalkLevelInfo) before the call.
  uint32_t size;
  // An engine with this max_rooms can play it.
  uint32_t room_count;
  // The same for max_doors.
  uint32_t door_count;
  // The rate of the first room's file.
  uint32_t sample_rate;
  // The lines that roomwalk_get_level_warnings gives.
  uint32_t warning_count;
} RoomwalkLevelInfo;

// Names a room of one engine. It is never zero, and safe to use after the room is removed.
typedef uint32_t RoomwalkRoomId;

// Names a source of one engine. It is never zero, and safe to use after the source is removed.
typedef uint32_t RoomwalkSourceId;

// One source's input for a block.
typedef struct {
  // The source. A stale id is passed over.
  RoomwalkSourceId source;
  // One mono sample for each frame. Null is silence.
  const float *samples;
} RoomwalkInput;

// What follows from the output settings and the rooms.
typedef struct {
  // Set this to sizeof(RoomwalkOutputInfo) before the call.
  uint32_t size;
  // In hertz.
  uint32_t sample_rate;
  // The output's channels.
  uint32_t channels;
  // From an input sample to the peak of its direct sound: about 1.6 ms, whatever the block, and
  // 2 ms more while the limiter is on.
  uint32_t latency_frames;
  // How long the output goes on after the input has ended.
  uint32_t tail_frames;
} RoomwalkOutputInfo;

// What was found in a room's file.
typedef struct {
  // Set this to sizeof(RoomwalkRoomInfo) before the call.
  uint32_t size;
  // The ROOMWALK_FORMAT_ that it was read in.
  uint32_t format;
  // The file's own rate.
  uint32_t sample_rate;
  // The order that was measured.
  uint32_t order;
  // The response's length, without its noise floor.
  float seconds;
  // From the microphone to the loudspeaker, always in metres.
  float source_distance;
  // A ROOMWALK_DISTANCE_ constant.
  uint32_t distance_basis;
  // The lines that roomwalk_get_warnings gives.
  uint32_t warning_count;
} RoomwalkRoomInfo;

// The direct sound or a reflection, as the analysis found it.
typedef struct {
  // The source or image source.
  float position[3];
  // When it reaches the microphone, from the file's start.
  float time_ms;
  // Its level against the direct sound.
  float level_db;
} RoomwalkEvent;

// A wall. A place p is inside while dot(normal, p) + distance >= 0.
typedef struct {
  // Points into the room.
  float normal[3];
  // How far inside the wall the origin lies, if the normal has unit length.
  float distance;
} RoomwalkPlane;

// A point on one of the paths from a source to the listener.
typedef struct {
  // In world space.
  float position[3];
  // Which path it is on, from 0. Draw a line to the next point if that has the same.
  uint32_t path;
  // The path's ROOMWALK_PATH_ constant. Later versions may add kinds.
  uint32_t kind;
  // The whole path's length.
  float length;
  // The whole path's gain at 1 kHz, against the direct sound at one metre.
  float gain_db;
} RoomwalkPathPoint;

// What the audio thread is doing, for a profiler.
typedef struct {
  // Set this to sizeof(RoomwalkStatistics) before the call.
  uint32_t size;
  // The time spent rendering against the time rendered, over the last half second. 1 is a core.
  float load;
  // The same for the worst block since the statistics were last read.
  float peak_load;
  // The sources that are sounding or ringing out.
  uint32_t sources;
  // The reflections that play for them.
  uint32_t reflections;
  // The rooms that are not idle.
  uint32_t rooms;
  // The sources that hold a voice.
  uint32_t voices;
  // The sources that sound but are virtual or out of range.
  uint32_t virtual_voices;
  // The greatest magnitude of the output, with its groups added, since the statistics were last
  // read. 1 is full scale.
  float peak;
} RoomwalkStatistics;

// How a room response is read and analysed.
typedef struct {
  // sizeof(RoomwalkLoadOptions).
  uint32_t size;
  // A ROOMWALK_FORMAT_ constant.
  uint32_t format;
  // From the microphone to the source, always in metres. Default: found in the response.
  float source_distance;
  // Which measurement of a SOFA file, from 0.
  uint32_t measurement;
  // A ROOMWALK_METHOD_ constant.
  uint32_t method;
  // The most events, the direct sound included, up to 256. Default: the method's own.
  uint32_t max_events;
  // If not zero, up and down are swapped, for an Ambisonic response whose Z is inverted.
  uint32_t flip_z;
} RoomwalkLoadOptions;

// The decay times and the size of a room that has no file. Times are 0.1 to 20 seconds.
typedef struct {
  // sizeof(RoomwalkDecay).
  uint32_t size;
  // The time to fall by 60 dB at 500 Hz and 1 kHz. It has no default.
  float seconds;
  // That time at 125 Hz and below. Default: the same.
  float bass_seconds;
  // That time at 8 kHz and above. Default: 0.6 times as long.
  float treble_seconds;
  // Always in cubic metres. Default: a typical room's with this decay.
  float volume;
} RoomwalkDecay;

// What one wall does to sound, where it differs from the rest of its room.
typedef struct {
  // sizeof(RoomwalkWallMaterial), in every element of an array.
  uint32_t size;
  // A ROOMWALK_WALL_ constant.
  uint32_t wall;
  // Which side or plane, from 0.
  uint32_t index;
  // If not zero, the wall is not there for sound.
  uint32_t is_open;
  // From 0 to 1. Default: what the response suggests.
  float absorption;
  // If not zero, an absorption of zero means none and not the default.
  uint32_t has_absorption;
  // What the wall passes, from -120 to 0. Default: the room's.
  float transmission_db;
  // If not zero, a transmission_db of zero means 0 dB and not the default.
  uint32_t has_transmission;
} RoomwalkWallMaterial;

// Where a room stands and what bounds it. All of it is in world space.
//
// Walls from the scene bound the listener, define the zone and mirror moved sources. They are a
// box or a floor plan, and planes that cut either.
typedef struct {
  // sizeof(RoomwalkPlacement).
  uint32_t size;
  // The microphone's pose.
  RoomwalkPose pose;
  // A ROOMWALK_BOUNDARY_ constant.
  uint32_t boundary;
  // How far beyond its walls a zone fades out. Default: one metre.
  float blend_distance;
  // On all that is heard in the room, from -120 to 40.
  float gain_db;
  // The centre and the orientation of a box of walls.
  RoomwalkPose box_pose;
  // The box's full size along its own x, y and z. All zero for no box.
  float box_size[3];
  // Walls from the scene replace the estimated ones, unless this is not zero.
  uint32_t keep_estimated_walls;
  // Must be zero.
  uint32_t reserved;
  // The number of planes, up to 64.
  uint32_t plane_count;
  // More walls. The room is what lies inside all of them. They are copied.
  const RoomwalkPlane *planes;
  // The corners of a floor plan, in place of a box: a simple polygon, which may be concave, in
  // either winding. Each is two numbers: x and y, or x and z where y is up. They are copied.
  const float *corners;
  // The walls that differ from the rest. They are copied.
  const RoomwalkWallMaterial *materials;
  // The number of corners, from 3 to 256. Zero for no plan.
  uint32_t corner_count;
  // The number of materials.
  uint32_t material_count;
  // The frame that the corners, the floor and the ceiling are in. Default: the world.
  RoomwalkPose plan_pose;
  // The height of the plan's floor.
  float floor;
  // The height of the plan's ceiling.
  float ceiling;
  // If not zero, the scene's walls reflect, in place of the measured reflections.
  uint32_t reflects;
  // What the walls pass, from -120 to 0. Default: -45 once the room has a door.
  float transmission_db;
  // If not zero, a transmission_db of zero means 0 dB and not the default.
  uint32_t has_transmission;
} RoomwalkPlacement;

// What a source is added with.
typedef struct {
  // sizeof(RoomwalkSourceSettings).
  uint32_t size;
  // If not zero, the source is delayed by its time of flight, up to 150 m, so that movement
  // bends its pitch.
  uint32_t doppler;
  // The room at whose loudspeaker it stands until it is placed. Default: the main room.
  RoomwalkRoomId room;
} RoomwalkSourceSettings;

// The call succeeded.
#define ROOMWALK_OK 0

// A pointer that is needed is null.
#define ROOMWALK_ERROR_NULL 1

// A value of a call that any thread may make is not finite, or out of range.
#define ROOMWALK_ERROR_VALUE 2

// The source, room or door does not exist, or no longer does.
#define ROOMWALK_ERROR_NOT_FOUND 3

// The output buffer has too few channels. It got those that fit.
#define ROOMWALK_ERROR_CHANNELS 4

// Another thread is processing with the same engine.
#define ROOMWALK_ERROR_BUSY 5

// A fault in Roomwalk itself. The engine goes on.
#define ROOMWALK_ERROR_INTERNAL 6

// A setting, an option, a placement, a door or a name is wrong.
#define ROOMWALK_ERROR_ARGUMENT 7

// A file could not be read.
#define ROOMWALK_ERROR_IO 8

// A file is damaged, or of a kind that Roomwalk does not read.
#define ROOMWALK_ERROR_FILE 9

// A file was read, but holds no usable room response or HRTF set.
#define ROOMWALK_ERROR_CONTENT 10

// A limit or a capacity was exceeded.
#define ROOMWALK_ERROR_LIMIT 11

// There was not enough memory. What was playing goes on.
#define ROOMWALK_ERROR_MEMORY 12

// The source that every engine has, and that roomwalk_process_block feeds.
#define ROOMWALK_MAIN_SOURCE 1

// The room that roomwalk_load_arir fills. It starts at the origin, with ROOMWALK_BOUNDARY_HOLD.
#define ROOMWALK_MAIN_ROOM 1

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Adds a door, with an openness from 0 (shut) to 1. Add the zones that it joins first. From then on
// their walls stop sound, and the door moves with them.
//
// [control thread]
RoomwalkStatus roomwalk_add_door(RoomwalkEngine *engine,
                                 const RoomwalkDoor *door,
                                 float openness,
                                 RoomwalkDoorId *id);

// Moves a door, or changes its size or its transmission. It keeps its openness, and finds its
// rooms again. If they move too, place them first.
//
// [control thread]
RoomwalkStatus roomwalk_place_door(RoomwalkEngine *engine,
                                   RoomwalkDoorId id,
                                   const RoomwalkDoor *door);

// Removes a door. A room that has no door left lets sound through its walls again.
//
// [control thread]
RoomwalkStatus roomwalk_remove_door(RoomwalkEngine *engine, RoomwalkDoorId id);

// Opens or shuts a door, from 0 (shut) to 1.
//
// [any thread]
RoomwalkStatus roomwalk_set_door_openness(RoomwalkEngine *engine,
                                          RoomwalkDoorId id,
                                          float openness);

// The library's version: major * 10000 + minor * 100 + patch.
//
// [any thread]
uint32_t roomwalk_version(void);

// Makes an engine. It is silent until it has a room or a placed source.
//
// [control thread]
RoomwalkStatus roomwalk_create(const RoomwalkOutputSettings *output,
                               const RoomwalkSettings *settings,
                               RoomwalkEngine **engine);

// Frees an engine. No other call with it may be running, or follow. Null does nothing.
//
// [control thread]
void roomwalk_destroy(RoomwalkEngine *engine);

// Changes the output in mid-game. Rooms, sources and poses stay.
//
// With the same rate and channel count it crossfades; otherwise the tail is cut. An output with
// more channels takes over with the first buffer that holds them.
//
// [control thread]
RoomwalkStatus roomwalk_set_output(RoomwalkEngine *engine, const RoomwalkOutputSettings *output);

// Frees the rooms and sources that have rung out. Every control call with the engine does so too.
//
// [control thread]
RoomwalkStatus roomwalk_collect(RoomwalkEngine *engine);

// Moves the listener, who glides there. A sudden leap of over 1.5 m against a source or a room
// is crossfaded instead.
//
// [any thread]
RoomwalkStatus roomwalk_set_listener(RoomwalkEngine *engine, const RoomwalkPose *pose);

// Crossfades to a pose, instead of gliding there.
//
// [any thread]
RoomwalkStatus roomwalk_teleport_listener(RoomwalkEngine *engine, const RoomwalkPose *pose);

// Sets the factors on the three parts of the sound, each from 0 to 1000 and at first 1. With
// direct at 0 the engine is a reverb send.
//
// [any thread]
RoomwalkStatus roomwalk_set_gains(RoomwalkEngine *engine,
                                  float direct,
                                  float reflections,
                                  float residual);

// If enabled is not zero, as at first, every room is brought to between -12 and -6 dB at its
// microphone. Otherwise it plays at its file's level.
//
// [any thread]
RoomwalkStatus roomwalk_set_normalization(RoomwalkEngine *engine, uint32_t enabled);

// Renders at most this many sources at one time, or with 0, as at first, all that are in range. The
// others become virtual, and come back in a fade.
//
// [any thread]
RoomwalkStatus roomwalk_set_voice_limit(RoomwalkEngine *engine, uint32_t voices);

// If enabled is not zero, lets no sample past a threshold from -60 to 60 dBFS, with one gain for all
// channels and groups. That adds 2 ms to the latency. It is off at first.
//
// [any thread]
RoomwalkStatus roomwalk_set_limiter(RoomwalkEngine *engine,
                                    uint32_t enabled,
                                    float threshold_db);

// Silences all tails at the start of the next block, and ends every glide.
//
// [any thread]
RoomwalkStatus roomwalk_reset(RoomwalkEngine *engine);

// Reads an HRTF set from a SOFA file. It is used as it is, apart from its level.
//
// [control thread]
RoomwalkStatus roomwalk_hrtf_from_file(const char *file, RoomwalkHrtf **hrtf);

// Reads an HRTF set from the contents of a SOFA file.
//
// [control thread]
RoomwalkStatus roomwalk_hrtf_from_bytes(const void *bytes, size_t size, RoomwalkHrtf **hrtf);

// Gives up this handle. Engines that use the set keep it. Null does nothing.
//
// [control thread]
void roomwalk_hrtf_release(RoomwalkHrtf *hrtf);

// Reads a level file, and reads and analyses its responses, whose paths are relative to it.
// Afterwards, show roomwalk_get_level_warnings.
//
// [control thread]
RoomwalkStatus roomwalk_level_from_file(const char *file, RoomwalkLevel **level);

// Reads the contents of a level file, for games that keep their files in packs.
//
// read_file is called on this thread, with context and the path of a response as the level has it,
// with / between folders. It returns the file's contents and sets their size, or returns null if
// there is no such file. The contents have to last until it is called again or this call returns.
// It must not throw or jump out.
//
// [control thread]
RoomwalkStatus roomwalk_level_from_bytes(const void *bytes,
                                         size_t size,
                                         const void *(*read_file)(void *context,
                                                                  const char *file,
                                                                  size_t *size),
                                         void *context,
                                         RoomwalkLevel **level);

// Gives up this handle. Engines that play the level keep its rooms. Null does nothing.
//
// [control thread]
void roomwalk_level_release(RoomwalkLevel *level);

// How many rooms, doors and warnings a level has.
//
// [control thread]
RoomwalkStatus roomwalk_get_level_info(const RoomwalkLevel *level, RoomwalkLevelInfo *info);

// The warnings of a level's rooms, each after its room's name. The rest is as for
// roomwalk_get_warnings.
//
// [control thread]
RoomwalkStatus roomwalk_get_level_warnings(const RoomwalkLevel *level,
                                           char *text,
                                           uint32_t capacity,
                                           uint32_t *size);

// Finds a room's index, from 0, in its file and among the ids from roomwalk_set_level. Rooms
// without a name are called "room 1", "room 2" and so on, by their place in the file.
//
// [control thread]
RoomwalkStatus roomwalk_find_level_room(const RoomwalkLevel *level,
                                        const char *name,
                                        uint32_t *index);

// The same for a door. Doors without a name are called "door 1", "door 2" and so on.
//
// [control thread]
RoomwalkStatus roomwalk_find_level_door(const RoomwalkLevel *level,
                                        const char *name,
                                        uint32_t *index);

// Crossfades to a level, which replaces all rooms and doors. Its first room becomes
// ROOMWALK_MAIN_ROOM. If it fails, what was playing goes on.
//
// rooms and doors get as many of the new ids as fit in their capacities, in the file's order.
//
// [control thread]
RoomwalkStatus roomwalk_set_level(RoomwalkEngine *engine,
                                  const RoomwalkLevel *level,
                                  RoomwalkRoomId *rooms,
                                  uint32_t room_capacity,
                                  RoomwalkDoorId *doors,
                                  uint32_t door_capacity);

// Renders a block in which only the main source has input.
//
// input is frames mono samples, or null for silence. output is frames * channels interleaved
// samples that do not overlap the input. Channels beyond the engine's own are silenced. Any number
// of frames works, and it may change from call to call. Input that is not finite counts as
// silence. Whatever the status, an output that is not null has been written.
//
// [audio thread]
RoomwalkStatus roomwalk_process_block(RoomwalkEngine *engine,
                                      const float *input,
                                      float *output,
                                      uint32_t channels,
                                      uint32_t frames);

// As roomwalk_process_block, for any sources. Those that are not among the inputs are silent.
//
// [audio thread]
RoomwalkStatus roomwalk_process_sources(RoomwalkEngine *engine,
                                        const RoomwalkInput *inputs,
                                        uint32_t input_count,
                                        float *output,
                                        uint32_t channels,
                                        uint32_t frames);

// As roomwalk_process_sources, with the direct sound of each group in a buffer of its own.
//
// outputs is output_count buffers of frames * channels interleaved samples. The buffer at an index
// gets the group of that number; see roomwalk_set_source_group. The first gets the rooms, group 0
// and the groups from output_count on, so all of them add up to the usual output. What belongs in a
// null buffer is dropped.
//
// [audio thread]
RoomwalkStatus roomwalk_process_groups(RoomwalkEngine *engine,
                                       const RoomwalkInput *inputs,
                                       uint32_t input_count,
                                       float *const *outputs,
                                       uint32_t output_count,
                                       uint32_t channels,
                                       uint32_t frames);

// As roomwalk_process_sources, into one buffer for each channel. A null buffer is passed over, and
// a buffer may be one of the inputs.
//
// [audio thread]
RoomwalkStatus roomwalk_process_planar(RoomwalkEngine *engine,
                                       const RoomwalkInput *inputs,
                                       uint32_t input_count,
                                       float *const *outputs,
                                       uint32_t channels,
                                       uint32_t frames);

// The output's rate and channels, the latency and the length of the tail.
//
// [control thread]
RoomwalkStatus roomwalk_get_output_info(const RoomwalkEngine *engine, RoomwalkOutputInfo *info);

// What was found in a room's file.
//
// [control thread]
RoomwalkStatus roomwalk_get_room_info(const RoomwalkEngine *engine,
                                      RoomwalkRoomId id,
                                      RoomwalkRoomInfo *info);

// What had to be guessed about a room or looks wrong, one line each, in UTF-8. Show it to the user.
//
// text gets as much as fits in capacity bytes, and always its closing zero. size, unless it is
// null, gets the bytes that all of it needs, which is 1 if there is no warning.
//
// [control thread]
RoomwalkStatus roomwalk_get_warnings(const RoomwalkEngine *engine,
                                     RoomwalkRoomId id,
                                     char *text,
                                     uint32_t capacity,
                                     uint32_t *size);

// A room's direct sound and then its reflections, in world space.
//
// events gets as many as fit in capacity. count, unless it is null, gets how many there are.
//
// [control thread]
RoomwalkStatus roomwalk_get_events(const RoomwalkEngine *engine,
                                   RoomwalkRoomId id,
                                   RoomwalkEvent *events,
                                   uint32_t capacity,
                                   uint32_t *count);

// A room's estimated walls, in world space, so that a level can be built to match.
//
// walls gets as many as fit in capacity. count, unless it is null, gets how many there are.
//
// [control thread]
RoomwalkStatus roomwalk_get_walls(const RoomwalkEngine *engine,
                                  RoomwalkRoomId id,
                                  RoomwalkPlane *walls,
                                  uint32_t capacity,
                                  uint32_t *count);

// The paths by which a source reaches the listener now, for an editor to draw. It needs no audio
// to be running. The points come path by path, the strongest first, each from the source to the
// listener.
//
// points gets as many as fit in capacity. count, unless it is null, gets how many there are.
//
// [control thread]
RoomwalkStatus roomwalk_get_source_paths(const RoomwalkEngine *engine,
                                         RoomwalkSourceId id,
                                         RoomwalkPathPoint *points,
                                         uint32_t capacity,
                                         uint32_t *count);

// The engine's own load and activity.
//
// [any thread]
RoomwalkStatus roomwalk_get_statistics(const RoomwalkEngine *engine,
                                       RoomwalkStatistics *statistics);

// Reads and analyses a file, and crossfades to it as the main room. It takes about a tenth of a
// second. If it fails, the room that was playing goes on. Afterwards, show roomwalk_get_warnings.
//
// To load from memory, give a room from roomwalk_room_from_bytes or roomwalk_room_from_samples to
// roomwalk_set_room.
//
// [control thread]
RoomwalkStatus roomwalk_load_arir(RoomwalkEngine *engine,
                                  const char *file,
                                  const RoomwalkLoadOptions *options);

// Reads and analyses one file, or one recording whose channels are split over several.
//
// Here and in roomwalk_load_arir, a name such as "preset:hall" in place of a path generates a room.
// The presets are booth, small-room, large-room, bathroom, corridor, stairwell, hall, church,
// cathedral, cave and hangar.
//
// [control thread]
RoomwalkStatus roomwalk_room_from_files(const char *const *files,
                                        uint32_t file_count,
                                        const RoomwalkLoadOptions *options,
                                        RoomwalkRoom **room);

// Analyses the contents of a file. The bytes are not kept.
//
// [control thread]
RoomwalkStatus roomwalk_room_from_bytes(const void *bytes,
                                        size_t size,
                                        const RoomwalkLoadOptions *options,
                                        RoomwalkRoom **room);

// Analyses a response of frames * channels interleaved samples. They are not kept.
//
// [control thread]
RoomwalkStatus roomwalk_room_from_samples(const float *samples,
                                          uint32_t channels,
                                          uint32_t frames,
                                          uint32_t sample_rate,
                                          const RoomwalkLoadOptions *options,
                                          RoomwalkRoom **room);

// Generates a room from its decay times, with no file.
//
// [control thread]
RoomwalkStatus roomwalk_room_from_decay(const RoomwalkDecay *decay, RoomwalkRoom **room);

// Gives up this handle. Engines that play the room keep it. Null does nothing.
//
// [control thread]
void roomwalk_room_release(RoomwalkRoom *room);

// Crossfades to another room under an id, such as ROOMWALK_MAIN_ROOM, and keeps its placement.
//
// [control thread]
RoomwalkStatus roomwalk_set_room(RoomwalkEngine *engine,
                                 RoomwalkRoomId id,
                                 const RoomwalkRoom *room);

// Adds a room to those that play. They are blended by where the listener and each source are.
//
// [control thread]
RoomwalkStatus roomwalk_add_room(RoomwalkEngine *engine,
                                 const RoomwalkRoom *room,
                                 const RoomwalkPlacement *placement,
                                 RoomwalkRoomId *id);

// Moves a room or changes its walls. It is cheap enough for every frame of a game.
//
// [control thread]
RoomwalkStatus roomwalk_place_room(RoomwalkEngine *engine,
                                   RoomwalkRoomId id,
                                   const RoomwalkPlacement *placement);

// Fades a room out. ROOMWALK_MAIN_ROOM is only emptied, and stays valid.
//
// [control thread]
RoomwalkStatus roomwalk_remove_room(RoomwalkEngine *engine, RoomwalkRoomId id);

// Lets the listener carry a source, as the player's own voice, steps or weapon. The three
// coordinates at offset and its orientation are then in the head's frame, until it is given a
// position again. Its direct sound is the same in every room, and no louder than at one metre.
//
// [any thread]
RoomwalkStatus roomwalk_attach_source(RoomwalkEngine *engine,
                                      RoomwalkSourceId id,
                                      const float *offset);

// A source grows no louder within near_distance. All of it fades out over the last fifth of the way
// from there to far_distance, and beyond that it holds no voice. A far_distance of 0 is no limit.
// At first both are 0.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_range(RoomwalkEngine *engine,
                                         RoomwalkSourceId id,
                                         float near_distance,
                                         float far_distance);

// Gives a source's direct sound the factor at gain, from 0 to 1000, in place of 1 / distance and of
// the fade before the far distance. Where it is below 1 / distance, the room's share falls by as
// much. Null, as at first, gives the law back.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_distance_gain(RoomwalkEngine *engine,
                                                 RoomwalkSourceId id,
                                                 const float *gain);

// Points a source along the three coordinates at forward, for its directivity and its cone. Only
// the direction counts. At first it faces forward in the engine's axes.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_orientation(RoomwalkEngine *engine,
                                               RoomwalkSourceId id,
                                               const float *forward);

// Sets a source's pattern: from 0, which is even as at first, to 1, a cardioid that is 20 dB down
// and duller behind.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_directivity(RoomwalkEngine *engine,
                                               RoomwalkSourceId id,
                                               float pattern);

// Gives a source its full level within the inner cone, and outer_gain, from 0 to 1, beyond the
// outer one. The angles are from edge to edge: 0 to 360, the inner no wider, and at first 360.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_cone(RoomwalkEngine *engine,
                                        RoomwalkSourceId id,
                                        float inner_degrees,
                                        float outer_degrees,
                                        float outer_gain);

// Makes a source a sphere, which is as wide as it looks and surrounds a listener inside it. It
// grows no louder there. At first its radius is 0.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_radius(RoomwalkEngine *engine,
                                          RoomwalkSourceId id,
                                          float radius);

// Lets air take a source's treble along its path. 1 is ISO 9613-1 at 20 degrees Celsius and 50%
// humidity, and the loss in decibels grows with amount, up to 100. At first it is 0.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_air_absorption(RoomwalkEngine *engine,
                                                  RoomwalkSourceId id,
                                                  float amount);

// If enabled is not zero, the difference between the ears on headphones grows within a metre as a
// real head's does. It is off at first.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_near_field(RoomwalkEngine *engine,
                                              RoomwalkSourceId id,
                                              uint32_t enabled);

// As roomwalk_set_gains, for one source. Both apply.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_levels(RoomwalkEngine *engine,
                                          RoomwalkSourceId id,
                                          float direct,
                                          float reflections,
                                          float residual);

// As roomwalk_set_source_occlusion, for all of a source: its reflections and its residual too. The
// direct sound gets both.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_whole_occlusion(RoomwalkEngine *engine,
                                                   RoomwalkSourceId id,
                                                   float occlusion);

// Sets what either occlusion takes at 1. loss_db is three numbers from 0 to 120: below 250 Hz, in
// the middle, and above 2.5 kHz. Null, as at first, is 15 dB and a low-pass at 700 Hz.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_occlusion_loss(RoomwalkEngine *engine,
                                                  RoomwalkSourceId id,
                                                  const float *loss_db);

// Under roomwalk_set_voice_limit a higher priority always wins, and among equals the more audible
// source does. At first it is 0.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_priority(RoomwalkEngine *engine,
                                            RoomwalkSourceId id,
                                            int32_t priority);

// Sends a source's direct sound to a buffer of roomwalk_process_groups, from 1 to the engine's
// max_groups. At first it is in group 0, the output.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_group(RoomwalkEngine *engine,
                                         RoomwalkSourceId id,
                                         uint32_t group);

// Gives a ROOMWALK_SOURCE_ constant, which says whether a source is heard. The range of a placed
// source is known at once, even with no input, and the rest within 50 ms of audio.
//
// [any thread]
RoomwalkStatus roomwalk_get_source_audibility(const RoomwalkEngine *engine,
                                              RoomwalkSourceId id,
                                              uint32_t *audibility);

// Adds a source. Until it is placed, it stands where the loudspeaker stood.
//
// [control thread]
RoomwalkStatus roomwalk_add_source(RoomwalkEngine *engine,
                                   const RoomwalkSourceSettings *settings,
                                   RoomwalkSourceId *id);

// Removes a source. What it has played rings out.
//
// [control thread]
RoomwalkStatus roomwalk_remove_source(RoomwalkEngine *engine, RoomwalkSourceId id);

// Moves a source to the three coordinates at position, or with null back to where the loudspeaker
// stood. A sudden leap of over 1.5 m against the listener, or 10 m with Doppler, is crossfaded.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_position(RoomwalkEngine *engine,
                                            RoomwalkSourceId id,
                                            const float *position);

// Crossfades a source to the three coordinates at position, instead of gliding there.
//
// [any thread]
RoomwalkStatus roomwalk_teleport_source(RoomwalkEngine *engine,
                                        RoomwalkSourceId id,
                                        const float *position);

// Sets the factor on a source's input, from 0 to 1000.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_gain(RoomwalkEngine *engine, RoomwalkSourceId id, float gain);

// Muffles a source's direct sound: from 0, in plain view, to 1, which is 15 dB down and
// low-passed at 700 Hz, or has the loss of roomwalk_set_source_occlusion_loss.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_occlusion(RoomwalkEngine *engine,
                                             RoomwalkSourceId id,
                                             float occlusion);

// If enabled is not zero, removes the measuring loudspeaker's colour from a source's direct
// sound, and keeps its loudness.
//
// [any thread]
RoomwalkStatus roomwalk_set_source_neutral(RoomwalkEngine *engine,
                                           RoomwalkSourceId id,
                                           uint32_t enabled);

// Why a call failed and what to do about it, in UTF-8. Never null.
//
// From ROOMWALK_ERROR_ARGUMENT to ROOMWALK_ERROR_LIMIT, which only control calls return, this
// describes the calling thread's latest failure, and lasts until that thread's next. All other
// messages are constant, and the audio thread may ask for them.
//
// [any thread]
const char *roomwalk_status_message(RoomwalkStatus status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ROOMWALK_H */
