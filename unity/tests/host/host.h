// Loads and calls the plug-ins as Unity does, and measures their output.

#ifndef HOST_H
#define HOST_H

#include <stdbool.h>

#include "roomwalk.h"
#include "unity.h"

enum { RATE = 48000, BLOCK = 512, FRAMES = 16 * BLOCK, MAX_CHANNELS = 10 };
enum { EMPTY, LOADING, READY, FAILED };

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
_Noreturn void fail(const char *file, int line, const char *condition);

typedef struct {
    float matrix[16], box_matrix[16], box_center[3], box_size[3];
    uint32_t has_box, keep_estimated_walls, boundary;
    float blend_distance, gain_db;
    uint32_t slots;
} Placement;

// What the package's scripts call.
typedef struct {
    void (*clear)(void), (*wait)(void), (*remove_room)(uint32_t);
    uint32_t (*add_room)(void), (*room_state)(uint32_t), (*error)(uint32_t, char *, uint32_t);
    void (*load_room)(uint32_t, const void *, uint32_t, const RoomwalkLoadOptions *);
    void (*place_room)(uint32_t, const Placement *);
    void (*set_listener)(const float *);
} Scripting;

typedef struct {
    Definition *definition;
    State *state;
    Spatial spatial;
    int channels;
} Plugin;

typedef struct {
    float x, y, z;
} Vector;

typedef struct {
    float samples[FRAMES * MAX_CHANNELS];
    int channels;
} Sound;

// A render by the C ABI alone, in Ambisonic axes.
typedef struct {
    uint32_t kind, channels, order;
    RoomwalkPose listener;
    const Vector *source;
    bool has_no_room, has_no_direct_sound;
    // Sets anything else, and gives another input than the noise.
    void (*adjust)(RoomwalkEngine *);
    const float *input;
} Reference;

extern Scripting scripting;
extern Definition *effect_definition, *spatializer_definition;
extern float noise[FRAMES];
extern _Atomic uint64_t tick;

void open_library(const char *library, const char *room_file);
void close_library(void);
typedef void (*Function)(void);
Function find(const char *name);
#define CORE(name) ((__typeof__(&roomwalk_##name))find("roomwalk_" #name))
// Whether calls from this thread count as the audio thread's, which must not use the allocator.
void forbid_allocation(bool is_forbidden);

Plugin *create(Definition *definition, int channels);
Plugin *create_with_state_size(Definition *definition, int channels, uint32_t size);
void release(Plugin *plugin);
void set(Plugin *plugin, const char *name, float value);
float get(Plugin *plugin, const char *name);
void process(Plugin *plugin, float *input, float *output, int frames);
// Shows the effect its format, waits for it to be ready, and resets it.
void settle(Plugin *effect);

// A transform that is turned to the right by a yaw, and scaled along its own axes.
void transform(float *matrix, Vector position, float yaw_degrees, Vector scale);
void place_listener(Plugin *plugin, Vector position, float yaw_degrees, Vector scale);
Placement placement_at(Vector position);
uint32_t add_hall(Placement placement);

// The noise in the front pair of each frame, as Unity spreads a mono clip.
void fill(float *samples, int start, int frames, int channels);
// Plays the noise into the effect's group, through the source if there is one.
void play(Sound *sound, Plugin *effect, Plugin *source);
void render_reference(Sound *sound, Reference reference);

bool is_the_input(const Sound *sound);
double level_db(const Sound *sound, int channel);
// The mean power of all channels in one block, against that of the noise in the same block.
double block_gain_db(const Sound *sound, int block);
// Adds another sound, so many frames later.
void add_sound(Sound *sum, const Sound *other, float gain, int delay);
// The power of the difference against that of the second sound.
double difference_db(const Sound *one, const Sound *other);

static const Vector ORIGIN = {0, 0, 0}, UNSCALED = {1, 1, 1};
static const double EQUAL_DB = -80;

typedef struct {
    const char *name;
    void (*run)(void);
} Test;
#define TEST(function) {#function, function}
extern const Test EFFECT_TESTS[], SPATIALIZER_TESTS[], FALLBACK_TESTS[], GROUP_TESTS[],
    ROLLOFF_TESTS[], VOICE_TESTS[], CONTROL_TESTS[], THREAD_TESTS[];

#endif
