// A stand-in for Unity's stereo mixer: groups, faders, sends, rolloff curves and virtual voices.
//
// In each block a group pulls its AudioSources through their spatializers, then its children in
// their order, and adds what has been sent to it. Then come its effect, fader and send.

#ifndef GRAPH_H
#define GRAPH_H

#include "host.h"

enum { MAX_GROUPS = 8, MAX_SOURCES = 1200, BLOCKS = FRAMES / BLOCK };
// The values of the Rolloff parameters.
enum { AS_THE_EFFECT = -1, PHYSICAL, CURVE, MIN_MAX };

typedef struct Group {
    struct Group *parent, *send;
    Plugin *effect;
    // Unity does not call an effect that is bypassed, or whose mixer is suspended.
    bool is_bypassed;
    float fader, received[2 * BLOCK];
    // What left it in the latest run.
    Sound output;
} Group;

typedef float (*Curve)(const Spatial *, float distance);
float logarithmic(const Spatial *, float distance), linear(const Spatial *, float distance);

typedef struct {
    // With none, it is a 2D source.
    Plugin *spatializer;
    Group *group;
    Vector position;
    float yaw_degrees, volume, audibility;
    Curve curve;
    // FRAMES samples, which loop. Without them it is stopped, and its spatializer gets silence.
    const float *clip;
    int cursor;
    // Unity does not call a virtual source.
    bool is_virtual;
} AudioSource;

typedef struct {
    Group groups[MAX_GROUPS], *master;
    AudioSource sources[MAX_SOURCES];
    int group_count, source_count, max_real_voices;
} Graph;

// The listener is at the origin, and faces along z.
extern Graph graph;

// Starts with only a master group.
void open_graph(void);
void close_graph(void);
Group *add_group(Group *parent);
Plugin *add_effect(Group *group);
// It plays the noise.
AudioSource *add_source(Group *group, Vector position);
void destroy_source(AudioSource *source);
bool has_voice(const AudioSource *source);

// Brings all effects to rest, and all sources to the start of a new sound.
void rewind_graph(void);
// Mixes the blocks from `first` up to `end` into the groups' outputs.
void mix_blocks(int first, int end);
// Rewinds, mixes all blocks, and gives the master's output.
const Sound *run(void);

#endif
