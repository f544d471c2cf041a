// Which sources hold the voices.

#include "graph.h"

static Sound expected;
static const Vector AHEAD = {0, 0, 2};

static Plugin *open_pool(int count) {
    open_graph();
    Plugin *effect = add_effect(graph.master);
    for (int index = 0; index < count; index++) add_source(graph.master, AHEAD)->clip = NULL;
    return effect;
}

static int count_voices(void) {
    int count = 0;
    for (int index = 0; index < graph.source_count; index++)
        count += has_voice(&graph.sources[index]);
    return count;
}

static void a_pool_of_silent_sources_starves_none(void) {
    const int counts[] = {300, MAX_SOURCES - 1};
    add_hall(placement_at(ORIGIN));
    render_reference(&expected, (Reference){.source = &(Vector){2, 0, 0}});
    for (int trial = 0; trial < 2; trial++) {
        open_pool(counts[trial]);
        add_source(graph.master, AHEAD);
        CHECK(difference_db(run(), &expected) < EQUAL_DB && count_voices() == 1);
        close_graph();
    }
}

static void every_sound_of_a_busy_pool_gets_a_voice_from_its_first_block(void) {
    enum { POOL = 300, AT_ONCE = 20 };
    set(open_pool(POOL), "Voices", 2 * AT_ONCE);
    rewind_graph();
    for (int first = 0; first < 2 * POOL; first += AT_ONCE) {
        AudioSource *sources = &graph.sources[first % POOL];
        for (int index = 0; index < AT_ONCE; index++) sources[index].clip = noise;
        mix_blocks(0, 1);
        CHECK(count_voices() == AT_ONCE);
        for (int index = 0; index < AT_ONCE; index++) sources[index].clip = NULL;
    }
    close_graph();
}

static void a_voice_that_is_used_again_has_nothing_of_its_former_source(void) {
    open_pool(2), add_hall(placement_at(ORIGIN));
    AudioSource *former = &graph.sources[0];
    former->clip = noise, former->position = (Vector){-3, 0, 0};
    set(former->spatializer, "Occlusion", 1), set(former->spatializer, "Attached", 1);
    set(former->spatializer, "Rolloff", CURVE), set(former->spatializer, "Radius", 2);
    set(graph.master->effect, "Residual", -80);
    run();
    former->clip = NULL;
    for (int pause = 0; pause < 3; pause++) mix_blocks(0, BLOCKS);
    graph.sources[1].clip = noise;
    mix_blocks(0, BLOCKS);
    expected = graph.master->output;
    close_graph();

    set(open_pool(0), "Residual", -80), add_source(graph.master, AHEAD);
    CHECK(difference_db(run(), &expected) < EQUAL_DB);
    close_graph();
}

static void play_a_block_and_move(RoomwalkEngine *engine) {
    float output[2 * BLOCK];
    CHECK(CORE(process_block)(engine, noise, output, 2, BLOCK) == ROOMWALK_OK);
    CHECK(CORE(set_source_position)(engine, ROOMWALK_MAIN_SOURCE, (float[]){2, -0.3f, 0}) ==
          ROOMWALK_OK);
}

static void a_source_that_has_stopped_moves_on_while_it_rings_out(void) {
    static const float silence[FRAMES];
    open_pool(0), add_hall(placement_at(ORIGIN));
    AudioSource *source = add_source(graph.master, AHEAD);
    rewind_graph(), mix_blocks(0, 1);
    source->clip = NULL, source->spatializer->spatial.source[12] = 0.3f;
    mix_blocks(0, BLOCKS);
    render_reference(&expected, (Reference){.source = &(Vector){2, 0, 0},
                                            .adjust = play_a_block_and_move, .input = silence});
    CHECK(difference_db(&graph.master->output, &expected) < EQUAL_DB);
    close_graph();
}

static void sources_that_cannot_be_heard_hold_no_voice(void) {
    Plugin *effect = open_pool(0);
    set(effect, "Voices", 1), set(effect, "Rolloff", MIN_MAX);
    AudioSource *leaving = add_source(graph.master, AHEAD);
    add_source(graph.master, (Vector){0, 0, 600});
    set(add_source(graph.master, AHEAD)->spatializer, "Gain", -80);
    add_source(graph.master, AHEAD)->spatializer->spatial.blend = 0;
    for (int index = 0; index < 4; index++) set(graph.sources[index].spatializer, "Priority", 9);
    AudioSource *faint = add_source(graph.master, (Vector){0, 0, 300});
    run();
    CHECK(count_voices() == 1 && has_voice(leaving));
    leaving->position.z = 600;
    mix_blocks(0, BLOCKS), mix_blocks(0, BLOCKS);
    CHECK(count_voices() == 1 && has_voice(faint));
    close_graph();
}

static void at_the_limit_priority_wins_and_then_the_louder_source(void) {
    Plugin *effect = open_pool(0);
    set(effect, "Voices", 2);
    AudioSource *far = add_source(graph.master, (Vector){0, 0, 20});
    AudioSource *middle = add_source(graph.master, (Vector){0, 0, 6});
    AudioSource *alike = add_source(graph.master, (Vector){0, 0, 18});
    run();
    CHECK(has_voice(far) && has_voice(middle) && !has_voice(alike));
    AudioSource *near = add_source(graph.master, AHEAD);
    mix_blocks(0, 1);
    CHECK(has_voice(near));
    mix_blocks(1, 3);
    CHECK(has_voice(near) && has_voice(middle) && count_voices() == 2);
    set(far->spatializer, "Priority", 1);
    mix_blocks(0, 3);
    CHECK(has_voice(far) && has_voice(near) && count_voices() == 2);
    set(effect, "Voices", 1);
    mix_blocks(0, 3);
    CHECK(has_voice(far) && count_voices() == 1);
    close_graph();
}

static void with_no_limit_all_of_unitys_real_voices_are_rendered(void) {
    open_pool(260);
    graph.max_real_voices = 260;
    for (int index = 0; index < 260; index++) graph.sources[index].clip = noise;
    rewind_graph(), mix_blocks(0, 2);
    CHECK(count_voices() == 255);
    close_graph();
}

const Test VOICE_TESTS[] = {
    TEST(a_pool_of_silent_sources_starves_none),
    TEST(every_sound_of_a_busy_pool_gets_a_voice_from_its_first_block),
    TEST(a_voice_that_is_used_again_has_nothing_of_its_former_source),
    TEST(a_source_that_has_stopped_moves_on_while_it_rings_out),
    TEST(sources_that_cannot_be_heard_hold_no_voice),
    TEST(at_the_limit_priority_wins_and_then_the_louder_source),
    TEST(with_no_limit_all_of_unitys_real_voices_are_rendered),
    {0},
};
