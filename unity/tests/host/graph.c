#include "graph.h"

#include <math.h>
#include <string.h>

Graph graph;

float logarithmic(const Spatial *spatial, float distance) {
    return spatial->min_distance /
           fmaxf(fminf(distance, spatial->max_distance), spatial->min_distance);
}

float linear(const Spatial *spatial, float distance) {
    float span = spatial->max_distance - spatial->min_distance;
    return fminf(fmaxf((spatial->max_distance - distance) / span, 0), 1);
}

void open_graph(void) {
    graph.group_count = graph.source_count = 0;
    graph.max_real_voices = 255;
    graph.master = add_group(NULL);
}

void close_graph(void) {
    for (int index = 0; index < graph.source_count; index++) destroy_source(&graph.sources[index]);
    for (int index = 0; index < graph.group_count; index++)
        if (graph.groups[index].effect) release(graph.groups[index].effect);
}

Group *add_group(Group *parent) {
    CHECK(graph.group_count < MAX_GROUPS);
    Group *group = memset(&graph.groups[graph.group_count++], 0, sizeof *group);
    group->parent = parent, group->fader = 1, group->output.channels = 2;
    return group;
}

Plugin *add_effect(Group *group) { return group->effect = create(effect_definition, 2); }

AudioSource *add_source(Group *group, Vector position) {
    CHECK(graph.source_count < MAX_SOURCES);
    AudioSource *source = &graph.sources[graph.source_count++];
    *source = (AudioSource){create(spatializer_definition, 2), group, position, .volume = 1,
                            .curve = logarithmic, .clip = noise};
    return source;
}

void destroy_source(AudioSource *source) {
    if (source->spatializer) release(source->spatializer);
    source->spatializer = NULL, source->clip = NULL;
}

bool has_voice(const AudioSource *source) { return get(source->spatializer, "Has Voice") == 1; }

void rewind_graph(void) {
    tick += RATE;
    for (int index = 0; index < graph.source_count; index++) graph.sources[index].cursor = 0;
    for (Group *group = graph.groups; group < graph.groups + graph.group_count; group++)
        if (group->effect && !group->is_bypassed) settle(group->effect);
}

// Unity ranks a source by its volume, its faders, and what the spatializer makes of its curve.
static void update(AudioSource *source) {
    source->audibility = source->clip ? source->volume : 0;
    for (Group *group = source->group; group; group = group->parent)
        source->audibility *= group->fader;
    Plugin *plugin = source->spatializer;
    if (!plugin || !source->clip) return;
    Vector at = source->position;
    transform(plugin->spatial.source, at, source->yaw_degrees, UNSCALED);
    float distance = sqrtf(at.x * at.x + at.y * at.y + at.z * at.z), answer = NAN;
    forbid_allocation(true);
    CHECK(plugin->spatial.attenuate(plugin->state, distance,
                                    source->curve(&plugin->spatial, distance), &answer) == 0);
    forbid_allocation(false);
    source->audibility *= answer;
}

static void choose_virtual_voices(void) {
    AudioSource *end = graph.sources + graph.source_count;
    for (AudioSource *source = graph.sources; source < end; source++) update(source);
    for (AudioSource *source = graph.sources; source < end; source++) {
        int louder = 0;
        for (AudioSource *other = graph.sources; source->clip && other < end; other++)
            louder += other->audibility > source->audibility;
        source->is_virtual = louder >= graph.max_real_voices;
    }
}

static void add(float *sums, const float *samples) {
    for (int index = 0; index < 2 * BLOCK; index++) sums[index] += samples[index];
}

static void pull_source(AudioSource *source, float *sums) {
    float input[2 * BLOCK] = {0}, output[2 * BLOCK];
    for (int index = 0; source->clip && index < 2 * BLOCK; index++)
        input[index] = source->volume * source->clip[source->cursor + index / 2];
    source->cursor = (source->cursor + BLOCK) % FRAMES;
    if (source->is_virtual) return;
    if (source->spatializer) process(source->spatializer, input, output, BLOCK);
    add(sums, source->spatializer ? output : input);
}

static const float *pull_group(Group *group, int block) {
    float *sums = memset(&group->output.samples[2 * BLOCK * block], 0, sizeof group->received);
    for (int index = 0; index < graph.source_count; index++)
        if (graph.sources[index].group == group) pull_source(&graph.sources[index], sums);
    for (int index = 0; index < graph.group_count; index++)
        if (graph.groups[index].parent == group) add(sums, pull_group(&graph.groups[index], block));
    add(sums, group->received);
    memset(group->received, 0, sizeof group->received);
    if (group->effect && !group->is_bypassed) process(group->effect, sums, sums, BLOCK);
    for (int index = 0; index < 2 * BLOCK; index++) sums[index] *= group->fader;
    if (group->send) add(group->send->received, sums);
    return sums;
}

void mix_blocks(int first, int end) {
    for (int block = first; block < end; block++, tick += BLOCK) {
        choose_virtual_voices();
        pull_group(graph.master, block);
    }
}

const Sound *run(void) {
    rewind_graph();
    mix_blocks(0, BLOCKS);
    return &graph.master->output;
}
