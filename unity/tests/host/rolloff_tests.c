// An AudioSource's 3D settings: its curve, its two distances, Spread and Reverb Zone Mix.

#include <math.h>
#include <stdio.h>

#include "graph.h"

static Sound expected;

// A source in the hall. Its group has its direct sound, and the master all of it.
static AudioSource *open_hall(int rolloff, Vector position) {
    open_graph();
    Plugin *effect = add_effect(graph.master);
    set(effect, "Own Groups", 1), set(effect, "Rolloff", (float)rolloff);
    add_hall(placement_at(ORIGIN));
    return add_source(add_group(graph.master), position);
}

static double direct_db(const AudioSource *source) {
    run();
    return level_db(&source->group->output, 0);
}

static double room_db(const AudioSource *source) {
    expected = *run();
    add_sound(&expected, &source->group->output, -1, 0);
    return level_db(&expected, 0);
}

static float rising(const Spatial *spatial, float distance) {
    return distance / spatial->max_distance;
}

static void a_source_follows_its_own_curve_with_and_without_an_effect(void) {
    AudioSource *source = open_hall(CURVE, ORIGIN);
    Spatial *spatial = &source->spatializer->spatial;
    spatial->min_distance = 3, spatial->max_distance = 30;
    // Its full level is that of a source at one metre with no room.
    render_reference(&expected, (Reference){.source = &(Vector){1, 0, 0}, .has_no_room = true});
    static Sound late;
    add_sound(&late, &expected, 1, BLOCK);
    const Curve curves[] = {logarithmic, linear, rising};
    double worst = 0;
    for (int trial = 0; trial < 9; trial++) {
        float distance = source->position.z = (float[]){2, 6, 25}[trial % 3];
        source->curve = curves[trial / 3];
        double curve_db = 20 * log10(source->curve(spatial, distance));
        graph.master->is_bypassed = false;
        worst = fmax(worst, fabs(direct_db(source) - level_db(&late, 0) - curve_db));
        graph.master->is_bypassed = true;
        CHECK(fabs(block_gain_db(run(), 0) - curve_db) < 0.01);
    }
    printf("  the direct sound is off its curve by up to %.2f dB\n", worst);
    CHECK(worst < 0.1);
    close_graph();
}

static void the_room_ends_with_the_curve(void) {
    AudioSource *source = open_hall(CURVE, (Vector){0, 0, 4});
    source->curve = linear;
    double full = room_db(source);
    source->spatializer->spatial.max_distance = 4.03f;
    CHECK(room_db(source) < full - 20 && has_voice(source));
    source->spatializer->spatial.max_distance = 4;
    CHECK(level_db(run(), 0) < -200 && !has_voice(source));
    close_graph();
}

static void physical_rolloff_uses_none_of_the_settings(void) {
    AudioSource *source = open_hall(PHYSICAL, (Vector){1, 0, 4});
    expected = *run();
    Spatial *spatial = &source->spatializer->spatial;
    spatial->min_distance = 2, spatial->max_distance = 5;
    spatial->spread = 200, spatial->reverb_zone_mix = 0.1f, source->curve = linear;
    CHECK(difference_db(run(), &expected) < EQUAL_DB);
    CHECK(source->audibility == linear(spatial, sqrtf(17)));

    // A source's own choice comes before the effect's.
    set(graph.master->effect, "Rolloff", CURVE);
    CHECK(difference_db(run(), &expected) > -6);
    set(source->spatializer, "Rolloff", PHYSICAL);
    CHECK(difference_db(run(), &expected) < EQUAL_DB);
    close_graph();
}

static void min_and_max_distance_bound_the_physical_law(void) {
    AudioSource *source = open_hall(PHYSICAL, (Vector){0, 0, 3});
    double at_three = direct_db(source);
    set(source->spatializer, "Rolloff", MIN_MAX);
    source->spatializer->spatial.min_distance = 3, source->spatializer->spatial.max_distance = 20;
    source->position.z = 1;
    CHECK(fabs(direct_db(source) - at_three) < 0.05);
    source->position.z = 12;
    CHECK(fabs(direct_db(source) - at_three + 12.04) < 0.05);
    source->position.z = 20.1f;
    CHECK(level_db(run(), 0) < -200 && !has_voice(source) && source->audibility == 0);
    close_graph();
}

static float flat(const Spatial *spatial, float distance) { return (void)spatial, distance > 0; }

static void unity_makes_the_source_virtual_that_is_heard_least(void) {
    AudioSource *near = open_hall(CURVE, (Vector){-4, 0, 0});
    AudioSource *far = add_source(near->group, (Vector){40, 0, 0});
    far->curve = flat;
    graph.max_real_voices = 1;
    const Sound *heard = &near->group->output;
    run();
    CHECK(near->is_virtual && level_db(heard, 1) > level_db(heard, 0) + 6);
    set(graph.master->effect, "Rolloff", MIN_MAX);
    run();
    CHECK(far->is_virtual && level_db(heard, 0) > level_db(heard, 1) + 6);

    // The far one comes back from being virtual with nothing of what it last played.
    near->clip = NULL;
    mix_blocks(0, BLOCKS);
    CHECK(has_voice(far) && block_gain_db(heard, 8) < -25);
    close_graph();
}

static void spread_widens_a_source_and_keeps_its_level(void) {
    for (int rolloff = CURVE; rolloff <= MIN_MAX; rolloff++) {
        AudioSource *source = open_hall(rolloff, (Vector){2, 0, 3});
        set(graph.master->effect, "Loudspeakers", 1);
        const Sound *heard = &source->group->output;
        for (int is_bypassed = 0; is_bypassed < 2; is_bypassed++) {
            graph.master->is_bypassed = is_bypassed;
            double point_db = 0, lead = INFINITY;
            for (int spread = 0; spread <= 360; spread += 120) {
                source->spatializer->spatial.spread = (float)spread;
                run();
                double left = level_db(heard, 0), right = level_db(heard, 1);
                double both_db = 10 * log10(pow(10, left / 10) + pow(10, right / 10));
                if (spread == 0) point_db = both_db;
                CHECK(right - left < lead && fabs(both_db - point_db) < 1);
                lead = right - left;
            }
            CHECK(fabs(lead) < 1);
        }
        close_graph();
        scripting.clear();
    }
}

static void reverb_zone_mix_is_the_level_of_the_room(void) {
    AudioSource *source = open_hall(CURVE, (Vector){1, 0, 3});
    double direct = direct_db(source), room = room_db(source);
    const float mixes[][2] = {{0.5f, -6.02f}, {1.1f, 10}};
    for (int index = 0; index < 2; index++) {
        source->spatializer->spatial.reverb_zone_mix = mixes[index][0];
        CHECK(fabs(direct_db(source) - direct) < 0.01);
        CHECK(fabs(room_db(source) - room - mixes[index][1]) < 0.01);
    }
    source->spatializer->spatial.reverb_zone_mix = 0;
    CHECK(room_db(source) < -200);
    close_graph();
}

static float broken(const Spatial *spatial, float distance) {
    return spatial->min_distance * distance;
}

static void settings_that_are_not_numbers_do_no_harm(void) {
    AudioSource *source = open_hall(CURVE, (Vector){0, 0, 4});
    double usual = level_db(run(), 0);
    source->curve = broken;
    Spatial *spatial = &source->spatializer->spatial;
    spatial->spread = spatial->reverb_zone_mix = spatial->blend = NAN;
    spatial->min_distance = spatial->max_distance = NAN;
    CHECK(fabs(level_db(run(), 0) - usual) < 0.01);
    set(source->spatializer, "Rolloff", MIN_MAX);
    CHECK(fabs(level_db(run(), 0) - usual) < 6);
    close_graph();
}

const Test ROLLOFF_TESTS[] = {
    TEST(a_source_follows_its_own_curve_with_and_without_an_effect),
    TEST(the_room_ends_with_the_curve),
    TEST(physical_rolloff_uses_none_of_the_settings),
    TEST(min_and_max_distance_bound_the_physical_law),
    TEST(unity_makes_the_source_virtual_that_is_heard_least),
    TEST(spread_widens_a_source_and_keeps_its_level),
    TEST(reverb_zone_mix_is_the_level_of_the_room),
    TEST(settings_that_are_not_numbers_do_no_harm),
    {0},
};
