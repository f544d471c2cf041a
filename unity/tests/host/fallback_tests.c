// Sources that no effect plays, and the way from that state to being played and back.

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "graph.h"

static Sound expected;
static float clip[FRAMES];

enum { NO_EFFECT, OTHER_SLOT, SEND_MODE, BYPASSED, STARTING, NEW_RATE, PAST_THE_LIMIT, STATES };

// It wins a voice, and adds nothing to what is measured.
static AudioSource *add_mute_rival(void) {
    AudioSource *rival = add_source(graph.master, (Vector){0, 0, 1});
    set(rival->spatializer, "Direct", -80), set(rival->spatializer, "Fader", -80);
    set(rival->spatializer, "Priority", 1);
    return rival;
}

static void enter(int state, bool has_own_groups) {
    open_graph();
    if (state == NO_EFFECT) return;
    Plugin *effect = add_effect(graph.master);
    set(effect, "Own Groups", has_own_groups);
    if (state == STARTING) return;
    set(effect, "Slot", state == OTHER_SLOT), set(effect, "Send Mode", state == SEND_MODE);
    if (state == PAST_THE_LIMIT) add_mute_rival(), set(effect, "Voices", 1);
    run();
    // No engine can be made for this rate, so the effect never gets ready.
    if (state == NEW_RATE) effect->state->sample_rate = 8000;
    graph.master->is_bypassed = state == BYPASSED;
    mix_blocks(0, 1);
}

static void fifty_metres_away_is_34_db_down_and_in_its_place_in_every_state(void) {
    Placement placement = placement_at(ORIGIN);
    placement.slots = 1;
    add_hall(placement), scripting.wait();
    double worst = 0;
    for (int trial = 0; trial < 4 * STATES; trial++) {
        int state = trial / 4, side = trial % 2;
        enter(state, trial / 2 % 2);
        AudioSource *source = add_source(add_group(graph.master), (Vector){side ? 50 : -50, 0, 0});
        // An effect that is starting takes over when it is ready.
        int blocks = state == STARTING ? 1 : BLOCKS;
        mix_blocks(0, blocks);
        // Two of the effects add a room to it.
        bool is_wet = state == SEND_MODE || state == STARTING;
        const Sound *heard = is_wet ? &source->group->output : &graph.master->output;
        for (int block = 0; block < blocks; block++)
            worst = fmax(worst, fabs(block_gain_db(heard, block) - 20 * log10(1 / 50.0)));
        CHECK(worst < 0.01 && !has_voice(source));
        CHECK(level_db(heard, side) > level_db(heard, !side) + 10);
        close_graph();
    }
    printf("  at 50 m the panner is off by %.4f dB\n", worst);
}

static void the_panner_is_about_as_loud_as_the_effect(void) {
    const Vector places[] = {{0, 0, 50}, {35, 0, 35}, {50, 0, 0}, {0, 0, -50}};
    open_graph();
    AudioSource *source = add_source(graph.master, ORIGIN);
    for (int frame = 1; frame < FRAMES; frame++)
        clip[frame] = 0.8f * clip[frame - 1] + 0.2f * noise[frame];
    source->clip = clip;
    add_effect(graph.master);
    double worst = 0;
    for (int place = 0; place < 4; place++) {
        source->position = places[place];
        graph.master->is_bypassed = false;
        double rendered = block_gain_db(run(), 8);
        graph.master->is_bypassed = true;
        worst = fmax(worst, fabs(block_gain_db(run(), 8) - rendered));
    }
    printf("  the panner and the effect differ by up to %.1f dB\n", worst);
    CHECK(worst < 3);
    close_graph();
}

static void the_panner_follows_the_listener_and_the_controls(void) {
    open_graph();
    Plugin *source = add_source(graph.master, (Vector){0, 0, 10})->spatializer;
    float listener[16];
    transform(listener, (Vector){0, 0, 8}, 90, (Vector){3, 3, 3});
    scripting.set_listener(listener);
    const Sound *heard = run();
    CHECK(fabs(block_gain_db(heard, 0) + 6.02) < 0.01);
    CHECK(level_db(heard, 0) > level_db(heard, 1) + 10);
    set(source, "Gain", -3), set(source, "Direct", -2), set(source, "Occlusion", 1);
    CHECK(fabs(block_gain_db(run(), 0) + 6.02 + 3 + 2 + 15) < 0.01);

    // A matrix that is broken leaves it where it was.
    graph.sources[0].position.x = NAN, listener[14] = INFINITY;
    scripting.set_listener(listener);
    CHECK(fabs(block_gain_db(run(), 0) + 6.02 + 3 + 2 + 15) < 0.01);
    close_graph();
}

enum { IS_BYPASSED, COMES_BACK, IS_REMOVED, LOSES_ITS_VOICE, WINS_A_VOICE, EVENTS };
enum { EVENT_BLOCK = 6 };

// Plays the clip from two metres ahead, and lets something happen half way.
static const Sound *play_through(int event, bool has_own_groups) {
    open_graph();
    Plugin *effect = add_effect(graph.master);
    set(effect, "Own Groups", has_own_groups), set(effect, "Loudspeakers", 1);
    set(effect, "Voices", 1);
    AudioSource *rival = add_mute_rival();
    rival->clip = event == WINS_A_VOICE ? noise : NULL;
    AudioSource *source = add_source(add_group(graph.master), (Vector){0, 0, 2});
    source->clip = clip;
    rewind_graph();
    graph.master->is_bypassed = event == COMES_BACK;
    mix_blocks(0, EVENT_BLOCK);
    bool had_voice = has_voice(source);
    graph.master->is_bypassed = event == IS_BYPASSED;
    if (event == IS_REMOVED) release(effect), graph.master->effect = NULL;
    rival->clip = event == LOSES_ITS_VOICE ? noise : NULL;
    mix_blocks(EVENT_BLOCK, BLOCKS);
    CHECK(has_voice(source) != had_voice);
    close_graph();
    return &graph.master->output;
}

static void no_block_is_lost_or_doubled_when_the_effect_comes_or_goes(void) {
    for (int trial = 0; trial < 2 * EVENTS; trial++) {
        for (int block = EVENT_BLOCK - 2; block <= EVENT_BLOCK + 2; block++) {
            // One click in a sound that is otherwise too faint to count.
            for (int frame = 0; frame < FRAMES; frame++) clip[frame] = 1e-7f;
            clip[block * BLOCK + 200] = 1;
            const Sound *heard = play_through(trial / 2, trial % 2);
            double sum = 0;
            for (int frame = 0; frame < FRAMES; frame++) sum += heard->samples[2 * frame];
            // At two metres the panner gives a channel 1/2, and stereo loudspeakers 3 dB less.
            CHECK(sum > 0.33 && sum < 0.52);
        }
    }
}

static void with_own_groups_voices_come_and_go_smoothly(void) {
    for (int frame = 0; frame < FRAMES; frame++) clip[frame] = 1 + sinf(0.004f * (float)frame) / 2;
    for (int event = 0; event < EVENTS; event++) {
        const Sound *heard = play_through(event, true);
        // The sine is positive throughout, and so is any mix of its blocks.
        float greatest_step = 0, least = 1;
        for (int index = 4 * BLOCK; index < 2 * FRAMES; index++) {
            float sample = heard->samples[index];
            greatest_step = fmaxf(greatest_step, fabsf(sample - heard->samples[index - 2]));
            least = fminf(least, sample);
        }
        // An effect that stops cannot fade out, but the panner takes over at once. Taking on the
        // block of delay is a dip.
        bool is_cut_off = event == IS_BYPASSED || event == IS_REMOVED;
        CHECK(is_cut_off ? least > 0.15f : greatest_step < 0.004f);
    }
}

static void a_sound_that_wakes_its_mixer_has_all_of_its_room(void) {
    memset(clip, 0, sizeof clip);
    memcpy(clip, noise, 200 * sizeof *clip);
    open_graph();
    add_effect(graph.master), add_hall(placement_at(ORIGIN));
    add_source(graph.master, (Vector){0, 0, 2})->clip = clip;
    rewind_graph();
    tick += RATE;
    mix_blocks(0, BLOCKS);
    render_reference(&expected, (Reference){.source = &(Vector){2, 0, 0},
                                            .has_no_direct_sound = true, .input = clip});
    for (int index = 0; index < 2 * FRAMES; index++) expected.samples[index] += clip[index / 2] / 2;
    CHECK(difference_db(&graph.master->output, &expected) < -60);
    close_graph();
}

static void nothing_stale_is_heard_after_a_bypass(void) {
    for (int has_own_groups = 0; has_own_groups < 2; has_own_groups++) {
        open_graph();
        set(add_effect(graph.master), "Own Groups", has_own_groups), add_hall(placement_at(ORIGIN));
        AudioSource *source = add_source(graph.master, (Vector){0, 0, 2});
        run();
        graph.master->is_bypassed = true;
        mix_blocks(0, BLOCKS);
        destroy_source(source);
        mix_blocks(0, BLOCKS);
        graph.master->is_bypassed = false;
        mix_blocks(0, BLOCKS);
        CHECK(level_db(&graph.master->output, 0) < -200);
        close_graph();
        scripting.clear();
    }
}

const Test FALLBACK_TESTS[] = {
    TEST(fifty_metres_away_is_34_db_down_and_in_its_place_in_every_state),
    TEST(the_panner_is_about_as_loud_as_the_effect),
    TEST(the_panner_follows_the_listener_and_the_controls),
    TEST(no_block_is_lost_or_doubled_when_the_effect_comes_or_goes),
    TEST(with_own_groups_voices_come_and_go_smoothly),
    TEST(a_sound_that_wakes_its_mixer_has_all_of_its_room),
    TEST(nothing_stale_is_heard_after_a_bypass),
    {0},
};
