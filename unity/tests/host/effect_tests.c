// The mixer effect alone, as beside another vendor's spatializer.

#include <math.h>
#include <string.h>

#include "host.h"

static Sound heard, expected;

static Plugin *effect_in_hall(int channels) {
    Plugin *effect = create(effect_definition, channels);
    add_hall(placement_at(ORIGIN));
    settle(effect);
    return effect;
}

static void check_plays(Plugin *effect, Reference reference) {
    settle(effect);
    play(&heard, effect, NULL);
    render_reference(&expected, reference);
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
}

static void check_passes_through(Plugin *effect) {
    settle(effect);
    play(&heard, effect, NULL);
    CHECK(is_the_input(&heard));
}

// Mixers store these names, and scripts the order.
static void the_definitions_are_those_that_projects_store(void) {
    const char *names[2][24] = {
        {"Roomwalk", "Direct", "Reflections", "Residual", "Send Mode", "Loudspeakers", "Order",
         "Normalize", "Slot", "Own Groups", "Rolloff", "Voices"},
        {"Roomwalk Spatializer", "Slot", "Gain", "Occlusion", "Neutral", "Rolloff", "Fader",
         "Direct", "Reflections", "Residual", "Whole Occlusion", "Bass Loss", "Middle Loss",
         "Treble Loss", "Radius", "Air Absorption", "Near Field", "Attached", "Directivity",
         "Cone Inner", "Cone Outer", "Cone Level", "Priority", "Has Voice"}};
    const float defaults[2][23] = {{0, 0, 0, 0, 0, 3, 1, 0}, {[4] = -1, [18] = 360, 360, -20}};
    CHECK(effect_definition->flags == NEEDS_SPATIALIZER_DATA &&
          effect_definition->parameter_count == 11);
    CHECK(spatializer_definition->flags == (IS_SPATIALIZER | APPLIES_DISTANCE_ATTENUATION));
    CHECK(spatializer_definition->parameter_count == 23);
    for (int kind = 0; kind < 2; kind++) {
        Definition *definition = kind ? spatializer_definition : effect_definition;
        CHECK(definition->size == sizeof(Definition) &&
              definition->parameter_size == sizeof(Parameter));
        CHECK(definition->channels == 0 && strcmp(definition->name, names[kind][0]) == 0);
        Plugin *plugin = create(definition, 2);
        int count = (int)definition->parameter_count;
        for (int index = 0; index < count; index++) {
            const Parameter *parameter = &definition->parameters[index];
            float value;
            char text[] = "x";
            CHECK(strcmp(parameter->name, names[kind][index + 1]) == 0 &&
                  strlen(parameter->description) > 0);
            CHECK(definition->get_parameter(plugin->state, index, &value, text) == 0 && !text[0]);
            CHECK(value == defaults[kind][index] && value == parameter->initial);
            set(plugin, parameter->name, INFINITY);
            CHECK(definition->set_parameter(plugin->state, index, NAN) != 0);
            CHECK(definition->get_parameter(plugin->state, index, &value, NULL) == 0 &&
                  value == parameter->max);
        }
        CHECK(definition->set_parameter(plugin->state, count, 0) != 0);
        CHECK(definition->get_parameter(plugin->state, -1, NULL, NULL) != 0);
        release(plugin);
    }
}

static void without_a_room_every_channel_count_passes_through(void) {
    Plugin *effect = create(effect_definition, 2);
    for (effect->channels = 1; effect->channels <= MAX_CHANNELS; effect->channels++)
        check_passes_through(effect);
    release(effect);
}

static void unequal_channel_counts_are_matched_up(void) {
    Plugin *effect = create(effect_definition, 2);
    float input[] = {1, 2, 3, 4, 5, 6}, output[6];
    CHECK(effect_definition->process(effect->state, input, output, 2, 1, 3) == 0);
    CHECK(memcmp(output, (float[]){1, 1, 0, 2, 2, 0}, sizeof output) == 0);
    CHECK(effect_definition->process(effect->state, input, output, 2, 3, 2) == 0);
    CHECK(memcmp(output, (float[]){1, 2, 4, 5}, 4 * sizeof(float)) == 0);
    release(effect);
}

static void it_equals_the_core_for_a_turned_and_scaled_listener(void) {
    Plugin *effect = effect_in_hall(2);
    const Vector scales[] = {UNSCALED, {100, 100, 100}, {0.01f, 3, 0.5f}, {-1, 1, 1}};
    for (int index = 0; index < 4; index++) {
        place_listener(effect, (Vector){1, 0.5f, 2}, 90, scales[index]);
        check_plays(effect, (Reference){.listener = {{2, -1, 0.5f}, {0, -1, 0}, {0, 0, 1}}});
    }
    release(effect);
}

static void every_channel_count_has_its_loudspeaker_layout(void) {
    Plugin *effect = effect_in_hall(8);
    check_plays(effect, (Reference){ROOMWALK_OUTPUT_BINAURAL, .channels = 8});
    set(effect, "Loudspeakers", 1);
    const uint32_t layouts[][2] = {{ROOMWALK_OUTPUT_7_1, 8},  {ROOMWALK_OUTPUT_STEREO, 2},
                                   {ROOMWALK_OUTPUT_QUAD, 4}, {ROOMWALK_OUTPUT_STEREO, 3},
                                   {ROOMWALK_OUTPUT_5_1, 7},  {ROOMWALK_OUTPUT_5_1, 6}};
    for (int index = 0; index < 6; index++) {
        effect->channels = (int)layouts[index][1];
        check_plays(effect, (Reference){layouts[index][0], .channels = layouts[index][1]});
    }
    // Unity's Surround mode is 5.1 without the subwoofer.
    effect->channels = 5;
    settle(effect);
    play(&heard, effect, NULL);
    for (int channel = 0; channel < 5; channel++)
        CHECK(fabs(level_db(&heard, channel) - level_db(&expected, channel + (channel >= 3))) <
              0.01);

    effect->channels = 1;
    settle(effect);
    play(&heard, effect, NULL);
    render_reference(&expected, (Reference){.kind = ROOMWALK_OUTPUT_STEREO});
    for (int frame = 0; frame < FRAMES; frame++)
        expected.samples[frame] =
            (expected.samples[2 * frame] + expected.samples[2 * frame + 1]) / sqrtf(2);
    expected.channels = 1;
    CHECK(difference_db(&heard, &expected) < EQUAL_DB);
    release(effect);
}

static void the_parameters_do_what_they_say(void) {
    Plugin *effect = effect_in_hall(2);
    set(effect, "Order", 1.2f), set(effect, "Send Mode", 1);
    check_plays(effect, (Reference){.order = 1, .has_no_direct_sound = true});
    set(effect, "Send Mode", 0), set(effect, "Direct", -80);
    check_plays(effect, (Reference){.order = 1, .has_no_direct_sound = true});

    const char *parts[] = {"Direct", "Reflections", "Residual"};
    for (int part = 0; part < 3; part++) {
        for (int other = 0; other < 3; other++) set(effect, parts[other], other == part ? 0 : -80);
        settle(effect), play(&expected, effect, NULL);
        set(effect, parts[part], -12);
        settle(effect), play(&heard, effect, NULL);
        CHECK(level_db(&expected, 0) > -60 &&
              fabs(level_db(&expected, 0) - level_db(&heard, 0) - 12) < 0.01);
    }
    set(effect, "Normalize", 0);
    settle(effect), play(&expected, effect, NULL);
    CHECK(fabs(level_db(&expected, 0) - level_db(&heard, 0)) > 1);
    release(effect);
}

static void old_states_and_null_data_leave_the_listener_to_scripts(void) {
    add_hall(placement_at(ORIGIN));
    Plugin *effects[] = {create_with_state_size(effect_definition, 2, offsetof(State, spatial)),
                         create(effect_definition, 2), create(effect_definition, 2)};
    effects[1]->state->spatial = NULL;
    // The first hosts padded the state to today's size.
    effects[2]->state->api_version = 0, effects[2]->state->spatial = (Spatial *)8;
    for (int index = 0; index < 3; index++) check_plays(effects[index], (Reference){0});
    float matrix[16];
    transform(matrix, (Vector){-1, 0, 1}, -90, (Vector){2, 2, 2});
    scripting.set_listener(matrix);
    for (int index = 0; index < 3; index++) {
        check_plays(effects[index], (Reference){.listener = {{1, 1, 0}, {0, 1, 0}, {0, 0, 1}}});
        release(effects[index]);
    }
}

static void a_broken_matrix_keeps_the_former_pose(void) {
    Plugin *effect = effect_in_hall(2);
    place_listener(effect, (Vector){0, 0, 1}, 0, UNSCALED);
    settle(effect);
    const float fillings[] = {0, NAN, INFINITY};
    for (int filling = 0; filling < 3; filling++) {
        for (int index = 0; index < 16; index++)
            effect->spatial.listener[index] = fillings[filling];
        check_plays(effect, (Reference){.listener.position = {1, 0, 0}});
    }
    release(effect);
}

static void check_fails_with(uint32_t room, const char *words) {
    char text[1000] = {0};
    scripting.error(room, text, sizeof text - 1);
    CHECK(scripting.room_state(room) == FAILED && strstr(text, words));
}

static void after_an_error_it_passes_through_or_keeps_its_room(void) {
    Plugin *effect = create(effect_definition, 2);
    Placement placement = placement_at(ORIGIN);
    const RoomwalkLoadOptions options = {0};
    uint32_t bad = scripting.add_room();
    scripting.place_room(bad, &placement);
    scripting.load_room(bad, "not a room response", 19, &options);
    check_passes_through(effect);
    check_fails_with(bad, "WAV");

    placement.matrix[12] = NAN;
    uint32_t room = add_hall(placement);
    check_passes_through(effect);
    check_fails_with(room, "not finite");
    placement.matrix[12] = 0;
    scripting.place_room(room, &placement);
    check_plays(effect, (Reference){0});
    CHECK(scripting.room_state(room) == READY);

    effect->state->sample_rate = 8000;
    check_passes_through(effect);
    check_fails_with(room, "sample rate");
    effect->state->sample_rate = RATE;
    scripting.load_room(room, NULL, 0, &options);
    check_plays(effect, (Reference){0});
    CHECK(scripting.room_state(room) == FAILED);
    release(effect);
}

static void a_room_comes_and_goes_without_a_click(void) {
    Plugin *effect = create(effect_definition, 2);
    settle(effect);
    float block[2 * BLOCK], before = 0, greatest_step = 0;
    uint32_t room = 0;
    for (int call = 0; call < 200; call++) {
        if (call == 10) room = add_hall(placement_at(ORIGIN)), scripting.wait();
        if (call == 60) scripting.remove_room(room), scripting.wait();
        for (int index = 0; index < 2 * BLOCK; index++)
            block[index] = sinf(0.01f * (float)(call * BLOCK + index / 2));
        float last_input = block[2 * BLOCK - 1];
        process(effect, block, block, BLOCK);
        for (int frame = 0; frame < BLOCK; before = block[2 * frame++])
            greatest_step = fmaxf(greatest_step, fabsf(block[2 * frame] - before));
        if (call == 9 || call == 59 || call == 199)
            CHECK((block[2 * BLOCK - 1] == last_input) == (call != 59));
    }
    CHECK(greatest_step < 0.03f);
    release(effect);
}

static void several_mixers_each_play_the_rooms_of_their_slot(void) {
    Plugin *effects[3];
    for (int slot = 0; slot < 3; slot++)
        set(effects[slot] = create(effect_definition, 2), "Slot", (float)slot);
    Placement here = placement_at(ORIGIN), behind = placement_at((Vector){0, 0, -2});
    here.slots = 1, behind.slots = 2;
    add_hall(here), add_hall(behind);
    check_plays(effects[0], (Reference){0});
    check_plays(effects[1], (Reference){.listener.position = {2, 0, 0}});
    check_passes_through(effects[2]);
    release(effects[0]);
    set(effects[2], "Slot", 0);
    check_plays(effects[2], (Reference){0});
    release(effects[1]), release(effects[2]);
}

static void the_group_plays_in_the_room_that_the_listener_is_in(void) {
    Plugin *effect = create(effect_definition, 2);
    for (int index = 0; index < 2; index++) {
        Placement zone = placement_at((Vector){100 * (float)index, 0, 0});
        zone.boundary = ROOMWALK_BOUNDARY_ZONE, zone.has_box = 1;
        memcpy(zone.box_matrix, zone.matrix, sizeof zone.matrix);
        memcpy(zone.box_size, (float[]){20, 20, 20}, sizeof zone.box_size);
        add_hall(zone);
    }
    render_reference(&expected, (Reference){0});
    for (int visit = 0; visit < 3; visit++) {
        place_listener(effect, (Vector){100 * (float)(visit % 2), 0, 0}, 0, UNSCALED);
        settle(effect), settle(effect), play(&heard, effect, NULL);
        CHECK(fabs(level_db(&heard, 0) - level_db(&expected, 0)) < 0.1);
    }
    release(effect);
}

static void each_play_session_starts_afresh(void) {
    Plugin *effect = create(effect_definition, 2);
    render_reference(&expected, (Reference){0});
    for (int session = 0; session < 4; session++) {
        effect->state->flags = 0;
        uint32_t room = add_hall(placement_at(ORIGIN));
        scripting.wait();
        play(&heard, effect, NULL);
        CHECK(is_the_input(&heard));
        effect->state->flags = IS_PLAYING;
        play(&heard, effect, NULL);
        CHECK(difference_db(&heard, &expected) < EQUAL_DB);
        // A session ends with a domain reload, or with Unity making its effects anew.
        scripting.clear();
        CHECK(scripting.room_state(room) == EMPTY);
        if (session % 2) release(effect), effect = create(effect_definition, 2);
    }
    release(effect);
}

const Test EFFECT_TESTS[] = {
    TEST(the_definitions_are_those_that_projects_store),
    TEST(without_a_room_every_channel_count_passes_through),
    TEST(unequal_channel_counts_are_matched_up),
    TEST(it_equals_the_core_for_a_turned_and_scaled_listener),
    TEST(every_channel_count_has_its_loudspeaker_layout),
    TEST(the_parameters_do_what_they_say),
    TEST(old_states_and_null_data_leave_the_listener_to_scripts),
    TEST(a_broken_matrix_keeps_the_former_pose),
    TEST(after_an_error_it_passes_through_or_keeps_its_room),
    TEST(a_room_comes_and_goes_without_a_click),
    TEST(several_mixers_each_play_the_rooms_of_their_slot),
    TEST(the_group_plays_in_the_room_that_the_listener_is_in),
    TEST(each_play_session_starts_afresh),
    {0},
};
