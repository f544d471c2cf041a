// Usage: test ROOM.wav

#undef NDEBUG
#include <cassert>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iterator>
#include <roomwalk.hpp>
#include <type_traits>

using namespace roomwalk;

static_assert(!std::is_copy_constructible<Engine>::value &&
                  std::is_nothrow_move_constructible<Engine>::value,
              "");
static_assert(sizeof(WallMaterial) == sizeof(RoomwalkWallMaterial), "");
static_assert(sizeof(Placement) == sizeof(RoomwalkPlacement), "");

static void failures_keep_their_messages() {
    Result<Room> first = Room::from_file("first.wav"), second = Room::from_file("second.wav");
    assert(!first && !first.value && first.code() == ROOMWALK_ERROR_IO);
    assert(std::strstr(first.message(), "first.wav") &&
           std::strstr(second.message(), "second.wav"));
    assert(!Hrtf::from_file("none.sofa") &&
           Hrtf::from_bytes("text", 4).code() == ROOMWALK_ERROR_FILE);
    const float silence[4000] = {};
    assert(Room::from_samples(silence, 4, 1000, 48000).code() == ROOMWALK_ERROR_CONTENT);
    Decay decay;
    decay.seconds = 0.2f;
    assert(Room::from_decay(decay) && Room::from_preset("booth"));
    assert(std::strstr(Room::from_preset("moon").message(), "small-room"));
    // A shortage of memory shows the library's own text, and no copy of it.
    assert(Status(ROOMWALK_ERROR_MEMORY).message() ==
           roomwalk_status_message(ROOMWALK_ERROR_MEMORY));
    Engine empty;
    assert(empty.reset().code() == ROOMWALK_ERROR_NULL && !empty.warnings() &&
           empty.events().value.empty());
}

static void rooms_outlive_their_handles(Engine &engine, const char *file) {
    std::ifstream stream(file, std::ios::binary);
    std::vector<char> bytes((std::istreambuf_iterator<char>(stream)),
                            std::istreambuf_iterator<char>());
    LoadOptions options;
    options.format = ROOMWALK_FORMAT_AMBIX;
    assert(engine.set_room(ROOMWALK_MAIN_ROOM,
                           Room::from_bytes(bytes.data(), bytes.size(), options).value));
    assert(engine.room_info().value.order == 1 && engine.warnings().value.empty());
    assert(engine.events().value.size() > 1 && !engine.walls().value.empty());

    options.format = ROOMWALK_FORMAT_FUMA;
    RoomId id = engine.add_room(Room::from_file(file, options).value).value;
    std::string warnings = engine.warnings(id).value;
    assert(!warnings.empty() && std::strlen(warnings.c_str()) == warnings.size());
    float before = engine.events(id).value[0].position[0];
    Placement placement;
    placement.pose.position[0] = 100;
    assert(engine.place_room(id, placement) &&
           std::fabs(engine.events(id).value[0].position[0] - before - 100) < 1e-3f);
    assert(engine.remove_room(id) && engine.walls(id).code() == ROOMWALK_ERROR_NOT_FOUND);
}

static void a_source_is_heard_where_it_is(Engine &engine) {
    OutputSettings output;
    output.kind = ROOMWALK_OUTPUT_AMBIX, output.order = 1;
    assert(engine.set_output(output) && engine.output_info().value.channels == 4);
    SourceId id = engine.add_source().value;
    assert(engine.clear_source_position(id) && engine.teleport_source(id, {{1, 0, 1}}));
    assert(engine.set_listener(Pose()) && engine.teleport_listener({{1, 0, 0}, {}, {}}));
    assert(engine.set_gains(1, 0, 0) && engine.set_normalization(false) &&
           engine.set_source_neutral(id, true));
    assert(engine.set_source_gain(id, 0.5f) &&
           engine.set_source_occlusion(id, 2).code() == ROOMWALK_ERROR_VALUE);

    float click[256] = {1}, interleaved[4 * 256], w[256], z[256],
          *planes[] = {w, nullptr, z, nullptr};
    Input input = {id, click};
    assert(engine.process_sources(&input, 1, interleaved, 4, 256) &&
           engine.statistics().value.sources == 1);
    assert(engine.reset() && engine.process_planar(&input, 1, planes, 4, 256));
    uint32_t peak = engine.output_info().value.latency_frames;
    assert(w[peak] > 0.01f && std::fabs(z[peak] / w[peak] - 1) < 0.01f);
    assert(std::fabs(interleaved[4 * peak] - w[peak]) < 1e-5f);
    assert(engine.remove_source(id) && !engine.remove_source(id) && engine.collect());
}

static void a_level_loads_from_a_pack(Engine &engine, const char *hall) {
    const std::string text = R"({"roomwalk_level": 1,
        "rooms": [{"response": "hall.wav", "format": "fuma", "plan": [[-4,-3],[6,-3],[6,3],[-4,3]]}],
        "doors": [{"name": "gate", "position": [6, 0, -0.5], "width": 1, "height": 2}]})";
    Result<Level> missing = Level::from_bytes(text.data(), text.size(),
                                              [](const char *, std::vector<char> &) { return false; });
    assert(missing.code() == ROOMWALK_ERROR_IO && std::strstr(missing.message(), "hall.wav"));
    assert(engine.set_level(missing.value).code() == ROOMWALK_ERROR_NULL && !Level::from_file(hall));

    auto read_file = [hall](const char *file, std::vector<char> &contents) {
        std::ifstream stream(hall, std::ios::binary);
        contents.assign(std::istreambuf_iterator<char>(stream), std::istreambuf_iterator<char>());
        return std::strcmp(file, "hall.wav") == 0;
    };
    Level level = Level::from_bytes(text.data(), text.size(), read_file).value;
    assert(level.info().value.door_count == 1 && level.warnings().value.find("room 1: ") == 0);
    assert(level.find_room("room 1") && level.find_door("gate") && !level.find_door("hatch"));
    LevelIds ids = engine.set_level(level).value;
    assert(ids.rooms == std::vector<RoomId>{ROOMWALK_MAIN_ROOM} && ids.doors.size() == 1);
    assert(engine.set_door_openness(ids.doors[0], 0.5f) && engine.remove_door(ids.doors[0]));

    Door door;
    door.pose = {{6, 1, -0.5f}, {1, 0, 0}, {0, 0, 1}};
    door.width = 1, door.height = 2;
    DoorId id = engine.add_door(door).value;
    door.pose.position[1] = 0;
    assert(engine.place_door(id, door) && engine.set_listener({{9, 0, 0}, {}, {}}));
    assert(engine.set_source_position(ROOMWALK_MAIN_SOURCE, {{1, 0, 0}}));
    Path direct = engine.source_paths().value.at(0);
    assert(direct.kind == ROOMWALK_PATH_DIRECT && std::fabs(direct.length - 8) < 1e-3f);
    assert(direct.points.front()[0] == 1 && direct.points.back()[0] == 9);
}

static void a_carried_source_plays_in_its_group() {
    OutputSettings output;
    output.kind = ROOMWALK_OUTPUT_AMBIX;
    output.order = 1;
    Engine engine = Engine::create(output).value;
    const SourceId id = engine.add_source().value;
    assert(engine.attach_source(id) && engine.set_source_group(id, 1));
    assert(engine.set_source_distance_gain(id, 0));
    assert(engine.source_audibility(id).value == ROOMWALK_SOURCE_OUT_OF_RANGE);
    assert(engine.clear_source_distance_gain(id) && engine.set_source_range(id, 2));
    assert(engine.set_source_occlusion_loss(id, {{1, 2, 3}}) && engine.clear_source_occlusion_loss(id));
    assert(engine.set_source_levels(id, 0.5f, 1, 1) && engine.set_limiter(true));
    float click[256] = {1}, room[1024], direct[1024], *outputs[] = {room, direct};
    const Input input = {id, click};
    assert(engine.process_groups(&input, 1, outputs, 2, 4, 256));
    const uint32_t peak = 4 * engine.output_info().value.latency_frames;
    assert(room[peak] == 0 && std::fabs(direct[peak] - 0.25f) < 1e-3f);
}

int main(int, char **arguments) {
    failures_keep_their_messages();
    Engine first = Engine::create().value, engine = std::move(first);
    assert(engine && !first);
    rooms_outlive_their_handles(engine, arguments[1]);
    a_source_is_heard_where_it_is(engine);
    a_level_loads_from_a_pack(engine, arguments[1]);
    a_carried_source_plays_in_its_group();
}
