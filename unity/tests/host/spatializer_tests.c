// The spatializer, with the effect that plays it.

#include <math.h>
#include <string.h>

#include "host.h"

static Sound heard, expected;

static Plugin *source_at(Vector position, int channels) {
    Plugin *source = create(spatializer_definition, channels);
    transform(source->spatial.source, position, 30, (Vector){5, 5, 5});
    return source;
}

static void play_from(Sound *sound, Plugin *effect, Vector position) {
    settle(effect);
    Plugin *source = source_at(position, effect->channels);
    play(sound, effect, source);
    release(source);
}

static const Vector AHEAD = {0, 0, 2};

static void render_ahead(Sound *sound) {
    render_reference(sound, (Reference){.source = &(Vector){2, 0, 0}, .has_no_room = true});
}

static void all_six_directions_are_right(void) {
    enum { FRONT, BACK, LEFT, RIGHT, UP, DOWN };
    // The listener stands at (10, 1, 20) and faces along x.
    const Vector in_unity[] = {{12, 1, 20}, {8, 1, 20},  {10, 1, 22},
                               {10, 1, 18}, {10, 3, 20}, {10, -1, 20}};
    const Vector from_head[] = {{2, 0, 0},  {-2, 0, 0}, {0, 2, 0},
                                {0, -2, 0}, {0, 0, 2},  {0, 0, -2}};
    static Sound references[6];
    for (int way = 0; way < 6; way++)
        render_reference(&references[way],
                         (Reference){.source = &from_head[way], .has_no_room = true});
    Plugin *effect = create(effect_definition, 2);
    place_listener(effect, (Vector){10, 1, 20}, 90, (Vector){2, 3, 4});
    for (int way = 0; way < 6; way++) {
        play_from(&heard, effect, in_unity[way]);
        for (int other = 0; other < 6; other++) {
            double difference = difference_db(&heard, &references[other]);
            CHECK(other == way ? difference < -60 : difference > -10);
        }
        double leftness = level_db(&heard, 0) - level_db(&heard, 1);
        CHECK(way == LEFT ? leftness > 6 : way == RIGHT ? leftness < -6 : fabs(leftness) < 1);
    }

    // Unity's 7.1 is left, right, centre, subwoofer, two at the back, and two at the sides.
    const int loudest[] = {[FRONT] = 2, [BACK] = 4, [LEFT] = 6, [RIGHT] = 7};
    effect->channels = 8;
    set(effect, "Loudspeakers", 1);
    for (int way = FRONT; way <= RIGHT; way++) {
        play_from(&heard, effect, in_unity[way]);
        for (int channel = 0; channel < 8; channel++)
            CHECK(level_db(&heard, channel) < level_db(&heard, loudest[way]) + 0.1);
    }
    release(effect);
}

static void twice_the_distance_is_six_decibels_down(void) {
    Plugin *effect = create(effect_definition, 2);
    set(effect, "Reflections", -80), set(effect, "Residual", -80);
    for (int has_room = 0; has_room < 2; has_room++) {
        if (has_room) add_hall(placement_at(ORIGIN));
        play_from(&expected, effect, AHEAD);
        play_from(&heard, effect, (Vector){0, 0, 4});
        CHECK(fabs(level_db(&expected, 0) - level_db(&heard, 0) - 6.02) < 0.1);
    }
    release(effect);
}

static void a_source_in_a_room_equals_the_core_and_rings_out(void) {
    Plugin *effect = create(effect_definition, 2);
    add_hall(placement_at(ORIGIN));
    play_from(&heard, effect, (Vector){2, 0.5f, 3});
    render_reference(&expected, (Reference){.source = &(Vector){3, -2, 0.5f}});
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
    memset(heard.samples, 0, sizeof heard.samples);
    process(effect, heard.samples, heard.samples, FRAMES);
    CHECK(level_db(&heard, 0) > level_db(&expected, 0) - 15);
    release(effect);
}

static void its_parameters_and_the_spatial_blend_work(void) {
    Plugin *effect = create(effect_definition, 2), *source = source_at(AHEAD, 2);
    render_ahead(&expected);
    set(source, "Gain", -6);
    settle(effect), play(&heard, effect, source);
    CHECK(fabs(level_db(&expected, 0) - level_db(&heard, 0) - 6) < 0.01);
    set(source, "Gain", 0), set(source, "Occlusion", 1);
    settle(effect), play(&heard, effect, source);
    CHECK(level_db(&heard, 0) < level_db(&expected, 0) - 15);

    set(source, "Occlusion", 0);
    source->spatial.blend = 0.25f;
    CHECK(spatializer_definition->reset(source->state) == 0);
    settle(effect), play(&heard, effect, source);
    for (int index = 0; index < 2 * FRAMES; index++)
        expected.samples[index] = 0.25f * expected.samples[index] + 0.75f * noise[index / 2];
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);

    add_hall(placement_at(ORIGIN));
    source->spatial.blend = 1;
    CHECK(spatializer_definition->reset(source->state) == 0);
    settle(effect), play(&expected, effect, source);
    set(source, "Neutral", 1);
    settle(effect), play(&heard, effect, source);
    CHECK(difference_db(&heard, &expected) > -30);
    release(source), release(effect);
}

static bool passes_through(Plugin *source) {
    heard.channels = 2;
    fill(heard.samples, 0, FRAMES, 2);
    for (int done = 0; done < FRAMES; done += BLOCK)
        process(source, &heard.samples[2 * done], &heard.samples[2 * done], BLOCK);
    return is_the_input(&heard);
}

static void old_states_and_null_data_pass_a_source_through(void) {
    Plugin *effect = create(effect_definition, 2), *source = source_at(AHEAD, 2);
    Plugin *old = create_with_state_size(spatializer_definition, 2, offsetof(State, spatial));
    source->state->spatial = NULL;
    settle(effect);
    CHECK(passes_through(old) && passes_through(source));
    release(old), release(source), release(effect);
}

static void a_source_that_runs_after_the_effect_is_one_block_late(void) {
    Plugin *effect = create(effect_definition, 2), *source = source_at(AHEAD, 2);
    settle(effect);
    heard.channels = 2;
    for (int done = 0; done <= FRAMES; done += BLOCK) {
        float block[2 * BLOCK] = {0};
        process(effect, block, done ? &heard.samples[2 * (done - BLOCK)] : block, BLOCK);
        fill(block, done, BLOCK, 2);
        process(source, block, block, BLOCK);
    }
    render_ahead(&expected);
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
    release(source), release(effect);
}

static void of_several_effects_one_that_runs_plays_the_source(void) {
    Plugin *first = create(effect_definition, 2), *second = create(effect_definition, 2);
    Plugin *source = source_at(AHEAD, 2);
    render_ahead(&expected);
    settle(first), settle(second);
    float clip[2 * BLOCK];
    for (int done = 0; done < FRAMES; done += BLOCK) {
        fill(clip, done, BLOCK, 2);
        process(source, clip, clip, BLOCK);
        process(second, clip, clip, BLOCK);
        for (int index = 0; index < 2 * BLOCK; index++) CHECK(clip[index] == 0);
        process(first, clip, &heard.samples[2 * done], BLOCK);
    }
    heard.channels = 2;
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
    tick += RATE;
    settle(second), play(&heard, second, source);
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
    release(source), release(first), release(second);
}

static void many_sources_add_up(void) {
    enum { COUNT = 1024, SOUNDING = 16 };
    static Plugin *sources[COUNT];
    Plugin *effect = create(effect_definition, 2);
    for (int index = 0; index < COUNT; index++) sources[index] = source_at(AHEAD, 2);
    settle(effect);
    float clip[2 * BLOCK], group[2 * BLOCK];
    for (int done = 0; done < FRAMES; done += BLOCK) {
        fill(clip, done, BLOCK, 2);
        for (int index = 0; index < COUNT; index += COUNT / SOUNDING)
            process(sources[index], clip, group, BLOCK);
        process(effect, group, &heard.samples[2 * done], BLOCK);
    }
    heard.channels = 2;
    render_ahead(&expected);
    CHECK(fabs(level_db(&heard, 0) - level_db(&expected, 0) - 20 * log10(SOUNDING)) < 0.01);
    for (int index = 0; index < COUNT; index++) release(sources[index]);
    release(effect);
}

const Test SPATIALIZER_TESTS[] = {
    TEST(all_six_directions_are_right),
    TEST(twice_the_distance_is_six_decibels_down),
    TEST(a_source_in_a_room_equals_the_core_and_rings_out),
    TEST(its_parameters_and_the_spatial_blend_work),
    TEST(old_states_and_null_data_pass_a_source_through),
    TEST(a_source_that_runs_after_the_effect_is_one_block_late),
    TEST(of_several_effects_one_that_runs_plays_the_source),
    TEST(many_sources_add_up),
    {0},
};
