#include "host.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, flags) LoadLibraryA(path)
#define dlsym GetProcAddress
#define dlclose(library) !FreeLibrary(library)
#else
#include <dlfcn.h>
#endif

Scripting scripting;
Definition *effect_definition, *spatializer_definition;
float noise[FRAMES];
_Atomic uint64_t tick;

static void *library;
static char hall[1 << 20];
static uint32_t hall_size;

Function find(const char *name) {
    Function function = (Function)dlsym(library, name);
    if (!function) fail(__FILE__, __LINE__, name);
    return function;
}

#define SCRIPTING(name) scripting.name = (__typeof__(scripting.name))find("roomwalk_unity_" #name)

void open_library(const char *path, const char *room_file) {
    CHECK(library = dlopen(path, RTLD_NOW));
    Definition **definitions;
    CHECK(((int (*)(Definition ***))find("UnityGetAudioEffectDefinitions"))(&definitions) == 2);
    effect_definition = definitions[0], spatializer_definition = definitions[1];
    SCRIPTING(clear), SCRIPTING(wait), SCRIPTING(error), SCRIPTING(set_listener);
    SCRIPTING(add_room), SCRIPTING(load_room), SCRIPTING(place_room);
    SCRIPTING(room_state), SCRIPTING(remove_room);

    FILE *file = fopen(room_file, "rb");
    CHECK(file);
    hall_size = (uint32_t)fread(hall, 1, sizeof hall, file);
    CHECK(feof(file) && fclose(file) == 0);
    uint32_t seed = 1;
    for (int frame = 0; frame < FRAMES; frame++) {
        seed = seed * 1664525 + 1013904223;
        noise[frame] = (float)(seed >> 8) / (1 << 24) - 0.5f;
    }
}

void close_library(void) { CHECK(dlclose(library) == 0); }

Plugin *create_with_state_size(Definition *definition, int channels, uint32_t size) {
    Plugin *plugin = calloc(1, sizeof *plugin);
    Spatial usual = {.blend = 1, .reverb_zone_mix = 1, .min_distance = 1, .max_distance = 500};
    *plugin = (Plugin){definition, malloc(size), usual, channels};
    place_listener(plugin, ORIGIN, 0, UNSCALED);
    transform(plugin->spatial.source, ORIGIN, 0, UNSCALED);
    State state = {size,  RATE,    tick, .flags = IS_PLAYING, .internal = plugin, &plugin->spatial,
                   BLOCK, 0x010402};
    // It has no more memory than its size says, so valgrind sees a read beyond it.
    memcpy(plugin->state, &state, size);
    CHECK(definition->create(plugin->state) == 0);
    return plugin;
}

Plugin *create(Definition *definition, int channels) {
    return create_with_state_size(definition, channels, sizeof(State));
}

void release(Plugin *plugin) {
    CHECK(plugin->definition->release(plugin->state) == 0);
    free(plugin->state);
    free(plugin);
}

static int parameter_index(const Plugin *plugin, const char *name) {
    int index = 0;
    while (strcmp(plugin->definition->parameters[index].name, name) != 0)
        CHECK(++index < (int)plugin->definition->parameter_count);
    return index;
}

float get(Plugin *plugin, const char *name) {
    float value;
    int index = parameter_index(plugin, name);
    CHECK(plugin->definition->get_parameter(plugin->state, index, &value, NULL) == 0);
    return value;
}

void set(Plugin *plugin, const char *name, float value) {
    int index = parameter_index(plugin, name);
    forbid_allocation(true);
    CHECK(plugin->definition->set_parameter(plugin->state, index, value) == 0);
    forbid_allocation(false);
}

void process(Plugin *plugin, float *input, float *output, int frames) {
    int channels = plugin->channels;
    plugin->state->tick = tick;
    forbid_allocation(true);
    CHECK(plugin->definition->process(plugin->state, input, output, frames, channels, channels) ==
          0);
    forbid_allocation(false);
}

void settle(Plugin *effect) {
    float silence[MAX_CHANNELS] = {0};
    process(effect, silence, silence, 1);
    scripting.wait();
    forbid_allocation(true);
    CHECK(effect->definition->reset(effect->state) == 0);
    forbid_allocation(false);
}

void transform(float *matrix, Vector at, float yaw_degrees, Vector scale) {
    float yaw = yaw_degrees * acosf(-1) / 180, c = cosf(yaw), s = sinf(yaw);
    float columns[4][4] = {{c * scale.x, 0, -s * scale.x, 0},
                           {0, scale.y, 0, 0},
                           {s * scale.z, 0, c * scale.z, 0},
                           {at.x, at.y, at.z, 1}};
    memcpy(matrix, columns, sizeof columns);
}

void place_listener(Plugin *plugin, Vector at, float yaw_degrees, Vector scale) {
    float turn[16], *inverse = plugin->spatial.listener;
    transform(turn, ORIGIN, yaw_degrees, (Vector){1 / scale.x, 1 / scale.y, 1 / scale.z});
    for (int row = 0; row < 4; row++) {
        const float *axis = &turn[4 * row];
        for (int column = 0; column < 3; column++) inverse[4 * column + row] = axis[column];
        inverse[12 + row] = axis[3] - (axis[0] * at.x + axis[1] * at.y + axis[2] * at.z);
    }
}

Placement placement_at(Vector position) {
    Placement placement = {.boundary = ROOMWALK_BOUNDARY_HOLD, .blend_distance = 1, .slots = ~0u};
    transform(placement.matrix, position, 0, UNSCALED);
    return placement;
}

static const RoomwalkLoadOptions OPTIONS = {sizeof OPTIONS, .format = ROOMWALK_FORMAT_AMBIX};

uint32_t add_hall(Placement placement) {
    uint32_t room = scripting.add_room();
    scripting.place_room(room, &placement);
    scripting.load_room(room, hall, hall_size, &OPTIONS);
    return room;
}

void fill(float *samples, int start, int frames, int channels) {
    for (int index = 0; index < frames * channels; index++)
        samples[index] = index % channels < 2 ? noise[(start + index / channels) % FRAMES] : 0;
}

void play(Sound *sound, Plugin *effect, Plugin *source) {
    static const int LENGTHS[] = {BLOCK, 1, 441, 0, 257, 3, 735, 4096};
    static float clip[4096 * MAX_CHANNELS], group[4096 * MAX_CHANNELS];
    int channels = sound->channels = effect->channels;
    for (int done = 0, call = 0; done < FRAMES; call++) {
        int frames = LENGTHS[call % 8] < FRAMES - done ? LENGTHS[call % 8] : FRAMES - done;
        fill(source ? clip : group, done, frames, channels);
        if (source) process(source, clip, group, frames);
        process(effect, group, &sound->samples[done * channels], frames);
        done += frames, tick += frames;
    }
}

void render_reference(Sound *sound, Reference reference) {
    static RoomwalkRoom *room;
    if (!room) CHECK(CORE(room_from_bytes)(hall, hall_size, &OPTIONS, &room) == ROOMWALK_OK);
    RoomwalkOutputSettings output = {sizeof output, RATE, reference.kind, reference.order,
                                     .block_frames = BLOCK};
    RoomwalkEngine *engine;
    CHECK(CORE(create)(&output, NULL, &engine) == ROOMWALK_OK);
    if (!reference.has_no_room)
        CHECK(CORE(set_room)(engine, ROOMWALK_MAIN_ROOM, room) == ROOMWALK_OK);
    CHECK(CORE(set_listener)(engine, &reference.listener) == ROOMWALK_OK);
    CHECK(CORE(set_source_position)(engine, ROOMWALK_MAIN_SOURCE,
                                    (const float *)reference.source) == ROOMWALK_OK);
    CHECK(CORE(set_gains)(engine, !reference.has_no_direct_sound, 1, 1) == ROOMWALK_OK);
    if (reference.adjust) reference.adjust(engine);
    const float *input = reference.input ? reference.input : noise;
    sound->channels = reference.channels ? (int)reference.channels : 2;
    CHECK(CORE(process_block)(engine, input, sound->samples, sound->channels, FRAMES) ==
          ROOMWALK_OK);
    CORE(destroy)(engine);
}

bool is_the_input(const Sound *sound) {
    static Sound input;
    fill(input.samples, 0, FRAMES, sound->channels);
    return memcmp(input.samples, sound->samples, sizeof(float) * FRAMES * sound->channels) == 0;
}

double level_db(const Sound *sound, int channel) {
    double energy = 1e-30;
    for (int frame = 0; frame < FRAMES; frame++)
        energy += pow(sound->samples[frame * sound->channels + channel], 2);
    return 10 * log10(energy / FRAMES);
}

double block_gain_db(const Sound *sound, int block) {
    double energy = 1e-30, input = 0;
    for (int index = 0; index < BLOCK * sound->channels; index++) {
        energy += pow(sound->samples[block * BLOCK * sound->channels + index], 2);
        input += pow(noise[block * BLOCK + index / sound->channels], 2);
    }
    return 10 * log10(energy / input);
}

void add_sound(Sound *sum, const Sound *other, float gain, int delay) {
    int channels = sum->channels = other->channels;
    for (int index = delay * channels; index < FRAMES * channels; index++)
        sum->samples[index] += gain * other->samples[index - delay * channels];
}

double difference_db(const Sound *one, const Sound *other) {
    CHECK(one->channels == other->channels);
    double error = 1e-30, energy = 0;
    for (int index = 0; index < FRAMES * one->channels; index++) {
        error += pow(one->samples[index] - other->samples[index], 2);
        energy += pow(other->samples[index], 2);
    }
    CHECK(energy > 1e-3 && isfinite(error));
    return 10 * log10(error / energy);
}
