/* Every function of the C ABI, with good and bad arguments. Usage: api ROOM.wav */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "roomwalk.h"

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == ROOMWALK_OK)

enum { FRAMES = 1024, RESPONSE_FRAMES = 4800, ARRIVAL = 420 };

static int passed, failed;
static const float impulse[FRAMES] = {1};

static void expect(int holds, const char *text, int line) {
    if (!holds) printf("line %d: %s\n", line, text);
    ++*(holds ? &passed : &failed);
}

static int says(RoomwalkStatus status, RoomwalkStatus expected, const char *words) {
    return status == expected && strstr(roomwalk_status_message(status), words);
}

static double energy(const float *samples, int count, int stride) {
    double sum = 0;
    for (int index = 0; index < count; ++index) sum += (double)samples[index * stride] * samples[index * stride];
    return sum;
}

/* First-order AmbiX at the file's level. */
static RoomwalkEngine *ambix_engine(void) {
    const RoomwalkOutputSettings output = {.size = sizeof output, .kind = ROOMWALK_OUTPUT_AMBIX, .order = 1};
    RoomwalkEngine *engine;
    OK(roomwalk_create(&output, NULL, &engine));
    OK(roomwalk_set_normalization(engine, 0));
    return engine;
}

static void response(RoomwalkEngine *engine, float *field) {
    OK(roomwalk_reset(engine));
    OK(roomwalk_process_block(engine, impulse, field, 4, FRAMES));
}

/* A click from 3 m to the left, and a faint tail. */
static RoomwalkRoom *click_room(uint32_t format) {
    static float samples[RESPONSE_FRAMES][4];
    for (int frame = ARRIVAL + 400; frame < RESPONSE_FRAMES; ++frame)
        for (int channel = 0; channel < 4; ++channel)
            samples[frame][channel] = ((float)rand() / (float)RAND_MAX - 0.5f) * 0.01f * expf(-(float)frame / 700);
    samples[ARRIVAL][0] = samples[ARRIVAL][1] = 0.5f;
    const RoomwalkLoadOptions options = {.size = sizeof options, .format = format, .source_distance = 3};
    RoomwalkRoom *room;
    OK(roomwalk_room_from_samples(samples[0], 4, RESPONSE_FRAMES, 48000, &options, &room));
    return room;
}

static void walks_round_a_room_from_samples(void) {
    RoomwalkEngine *engine = ambix_engine();
    RoomwalkRoom *room = click_room(ROOMWALK_FORMAT_AMBIX);
    OK(roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, room));
    roomwalk_room_release(room);
    const RoomwalkPlacement placement = {.size = sizeof placement, .boundary = ROOMWALK_BOUNDARY_FREE};
    OK(roomwalk_place_room(engine, ROOMWALK_MAIN_ROOM, &placement));
    RoomwalkOutputInfo info = {.size = sizeof info};
    OK(roomwalk_get_output_info(engine, &info));
    EXPECT(info.channels == 4 && info.sample_rate == 48000 && info.tail_frames > RESPONSE_FRAMES / 2);

    static float field[FRAMES][4];
    const float *peak = field[info.latency_frames];
    response(engine, field[0]);
    EXPECT(fabsf(peak[0] - 0.5f) < 0.005f && fabsf(peak[1] - 0.5f) < 0.005f);
    OK(roomwalk_teleport_listener(engine, &(RoomwalkPose){{0, -3, 0}, {0, 2, 0}, {0, 0, 5}}));
    response(engine, field[0]);
    EXPECT(fabsf(peak[0] - 0.25f) < 0.005f && fabsf(peak[3] - 0.25f) < 0.005f);
    OK(roomwalk_teleport_source(engine, ROOMWALK_MAIN_SOURCE, (float[]){0, -3, 3}));
    OK(roomwalk_set_source_gain(engine, ROOMWALK_MAIN_SOURCE, 2));
    OK(roomwalk_set_source_neutral(engine, ROOMWALK_MAIN_SOURCE, 1));
    response(engine, field[0]);
    EXPECT(fabsf(peak[0] - 1) < 0.01f && fabsf(peak[2] - 1) < 0.01f);

    /* In place, planar, with one channel left out. */
    static float planes[4][FRAMES] = {{1}};
    const RoomwalkInput input = {ROOMWALK_MAIN_SOURCE, planes[0]};
    OK(roomwalk_reset(engine));
    OK(roomwalk_process_planar(engine, &input, 1, (float *[]){planes[0], NULL, planes[2], planes[3]}, 4, FRAMES));
    EXPECT(energy(planes[0], FRAMES, 1) == energy(field[0], FRAMES, 4) && planes[2][info.latency_frames] == peak[2]);

    OK(roomwalk_set_source_occlusion(engine, ROOMWALK_MAIN_SOURCE, 1));
    response(engine, field[0]);
    EXPECT(peak[0] < 0.01f);
    OK(roomwalk_set_gains(engine, 0, 0, 0));
    response(engine, field[0]);
    EXPECT(energy(field[0], 4 * FRAMES, 1) == 0);
    roomwalk_destroy(engine);
}

static void loads_a_file_and_its_bytes_alike(const char *path) {
    static char bytes[1 << 23];
    FILE *file = fopen(path, "rb");
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    RoomwalkEngine *engine = ambix_engine();
    static float from_path[4 * FRAMES], again[4 * FRAMES];
    OK(roomwalk_load_arir(engine, path, NULL));
    response(engine, from_path);
    EXPECT(energy(from_path, FRAMES, 4) > 0);

    RoomwalkRoom *room = (RoomwalkRoom *)bytes;
    EXPECT(says(roomwalk_load_arir(engine, "no such room.wav", NULL), ROOMWALK_ERROR_IO, "no such room.wav"));
    EXPECT(roomwalk_room_from_bytes(bytes, 30, NULL, &room) == ROOMWALK_ERROR_FILE && !room);
    EXPECT(roomwalk_room_from_samples(impulse, 2, FRAMES / 2, 48000, NULL, &room) == ROOMWALK_ERROR_CONTENT);
    EXPECT(roomwalk_room_from_samples(impulse, 4, UINT32_MAX, 48000, NULL, &room) == ROOMWALK_ERROR_LIMIT);
    response(engine, again);
    EXPECT(!memcmp(from_path, again, sizeof again));

    OK(roomwalk_remove_room(engine, ROOMWALK_MAIN_ROOM));
    response(engine, again);
    EXPECT(energy(again, 4 * FRAMES, 1) == 0);
    OK(roomwalk_room_from_bytes(bytes, size, NULL, &room));
    OK(roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, room));
    response(engine, again);
    EXPECT(!memcmp(from_path, again, sizeof again));

    RoomwalkRoomId id;
    const RoomwalkPlacement above = {.size = sizeof above, .pose = {.position = {0, 0, 10}}};
    RoomwalkEvent events[2];
    RoomwalkPlane walls[2];
    uint32_t count = 0;
    OK(roomwalk_add_room(engine, room, &above, &id));
    OK(roomwalk_get_events(engine, ROOMWALK_MAIN_ROOM, &events[0], 1, NULL));
    OK(roomwalk_get_events(engine, id, &events[1], 1, &count));
    EXPECT(count > 1 && fabsf(events[1].position[2] - events[0].position[2] - 10) < 1e-4f);
    OK(roomwalk_get_walls(engine, ROOMWALK_MAIN_ROOM, &walls[0], 1, &count));
    OK(roomwalk_get_walls(engine, id, &walls[1], 1, NULL));
    EXPECT(count > 1 && fabsf(walls[0].distance - walls[1].distance - 10 * walls[0].normal[2]) < 1e-4f);
    OK(roomwalk_remove_room(engine, id));
    EXPECT(roomwalk_get_walls(engine, id, NULL, 0, &count) == ROOMWALK_ERROR_NOT_FOUND);
    OK(roomwalk_collect(engine));
    roomwalk_destroy(engine);
    roomwalk_room_release(room);
}

static void makes_rooms_without_ambisonics(void) {
    RoomwalkEngine *engine = ambix_engine();
    RoomwalkRoomInfo info = {.size = sizeof info};
    RoomwalkDecay decay = {.size = sizeof decay, .seconds = 0.2f, .bass_seconds = 0.3f};
    RoomwalkRoom *room;
    OK(roomwalk_room_from_decay(&decay, &room));
    OK(roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, room));
    roomwalk_room_release(room);
    OK(roomwalk_get_room_info(engine, ROOMWALK_MAIN_ROOM, &info));
    EXPECT(info.seconds > 0.3f && info.seconds < 0.4f);
    decay.seconds = 0;
    EXPECT(says(roomwalk_room_from_decay(&decay, &room), ROOMWALK_ERROR_ARGUMENT, "0.1 to 20"));
    EXPECT(roomwalk_room_from_decay(NULL, &room) != ROOMWALK_OK);
    OK(roomwalk_load_arir(engine, "preset:booth", NULL));
    EXPECT(says(roomwalk_load_arir(engine, "preset:moon", NULL), ROOMWALK_ERROR_ARGUMENT, "cave"));

    static float stereo[2 * RESPONSE_FRAMES];
    for (int index = 0; index < 2 * RESPONSE_FRAMES; ++index)
        stereo[index] = ((float)rand() / (float)RAND_MAX - 0.5f) * expf(-(float)index / 1000);
    OK(roomwalk_room_from_samples(stereo, 2, RESPONSE_FRAMES, 48000, NULL, &room));
    OK(roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, room));
    roomwalk_room_release(room);
    OK(roomwalk_get_room_info(engine, ROOMWALK_MAIN_ROOM, &info));
    EXPECT(info.format == ROOMWALK_FORMAT_STEREO);
    roomwalk_destroy(engine);
}

static void passes_warnings_on(void) {
    RoomwalkEngine *engine = ambix_engine();
    RoomwalkRoom *room = click_room(ROOMWALK_FORMAT_AUTO);
    RoomwalkRoomInfo info = {.size = sizeof info};
    char whole[2048], cut[8];
    uint32_t size;
    OK(roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, room));
    OK(roomwalk_get_room_info(engine, ROOMWALK_MAIN_ROOM, &info));
    EXPECT(info.warning_count > 0 && info.order == 1 && info.distance_basis == ROOMWALK_DISTANCE_GIVEN);
    OK(roomwalk_get_warnings(engine, ROOMWALK_MAIN_ROOM, whole, sizeof whole, NULL));
    OK(roomwalk_get_warnings(engine, ROOMWALK_MAIN_ROOM, cut, sizeof cut, &size));
    EXPECT(size == strlen(whole) + 1 && strlen(cut) == 7 && !strncmp(whole, cut, 7));
    roomwalk_room_release(room);
    roomwalk_destroy(engine);
}

static const char HOUSE[] =
    "{\"roomwalk_level\": 1, \"rooms\": ["
    " {\"response\": \"hall.wav\", \"format\": \"fuma\", \"plan\": [[-4,-3],[6,-3],[6,3],[-4,3]]},"
    " {\"response\": \"hall.wav\", \"format\": \"fuma\", \"plan\": [[6,-3],[12,-3],[12,3],[6,3]],"
    "  \"name\": \"east\", \"microphone\": {\"position\": [7, 0, 0]}}],"
    " \"doors\": [{\"name\": \"gate\", \"position\": [6, 0, -0.5], \"width\": 1, \"height\": 2}]}";

/* The context is the path of the only file that the pack has. */
static const void *read_from_pack(void *context, const char *name, size_t *size) {
    static char bytes[1 << 23];
    if (!context || strcmp(name, "hall.wav")) return NULL;
    FILE *file = fopen(context, "rb");
    *size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return bytes;
}

static void plays_a_level(char *path) {
    RoomwalkLevel *level;
    RoomwalkLevelInfo info = {.size = sizeof info};
    uint32_t index = 9, count;
    char warnings[2048];
    EXPECT(says(roomwalk_level_from_file(path, &level), ROOMWALK_ERROR_FILE, "not a level file") && !level);
    EXPECT(says(roomwalk_level_from_bytes(HOUSE, strlen(HOUSE), read_from_pack, NULL, &level), ROOMWALK_ERROR_IO,
                "room 1: the response hall.wav"));
    OK(roomwalk_level_from_bytes(HOUSE, strlen(HOUSE), read_from_pack, path, &level));
    OK(roomwalk_get_level_info(level, &info));
    EXPECT(info.room_count == 2 && info.door_count == 1 && info.sample_rate == 48000 && info.warning_count > 0);
    OK(roomwalk_get_level_warnings(level, warnings, sizeof warnings, &count));
    EXPECT(count == strlen(warnings) + 1 && !strncmp(warnings, "room 1: ", 8));
    EXPECT(roomwalk_find_level_room(level, "east", &index) == ROOMWALK_OK && index == 1);
    EXPECT(roomwalk_find_level_door(level, "gate", &index) == ROOMWALK_OK && index == 0);
    EXPECT(says(roomwalk_find_level_door(level, "east", &index), ROOMWALK_ERROR_ARGUMENT, "no door called \"east\""));

    /* The level is in metres, and this engine in centimetres. */
    const RoomwalkOutputSettings output = {.size = sizeof output, .kind = ROOMWALK_OUTPUT_AMBIX, .order = 1};
    const RoomwalkSettings settings = {.size = sizeof settings, .axes = ROOMWALK_AXES_UNREAL, .max_doors = 1};
    RoomwalkEngine *engine;
    RoomwalkRoomId rooms[3] = {0};
    RoomwalkDoorId door, second;
    RoomwalkPathPoint points[2];
    OK(roomwalk_create(&output, &settings, &engine));
    OK(roomwalk_set_level(engine, level, rooms, 3, &door, 1));
    EXPECT(rooms[0] == ROOMWALK_MAIN_ROOM && rooms[1] && !rooms[2]);
    EXPECT(roomwalk_set_level(engine, level, NULL, 0, NULL, 1) == ROOMWALK_ERROR_NULL);
    roomwalk_level_release(level);
    OK(roomwalk_set_listener(engine, &(RoomwalkPose){.position = {900, 0, 0}}));
    OK(roomwalk_set_source_position(engine, ROOMWALK_MAIN_SOURCE, (float[]){100, 0, 0}));
    OK(roomwalk_get_source_paths(engine, ROOMWALK_MAIN_SOURCE, points, 2, &count));
    EXPECT(count >= 2 && points[0].kind == ROOMWALK_PATH_DIRECT && points[1].path == 0);
    EXPECT(fabsf(points[0].position[0] - 100) < 0.1f && fabsf(points[0].length - 800) < 0.1f);

    static float field[4 * FRAMES];
    response(engine, field);
    const double open = energy(field, FRAMES, 4);
    OK(roomwalk_set_door_openness(engine, door, 0));
    EXPECT(says(roomwalk_set_door_openness(engine, door, 2), ROOMWALK_ERROR_VALUE, "openness"));
    response(engine, field);
    EXPECT(energy(field, FRAMES, 4) < open / 30);

    /* A transmission of zero is the default until it is flagged. */
    RoomwalkDoor curtain = {.size = sizeof curtain, .pose = {.position = {600, 0, -50}}, .width = 100, .height = 200};
    OK(roomwalk_place_door(engine, door, &curtain));
    response(engine, field);
    EXPECT(energy(field, FRAMES, 4) < open / 30);
    curtain.has_transmission = 1;
    OK(roomwalk_place_door(engine, door, &curtain));
    response(engine, field);
    EXPECT(energy(field, FRAMES, 4) > open / 3);
    EXPECT(roomwalk_add_door(engine, &curtain, 1, &second) == ROOMWALK_ERROR_LIMIT && !second);
    OK(roomwalk_remove_door(engine, door));
    EXPECT(says(roomwalk_set_door_openness(engine, door, 1), ROOMWALK_ERROR_NOT_FOUND, "door"));
    OK(roomwalk_add_door(engine, &curtain, 1, &second));
    roomwalk_destroy(engine);
}

/* The gain of the path that bounces once, off the floor below x = 2, or -1000 if there is none. */
static float floor_gain_db(RoomwalkEngine *engine, const RoomwalkPlacement *placement) {
    static RoomwalkPathPoint points[1024];
    uint32_t count = 0;
    OK(roomwalk_place_room(engine, ROOMWALK_MAIN_ROOM, placement));
    OK(roomwalk_get_source_paths(engine, ROOMWALK_MAIN_SOURCE, points, 1024, &count));
    for (uint32_t index = 0; index < count && index < 1024; ++index) {
        const RoomwalkPathPoint *point = &points[index];
        if (point->kind == ROOMWALK_PATH_REFLECTION && fabsf(point->length - 5) < 0.01f && point->position[2] < -1.49f)
            return point->gain_db;
    }
    return -1000;
}

static void takes_plans_and_materials(const char *path) {
    RoomwalkEngine *engine = ambix_engine();
    OK(roomwalk_load_arir(engine, path, NULL));
    OK(roomwalk_set_source_position(engine, ROOMWALK_MAIN_SOURCE, (float[]){4, 0, 0}));
    const float corners[] = {-4, -3, 6, -3, 6, 3, 0, 3, 0, 8, -4, 8}, crossed[] = {0, 0, 4, 4, 4, 0, 0, 4};
    /* As a later header might declare them. */
    struct {
        RoomwalkWallMaterial known;
        uint32_t later[2];
    } materials[2] = {{{.size = sizeof materials[0], .index = 1, .absorption = 0.5f}, {0}},
                      {{.size = sizeof materials[0], .wall = ROOMWALK_WALL_FLOOR}, {0}}};
    RoomwalkWallMaterial *ground = &materials[1].known;
    RoomwalkPlacement placement = {.size = sizeof placement, .corners = corners, .corner_count = 6, .floor = -1.5f,
                                   .ceiling = 3, .reflects = 1, .materials = &materials[0].known, .material_count = 2};
    const float usual = floor_gain_db(engine, &placement);
    ground->has_absorption = 1;
    EXPECT(usual > -30 && floor_gain_db(engine, &placement) > usual);
    ground->has_absorption = 0, ground->absorption = 0.9f;
    EXPECT(floor_gain_db(engine, &placement) < usual - 3);
    ground->is_open = 1;
    EXPECT(floor_gain_db(engine, &placement) == -1000);

    ground->wall = 9;
    EXPECT(says(roomwalk_place_room(engine, ROOMWALK_MAIN_ROOM, &placement), ROOMWALK_ERROR_ARGUMENT, "ROOMWALK_WALL_"));
    ground->size = 0;
    EXPECT(says(roomwalk_place_room(engine, ROOMWALK_MAIN_ROOM, &placement), ROOMWALK_ERROR_ARGUMENT, "sizeof"));
    placement.material_count = 0, placement.corners = crossed, placement.corner_count = 4;
    EXPECT(says(roomwalk_place_room(engine, ROOMWALK_MAIN_ROOM, &placement), ROOMWALK_ERROR_ARGUMENT, "cross"));
    placement.corners = NULL;
    EXPECT(roomwalk_place_room(engine, ROOMWALK_MAIN_ROOM, &placement) == ROOMWALK_ERROR_NULL);
    /* The struct of the first release ends before the plan. */
    placement.size = offsetof(RoomwalkPlacement, corners);
    EXPECT(floor_gain_db(engine, &placement) == -1000);
    roomwalk_destroy(engine);
}

static void refuses_null_pointers(void) {
    RoomwalkEngine *engine = ambix_engine();
    float field[4] = {1, 1, 1, 1};
    uint32_t id;
    RoomwalkRoom *room;
    RoomwalkHrtf *hrtf;
    RoomwalkLevel *level;
    const RoomwalkStatus statuses[] = {
        roomwalk_create(NULL, NULL, NULL),
        roomwalk_set_output(NULL, NULL),
        roomwalk_collect(NULL),
        roomwalk_set_listener(engine, NULL),
        roomwalk_teleport_listener(NULL, NULL),
        roomwalk_set_gains(NULL, 1, 1, 1),
        roomwalk_set_normalization(NULL, 1),
        roomwalk_reset(NULL),
        roomwalk_hrtf_from_file(NULL, &hrtf),
        roomwalk_hrtf_from_bytes(NULL, 9, &hrtf),
        roomwalk_process_block(NULL, impulse, field, 4, 1),
        roomwalk_process_block(engine, impulse, NULL, 4, 1),
        roomwalk_process_sources(engine, NULL, 1, field, 4, 1),
        roomwalk_process_planar(engine, NULL, 0, NULL, 4, 1),
        roomwalk_get_output_info(engine, NULL),
        roomwalk_get_room_info(NULL, 1, NULL),
        roomwalk_get_warnings(NULL, 1, NULL, 0, NULL),
        roomwalk_get_events(NULL, 1, NULL, 0, NULL),
        roomwalk_get_walls(NULL, 1, NULL, 0, NULL),
        roomwalk_get_statistics(engine, NULL),
        roomwalk_load_arir(engine, NULL, NULL),
        roomwalk_room_from_files((const char *[]){NULL}, 1, NULL, &room),
        roomwalk_room_from_bytes(NULL, 9, NULL, &room),
        roomwalk_room_from_samples(NULL, 4, 9, 48000, NULL, &room),
        roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, NULL),
        roomwalk_add_room(engine, NULL, NULL, &id),
        roomwalk_place_room(NULL, 1, NULL),
        roomwalk_remove_room(NULL, 1),
        roomwalk_add_door(engine, NULL, 1, &id),
        roomwalk_place_door(engine, 1, NULL),
        roomwalk_remove_door(NULL, 1),
        roomwalk_set_door_openness(NULL, 1, 1),
        roomwalk_level_from_file(NULL, &level),
        roomwalk_level_from_bytes(HOUSE, 9, NULL, NULL, &level),
        roomwalk_level_from_bytes(NULL, 9, read_from_pack, NULL, &level),
        roomwalk_get_level_info(NULL, NULL),
        roomwalk_get_level_warnings(NULL, NULL, 0, NULL),
        roomwalk_find_level_room(NULL, "hall", &id),
        roomwalk_find_level_door(NULL, NULL, NULL),
        roomwalk_set_level(engine, NULL, NULL, 0, NULL, 0),
        roomwalk_get_source_paths(engine, 1, NULL, 1, NULL),
        roomwalk_add_source(engine, NULL, NULL),
        roomwalk_remove_source(NULL, 1),
        roomwalk_set_source_position(NULL, 1, NULL),
        roomwalk_teleport_source(engine, 1, NULL),
        roomwalk_set_source_gain(NULL, 1, 1),
        roomwalk_set_source_occlusion(NULL, 1, 1),
        roomwalk_set_source_neutral(NULL, 1, 1),
    };
    for (size_t index = 0; index < sizeof statuses / sizeof *statuses; ++index)
        expect(says(statuses[index], ROOMWALK_ERROR_NULL, "null"), "a null pointer, by index", (int)index);
    EXPECT(energy(field, 4, 1) == 0);
    OK(roomwalk_process_block(engine, NULL, NULL, 4, 0));
    OK(roomwalk_process_block(engine, NULL, field, 4, 1));
    roomwalk_destroy(NULL);
    roomwalk_room_release(NULL);
    roomwalk_hrtf_release(NULL);
    roomwalk_level_release(NULL);
    roomwalk_destroy(engine);
}

static void refuses_bad_values(const char *room_path) {
    RoomwalkEngine *engine = ambix_engine();
    RoomwalkHrtf *hrtf;
    float field[4];
    EXPECT(says(roomwalk_set_listener(engine, &(RoomwalkPose){.position = {NAN}}), ROOMWALK_ERROR_VALUE, "finite"));
    EXPECT(roomwalk_set_source_gain(engine, 0, 1) == ROOMWALK_ERROR_NOT_FOUND);
    EXPECT(roomwalk_set_source_gain(engine, UINT32_MAX, 1) == ROOMWALK_ERROR_NOT_FOUND);
    EXPECT(roomwalk_process_block(engine, impulse, field, 2, 2) == ROOMWALK_ERROR_CHANNELS);
    EXPECT(roomwalk_process_block(engine, impulse, field, 0, 2) == ROOMWALK_ERROR_CHANNELS);
    EXPECT(roomwalk_hrtf_from_file(room_path, &hrtf) == ROOMWALK_ERROR_FILE && !hrtf);
    EXPECT(roomwalk_status_message(-7) != NULL);

    /* Structs from other versions: shorter ones are padded, and longer ones may add only zeros. */
    struct {
        RoomwalkOutputSettings known;
        uint32_t later[2];
    } output = {{.size = 0, .sample_rate = 44100, .kind = 99}, {0}};
    RoomwalkOutputInfo info = {.size = 8, .channels = 77};
    EXPECT(says(roomwalk_set_output(engine, &output.known), ROOMWALK_ERROR_ARGUMENT, "sizeof(RoomwalkOutputSettings)"));
    output.known.size = 8;
    OK(roomwalk_set_output(engine, &output.known));
    OK(roomwalk_get_output_info(engine, &info));
    EXPECT(info.size == 8 && info.sample_rate == 44100 && info.channels == 77);
    output.known.size = sizeof output;
    EXPECT(says(roomwalk_set_output(engine, &output.known), ROOMWALK_ERROR_ARGUMENT, "ROOMWALK_OUTPUT_"));
    output.known.kind = ROOMWALK_OUTPUT_7_1_4;
    OK(roomwalk_set_output(engine, &output.known));
    output.later[1] = 1;
    EXPECT(says(roomwalk_set_output(engine, &output.known), ROOMWALK_ERROR_ARGUMENT, "newer"));
    roomwalk_destroy(engine);
}

/* Returns null unless a block was neither rendered nor refused as busy, or was not finite. */
static void *render_blocks(void *engine) {
    float field[4 * 256];
    for (int block = 0; block < 150; ++block) {
        const RoomwalkStatus status = roomwalk_process_block(engine, impulse, field, 4, 256);
        if ((status != ROOMWALK_OK && status != ROOMWALK_ERROR_BUSY) || !isfinite(energy(field, 4 * 256, 1))) return engine;
    }
    return NULL;
}

static void loads_while_two_threads_process(void) {
    RoomwalkEngine *engine = ambix_engine();
    RoomwalkRoom *room = click_room(ROOMWALK_FORMAT_AMBIX);
    pthread_t threads[2];
    for (int index = 0; index < 2; ++index) pthread_create(&threads[index], NULL, render_blocks, engine);
    for (int round = 0; round < 20; ++round) {
        RoomwalkSourceId id;
        OK(roomwalk_set_room(engine, ROOMWALK_MAIN_ROOM, room));
        OK(roomwalk_add_source(engine, NULL, &id));
        OK(roomwalk_set_source_position(engine, id, (float[]){1, 2, 3}));
        OK(roomwalk_remove_source(engine, id));
    }
    for (int index = 0; index < 2; ++index) {
        void *fault;
        pthread_join(threads[index], &fault);
        EXPECT(!fault);
    }
    RoomwalkStatistics statistics = {.size = sizeof statistics};
    OK(roomwalk_get_statistics(engine, &statistics));
    EXPECT(statistics.load > 0 && statistics.sources == 1);
    roomwalk_room_release(room);
    roomwalk_destroy(engine);
}

static int near_db(double energies, double expected_db) { return fabs(10 * log10(energies) - expected_db) < 0.5; }

static uint32_t audibility(RoomwalkEngine *engine) {
    uint32_t found = 99;
    OK(roomwalk_get_source_audibility(engine, ROOMWALK_MAIN_SOURCE, &found));
    return found;
}

/* The energy of the main source's pressure. With no room, it is 1 at one metre. */
static double pressure(RoomwalkEngine *engine) {
    static float field[FRAMES][4];
    response(engine, field[0]);
    return energy(field[0], FRAMES, 4);
}

static void controls_a_source(void) {
    RoomwalkEngine *engine = ambix_engine();
    const RoomwalkSourceId id = ROOMWALK_MAIN_SOURCE;
    const float ahead[] = {2, 0, 0}, left[] = {0, 5, 0}, loss[] = {12, 12, 12}, tenth = 0.1f;
    OK(roomwalk_set_source_position(engine, id, ahead));
    OK(roomwalk_set_source_range(engine, id, 0, 1.5f));
    EXPECT(audibility(engine) == ROOMWALK_SOURCE_OUT_OF_RANGE && pressure(engine) == 0);
    OK(roomwalk_set_source_range(engine, id, 4, 0));
    EXPECT(near_db(pressure(engine), -12));
    OK(roomwalk_set_source_distance_gain(engine, id, &tenth));
    EXPECT(near_db(pressure(engine), -20));
    OK(roomwalk_set_source_distance_gain(engine, id, NULL));
    OK(roomwalk_set_source_orientation(engine, id, left));
    OK(roomwalk_set_source_directivity(engine, id, 0.2f));
    EXPECT(near_db(pressure(engine), -13));
    OK(roomwalk_set_source_cone(engine, id, 10, 20, 0.5f));
    EXPECT(pressure(engine) < pow(10, -1.9));
    OK(roomwalk_set_source_range(engine, id, 0, 0));
    OK(roomwalk_attach_source(engine, id, ahead));
    OK(roomwalk_set_source_levels(engine, id, 2, 1, 1));
    OK(roomwalk_set_source_near_field(engine, id, 1));
    EXPECT(near_db(pressure(engine), 0));
    OK(roomwalk_set_source_air_absorption(engine, id, 50));
    EXPECT(pressure(engine) < 0.5);
    OK(roomwalk_set_source_air_absorption(engine, id, 0));
    OK(roomwalk_set_source_whole_occlusion(engine, id, 0.5f));
    OK(roomwalk_set_source_occlusion_loss(engine, id, loss));
    OK(roomwalk_set_source_radius(engine, id, 4));
    EXPECT(near_db(pressure(engine), -12));
    EXPECT(roomwalk_set_source_cone(engine, id, 20, 10, 0) == ROOMWALK_ERROR_VALUE);
    EXPECT(roomwalk_set_source_radius(engine, 77, 1) == ROOMWALK_ERROR_NOT_FOUND);
    EXPECT(roomwalk_attach_source(engine, id, NULL) == ROOMWALK_ERROR_NULL);
    EXPECT(roomwalk_set_source_orientation(engine, id, NULL) == ROOMWALK_ERROR_NULL);
    EXPECT(roomwalk_get_source_audibility(engine, id, NULL) == ROOMWALK_ERROR_NULL);
    roomwalk_destroy(engine);
}

static void mixes_voices_in_groups_through_a_limiter(void) {
    RoomwalkEngine *engine = ambix_engine();
    static float room[FRAMES][4], group[FRAMES][4];
    const float ahead[] = {1, 0, 0};
    RoomwalkInput inputs[] = {{ROOMWALK_MAIN_SOURCE, impulse}, {0, impulse}};
    OK(roomwalk_add_source(engine, NULL, &inputs[1].source));
    for (int index = 0; index < 2; ++index) OK(roomwalk_set_source_position(engine, inputs[index].source, ahead));
    OK(roomwalk_set_voice_limit(engine, 1));
    OK(roomwalk_set_source_priority(engine, inputs[1].source, 1));
    OK(roomwalk_set_source_group(engine, inputs[1].source, 2));
    OK(roomwalk_set_limiter(engine, 1, -20));
    float *outputs[] = {room[0], NULL, group[0]};
    OK(roomwalk_process_groups(engine, inputs, 2, outputs, 3, 4, FRAMES));
    RoomwalkOutputInfo info = {.size = sizeof info};
    RoomwalkStatistics statistics = {.size = sizeof statistics};
    OK(roomwalk_get_output_info(engine, &info));
    OK(roomwalk_get_statistics(engine, &statistics));
    EXPECT(energy(room[0], 4 * FRAMES, 1) == 0 && fabsf(group[info.latency_frames][0] - 0.1f) < 1e-4f);
    EXPECT(statistics.voices == 1 && statistics.virtual_voices == 1 && fabsf(statistics.peak - 0.1f) < 1e-4f);
    EXPECT(audibility(engine) == ROOMWALK_SOURCE_VIRTUAL);
    EXPECT(roomwalk_set_source_group(engine, ROOMWALK_MAIN_SOURCE, 17) == ROOMWALK_ERROR_VALUE);
    EXPECT(roomwalk_set_limiter(engine, 1, NAN) == ROOMWALK_ERROR_VALUE);
    EXPECT(roomwalk_process_groups(engine, inputs, 2, outputs, 0, 4, FRAMES) == ROOMWALK_ERROR_NULL);
    EXPECT(roomwalk_process_groups(NULL, inputs, 2, outputs, 3, 4, FRAMES) == ROOMWALK_ERROR_NULL);
    EXPECT(energy(group[0], 4 * FRAMES, 1) == 0);
    roomwalk_destroy(engine);
}

/* As debug builds of games do. A trap that got through would end this program. */
static void survives_a_host_that_traps_exceptions(const char *file) {
#ifdef __GLIBC__
    static float output[2 * FRAMES];
    const RoomwalkPose bad = {{NAN, 0, 0}, {0}, {0}}, on_source = {{1, 0, 0}, {0}, {0}};
    RoomwalkEngine *engine;
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
    const int traps = fegetexcept();
    OK(roomwalk_create(NULL, NULL, &engine));
    OK(roomwalk_load_arir(engine, file, NULL));
    EXPECT(roomwalk_set_listener(engine, &bad) == ROOMWALK_ERROR_VALUE);
    OK(roomwalk_set_listener(engine, &on_source));
    OK(roomwalk_set_source_position(engine, ROOMWALK_MAIN_SOURCE, on_source.position));
    OK(roomwalk_process_block(engine, impulse, output, 2, FRAMES));
    roomwalk_destroy(engine);
    EXPECT(fegetexcept() == traps && !fetestexcept(FE_ALL_EXCEPT));
    fedisableexcept(FE_ALL_EXCEPT);
    EXPECT(energy(output, 2 * FRAMES, 1) > 0);
#else
    (void)file;
#endif
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    EXPECT(roomwalk_version() == ROOMWALK_VERSION_MAJOR * 10000 + ROOMWALK_VERSION_MINOR * 100 + ROOMWALK_VERSION_PATCH);
    walks_round_a_room_from_samples();
    loads_a_file_and_its_bytes_alike(argv[1]);
    makes_rooms_without_ambisonics();
    passes_warnings_on();
    plays_a_level(argv[1]);
    takes_plans_and_materials(argv[1]);
    controls_a_source();
    mixes_voices_in_groups_through_a_limiter();
    refuses_null_pointers();
    refuses_bad_values(argv[1]);
    survives_a_host_that_traps_exceptions(argv[1]);
    loads_while_two_threads_process();
    printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
