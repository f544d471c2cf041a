// Direct sounds in their sources' own groups, with the room in one effect.

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "graph.h"

// One source's two parts, as the C ABI renders them.
static Sound direct, room, expected;
static const Vector IN_UNITY = {2, 0.5f, 3}, FROM_HEAD = {3, -2, 0.5f};

static void leave_only_the_direct_sound(RoomwalkEngine *engine) {
    CHECK(CORE(set_gains)(engine, 1, 0, 0) == ROOMWALK_OK);
}

static void render_parts(Reference reference) {
    reference.source = &FROM_HEAD, reference.has_no_direct_sound = true;
    render_reference(&room, reference);
    reference.adjust = leave_only_the_direct_sound;
    render_reference(&direct, reference);
}

// Opens a graph with the effect on the master, and gives a source in a group below it.
static AudioSource *open_hall(void) {
    open_graph();
    set(add_effect(graph.master), "Own Groups", 1), add_hall(placement_at(ORIGIN));
    render_parts((Reference){0});
    return add_source(add_group(graph.master), IN_UNITY);
}

static const Sound *parts(float direct_gain, float room_gain, int room_delay) {
    memset(&expected, 0, sizeof expected);
    add_sound(&expected, &direct, direct_gain, BLOCK);
    add_sound(&expected, &room, room_gain, room_delay);
    return &expected;
}

static void the_direct_sound_is_in_its_group_and_in_step_with_the_room(void) {
    AudioSource *source = open_hall();
    const Sound *heard = run();
    CHECK(difference_db(&source->group->output, parts(1, 0, 0)) < EQUAL_DB);
    render_reference(&direct, (Reference){.source = &FROM_HEAD});
    double difference = difference_db(heard, parts(1, 0, 0));
    printf("  against the core, one block later: %.0f dB\n", difference);
    CHECK(difference < EQUAL_DB);
    close_graph();
}

static void without_own_groups_all_of_it_is_in_the_effect_at_once(void) {
    AudioSource *source = open_hall();
    set(graph.master->effect, "Own Groups", 0);
    source->group->fader = 0.1f;
    render_reference(&expected, (Reference){.source = &FROM_HEAD});
    CHECK(difference_db(run(), &expected) < EQUAL_DB && level_db(&source->group->output, 0) < -200);
    close_graph();
}

static void a_fader_moves_the_direct_sound_and_the_room_can_follow(void) {
    AudioSource *source = open_hall();
    source->group->fader = 0.1f;
    CHECK(difference_db(run(), parts(0.1f, 1, BLOCK)) < EQUAL_DB);
    set(source->spatializer, "Fader", -20);
    CHECK(difference_db(run(), parts(0.1f, 0.1f, BLOCK)) < EQUAL_DB);

    // Another category is silenced, and this one is not touched.
    AudioSource *other = add_source(add_group(graph.master), (Vector){-1, 0, 1});
    other->group->fader = 0, set(other->spatializer, "Fader", -80);
    CHECK(difference_db(run(), parts(0.1f, 0.1f, BLOCK)) < EQUAL_DB);
    close_graph();
}

static void ducking_and_sends_get_the_direct_sound(void) {
    AudioSource *source = open_hall();
    Group *echo = source->group->send = add_group(graph.master);
    rewind_graph();
    mix_blocks(0, BLOCKS / 2);
    source->group->fader = 0.25f;
    mix_blocks(BLOCKS / 2, BLOCKS);
    parts(1, 0, 0);
    for (int index = FRAMES; index < 2 * FRAMES; index++) expected.samples[index] *= 0.25f;
    CHECK(difference_db(&echo->output, &expected) < EQUAL_DB);
    add_sound(&expected, &echo->output, 1, 0), add_sound(&expected, &room, 1, BLOCK);
    CHECK(difference_db(&graph.master->output, &expected) < EQUAL_DB);
    close_graph();
}

static void other_sounds_pass_through_the_effect_untouched(void) {
    AudioSource *music = open_hall();
    destroy_source(music);
    music->clip = noise;
    CHECK(is_the_input(run()));
    close_graph();
}

static void the_2d_share_keeps_step(void) {
    open_hall()->spatializer->spatial.blend = 0.25f;
    parts(0.25f, 0.25f, BLOCK);
    for (int index = 2 * BLOCK; index < 2 * FRAMES; index++)
        expected.samples[index] += 0.75f * noise[index / 2 - BLOCK];
    CHECK(difference_db(run(), &expected) < EQUAL_DB);
    graph.sources[0].spatializer->spatial.blend = 0;
    CHECK(is_the_input(run()));
    close_graph();
}

static void the_end_of_a_sound_is_heard_however_it_ends(void) {
    static float clip[FRAMES];
    memcpy(clip, noise, BLOCK * sizeof *clip);
    for (int is_destroyed = 0; is_destroyed < 2; is_destroyed++) {
        AudioSource *source = open_hall();
        render_parts((Reference){.input = clip});
        source->group->fader = 0.5f, set(source->spatializer, "Fader", 20 * log10f(0.5f));
        rewind_graph();
        mix_blocks(0, 1);
        source->clip = NULL;
        if (is_destroyed) destroy_source(source);
        mix_blocks(1, BLOCKS);
        CHECK(difference_db(&graph.master->output, parts(0.5f, 0.5f, BLOCK)) < EQUAL_DB);
        close_graph();
        scripting.clear();
    }
}

static void beside_the_effect_the_direct_sound_is_never_later_than_the_room(void) {
    for (int effect_group = 0; effect_group < 2; effect_group++) {
        open_graph();
        Group *groups[] = {add_group(graph.master), add_group(graph.master)};
        set(add_effect(groups[effect_group]), "Own Groups", 1), add_hall(placement_at(ORIGIN));
        add_source(groups[!effect_group], IN_UNITY);
        render_parts((Reference){0});
        CHECK(difference_db(run(), parts(1, 1, effect_group ? BLOCK : 2 * BLOCK)) < EQUAL_DB);
        close_graph();
        scripting.clear();
    }
}

static void surround_stays_whole_whatever_channels_a_source_has(void) {
    static Sound heard = {.channels = 6};
    add_hall(placement_at(ORIGIN));
    render_parts((Reference){ROOMWALK_OUTPUT_5_1, .channels = 6});
    for (int channels = 2; channels <= 6; channels += 4) {
        Plugin *effect = create(effect_definition, 6);
        Plugin *source = create(spatializer_definition, channels);
        set(effect, "Own Groups", 1), set(effect, "Loudspeakers", 1), settle(effect);
        transform(source->spatial.source, IN_UNITY, 0, UNSCALED);
        double own_energy = 0;
        for (int done = 0; done < FRAMES; done += BLOCK, tick += BLOCK) {
            float clip[6 * BLOCK], *group = memset(&heard.samples[6 * done], 0, sizeof clip);
            fill(clip, done, BLOCK, channels);
            process(source, clip, clip, BLOCK);
            for (int index = 0; index < channels * BLOCK; index++)
                own_energy += pow(group[index / channels * 6 + index % channels] = clip[index], 2);
            process(effect, group, group, BLOCK);
        }
        CHECK(difference_db(&heard, parts(1, 1, BLOCK)) < EQUAL_DB);
        CHECK((own_energy > 0) == (channels == 6));
        release(source), release(effect);
    }
}

const Test GROUP_TESTS[] = {
    TEST(the_direct_sound_is_in_its_group_and_in_step_with_the_room),
    TEST(without_own_groups_all_of_it_is_in_the_effect_at_once),
    TEST(a_fader_moves_the_direct_sound_and_the_room_can_follow),
    TEST(ducking_and_sends_get_the_direct_sound),
    TEST(other_sounds_pass_through_the_effect_untouched),
    TEST(the_2d_share_keeps_step),
    TEST(the_end_of_a_sound_is_heard_however_it_ends),
    TEST(beside_the_effect_the_direct_sound_is_never_later_than_the_room),
    TEST(surround_stays_whole_whatever_channels_a_source_has),
    {0},
};
