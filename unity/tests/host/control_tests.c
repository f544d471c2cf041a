// Each control of a source, against the C ABI's call for it.

#include "graph.h"

static Sound usual, expected;

enum { LEVELS, WHOLE_OCCLUSION, LOSSES, RADIUS, AIR, NEAR_FIELD, ATTACHED, PATTERN, CONE };
enum { CONTROLS = CONE + 1 };

static const struct {
    const char *name;
    float value;
} PARAMETERS[CONTROLS][4] = {
    [LEVELS] = {{"Direct", -20}, {"Reflections", 20}, {"Residual", -40}},
    [WHOLE_OCCLUSION] = {{"Whole Occlusion", 0.5f}},
    [LOSSES] = {{"Occlusion", 1}, {"Bass Loss", 3}, {"Middle Loss", 9}, {"Treble Loss", 20}},
    [RADIUS] = {{"Radius", 0.4f}},
    [AIR] = {{"Air Absorption", 50}},
    [NEAR_FIELD] = {{"Near Field", 1}},
    [ATTACHED] = {{"Attached", 1}},
    [PATTERN] = {{"Directivity", 0.8f}},
    [CONE] = {{"Cone Inner", 40}, {"Cone Outer", 300}, {"Cone Level", -40}},
};

static int control;

static void adjust(RoomwalkEngine *engine) {
    const RoomwalkSourceId id = ROOMWALK_MAIN_SOURCE;
    RoomwalkStatus status = CORE(set_source_orientation)(engine, id, (float[]){0, -1, 0});
    switch (control) {
    case LEVELS: status |= CORE(set_source_levels)(engine, id, 0.1f, 10, 0.01f); break;
    case WHOLE_OCCLUSION: status |= CORE(set_source_whole_occlusion)(engine, id, 0.5f); break;
    case LOSSES:
        status |= CORE(set_source_occlusion)(engine, id, 1);
        status |= CORE(set_source_occlusion_loss)(engine, id, (float[]){3, 9, 20});
        break;
    case RADIUS: status |= CORE(set_source_radius)(engine, id, 0.4f); break;
    case AIR: status |= CORE(set_source_air_absorption)(engine, id, 50); break;
    case NEAR_FIELD: status |= CORE(set_source_near_field)(engine, id, 1); break;
    case ATTACHED: status |= CORE(attach_source)(engine, id, (float[]){0.4f, 0.3f, 0.1f}); break;
    case PATTERN: status |= CORE(set_source_directivity)(engine, id, 0.8f); break;
    case CONE: status |= CORE(set_source_cone)(engine, id, 40, 300, 0.01f); break;
    }
    CHECK(status == ROOMWALK_OK);
}

static void every_control_of_a_source_equals_the_cores(void) {
    // The listener faces along Unity's x, and so does the source. It is ahead and to the left.
    const Vector in_unity = {0.4f, 0.1f, 1.3f};
    Reference reference = {.listener = {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},
                           .source = &(Vector){1.3f, -0.4f, 0.1f}};
    render_reference(&usual, reference);
    reference.adjust = adjust;
    float listener[16];
    transform(listener, (Vector){0, 0, 1}, 90, UNSCALED);
    scripting.set_listener(listener);
    open_graph();
    add_effect(graph.master), add_hall(placement_at(ORIGIN));
    for (control = 0; control < CONTROLS; control++) {
        AudioSource *source = add_source(graph.master, in_unity);
        source->yaw_degrees = 90;
        for (int index = 0; index < 4 && PARAMETERS[control][index].name; index++)
            set(source->spatializer, PARAMETERS[control][index].name,
                PARAMETERS[control][index].value);
        render_reference(&expected, reference);
        CHECK(difference_db(run(), &expected) < -60 && difference_db(&usual, &expected) > -30);
        destroy_source(source);
    }
    close_graph();
}

const Test CONTROL_TESTS[] = {
    TEST(every_control_of_a_source_equals_the_cores),
    {0},
};
