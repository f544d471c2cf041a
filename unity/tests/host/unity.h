// Unity's native audio plug-in interface, as a host sees it.

#ifndef UNITY_H
#define UNITY_H

#include <stddef.h>
#include <stdint.h>

enum { IS_SPATIALIZER = 2, APPLIES_DISTANCE_ATTENUATION = 8, NEEDS_SPATIALIZER_DATA = 16 };
enum { IS_PLAYING = 1 };

typedef struct State State;

typedef struct {
    float listener[16], source[16];
    float blend, reverb_zone_mix, spread, pan;
    int (*attenuate)(State *, float distance, float curve, float *audibility);
    float min_distance, max_distance;
} Spatial;

struct State {
    uint32_t size, sample_rate;
    uint64_t tick, previous_tick;
    float *side_chain;
    void *instance;
    uint32_t flags;
    void *internal;
    Spatial *spatial;
    uint32_t block_frames, api_version;
    void *ambisonic;
};

typedef struct {
    char name[16], unit[16];
    const char *description;
    float min, max, initial, display_scale, display_exponent;
} Parameter;

typedef struct {
    uint32_t size, parameter_size, api_version, plugin_version, channels, parameter_count;
    uint64_t flags;
    char name[32];
    int (*create)(State *);
    int (*release)(State *);
    int (*reset)(State *);
    int (*process)(State *, float *, float *, unsigned, int, int);
    int (*set_position)(State *, unsigned);
    Parameter *parameters;
    int (*set_parameter)(State *, int, float);
    int (*get_parameter)(State *, int, float *, char *);
    int (*get_buffer)(State *, const char *, float *, int);
} Definition;

_Static_assert(sizeof(Spatial) == 160 && sizeof(State) == 80, "as in Unity's header");
_Static_assert(sizeof(Parameter) == 64 && sizeof(Definition) == 136, "as in Unity's header");

#endif
