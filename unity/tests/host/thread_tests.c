// The main thread at work while the mixer's thread runs.

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "host.h"

enum { SOURCES = 8, CHANGES = 300 };

static Plugin *effect;
static _Atomic(Plugin *) sources[SOURCES];
static atomic_int blocks, sounding_blocks;
static atomic_bool is_over;

static void *mix(void *unused) {
    while (!is_over) {
        float clip[2 * BLOCK], spatialized[2 * BLOCK], group[2 * BLOCK] = {0}, energy = 0;
        fill(clip, blocks * BLOCK % FRAMES, BLOCK, 2);
        for (int index = 0; index < SOURCES; index++) {
            Plugin *source = sources[index];
            if (!source) continue;
            source->spatial.source[12] = 3 * sinf(0.01f * (float)blocks + (float)index);
            process(source, clip, spatialized, BLOCK);
            for (int sample = 0; sample < 2 * BLOCK; sample++) group[sample] += spatialized[sample];
        }
        process(effect, group, group, BLOCK);
        for (int sample = 0; sample < 2 * BLOCK; sample++) energy += group[sample] * group[sample];
        CHECK(isfinite(energy));
        sounding_blocks += energy > 1e-4f;
        tick += BLOCK;
        blocks++;
        usleep(200);
    }
    return unused;
}

static void *set_parameters(void *unused) {
    for (int step = 0; !is_over; step++) {
        set(effect, "Direct", (float)(step % 20) - 20), set(effect, "Residual", (float)(step % 7));
        set(effect, "Order", (float)(1 + step / 200 % 2)),
            set(effect, "Loudspeakers", (float)(step / 300 % 2));
        set(effect, "Own Groups", (float)(step / 250 % 2));
        set(effect, "Voices", (float)(step / 70 % 9));
        set(effect, "Rolloff", (float)(step / 50 % 3));
        usleep(500);
    }
    return unused;
}

static void sources_rooms_and_parameters_change_while_it_plays(void) {
    effect = create(effect_definition, 2);
    uint32_t kept = add_hall(placement_at(ORIGIN)), passing = 0;
    settle(effect);
    pthread_t mixer, setter;
    CHECK(pthread_create(&mixer, NULL, mix, NULL) == 0 &&
          pthread_create(&setter, NULL, set_parameters, NULL) == 0);
    for (int change = 0; change < CHANGES; change++) {
        Plugin *source = create(spatializer_definition, 2);
        source->spatial.source[14] = 2;
        Plugin *former = atomic_exchange(&sources[change % SOURCES], source);
        set(source, "Occlusion", (float)(change % 3) / 4);
        Placement moved = placement_at((Vector){0.002f * (float)change, 0, 0});
        scripting.place_room(kept, &moved);
        if (change % 60 == 0)
            scripting.remove_room(passing), passing = add_hall(placement_at((Vector){1, 0, 1}));
        float audibility;
        CHECK(source->spatial.attenuate(source->state, 2, 0.5f, &audibility) == 0);
        // Another effect comes and goes in the list that the mixer's thread is reading.
        if (change % 30 == 0) release(create(effect_definition, 2));
        // Unity releases a plug-in only when its mixer has let go of it.
        for (int seen = blocks; blocks < seen + 2;) usleep(100);
        if (former) release(former);
    }
    is_over = true;
    CHECK(pthread_join(mixer, NULL) == 0 && pthread_join(setter, NULL) == 0);
    CHECK(sounding_blocks > 0.9 * blocks);

    static Sound heard, expected;
    for (int index = 0; index < SOURCES; index++) release(sources[index]);
    scripting.clear();
    add_hall(placement_at(ORIGIN));
    set(effect, "Direct", 0), set(effect, "Residual", 0), set(effect, "Order", 3),
        set(effect, "Loudspeakers", 0), set(effect, "Own Groups", 0);
    settle(effect), play(&heard, effect, NULL);
    settle(effect), play(&heard, effect, NULL);
    render_reference(&expected, (Reference){0});
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
    release(effect);
}

// The library is unloaded after this test, which a thread that was still running would not survive.
static void the_last_effect_can_go_while_a_room_loads(void) {
    Plugin *last = create(effect_definition, 2);
    uint32_t room = add_hall(placement_at(ORIGIN));
    release(last);
    CHECK(scripting.room_state(room) == READY);
}

const Test THREAD_TESTS[] = {
    TEST(sources_rooms_and_parameters_change_while_it_plays),
    TEST(the_last_effect_can_go_while_a_room_loads),
    {0},
};
