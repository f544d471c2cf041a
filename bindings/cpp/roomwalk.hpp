// Roomwalk for C++11 and later: owning handles over roomwalk.h. MIT OR Apache-2.0.
//
// Nothing here throws. Each method does what the C function that it calls does, on the same
// threads, and roomwalk.h describes both. On an empty handle a method fails with
// ROOMWALK_ERROR_NULL.

#ifndef ROOMWALK_HPP
#define ROOMWALK_HPP

#include <array>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "roomwalk.h"

namespace roomwalk {

// How a call went. It is true if the call succeeded.
class Status {
public:
    // Only control calls fail with a message that has to be copied, so the audio thread never
    // allocates. Neither does a shortage of memory, whose message is constant.
    explicit Status(RoomwalkStatus code = ROOMWALK_OK) : code_(code) {
        if (code >= ROOMWALK_ERROR_ARGUMENT && code != ROOMWALK_ERROR_MEMORY) {
            detail_ = roomwalk_status_message(code);
        }
    }

    explicit operator bool() const { return code_ == ROOMWALK_OK; }
    RoomwalkStatus code() const { return code_; }
    // It lasts as long as this object.
    const char *message() const {
        return detail_.empty() ? roomwalk_status_message(code_) : detail_.c_str();
    }

private:
    RoomwalkStatus code_;
    std::string detail_;
};

// A status, and a value that is empty or zero if the call failed.
template <class T>
struct Result : Status {
    Result(RoomwalkStatus status, T made) : Status(status), value(std::move(made)) {}
    T value;
};

namespace detail {

// A struct with its size set, and every other field at its default.
template <class T>
struct Sized : T {
    Sized() : T() { this->size = sizeof(T); }
};

template <class T, void (*release)(T *)>
class Handle {
public:
    // Takes a handle of the C API over.
    explicit Handle(T *owned = nullptr) : owned_(owned) {}
    explicit operator bool() const { return owned_ != nullptr; }
    // For calls into the C API. This object still owns it.
    T *get() const { return owned_.get(); }

private:
    struct Release {
        void operator()(T *owned) const { release(owned); }
    };
    std::unique_ptr<T, Release> owned_;
};

// Makes a call whose last argument receives a Raw, and gives that as a T.
template <class T, class Raw = T, class Call, class... Arguments>
Result<T> receive(Call call, Arguments... arguments) {
    Raw raw = Raw();
    RoomwalkStatus status = call(arguments..., &raw);
    return Result<T>(status, T(raw));
}

// Another thread can change the scene between two calls, so this asks until the list fits.
template <class List, class Call, class... Arguments>
Result<List> receive_list(Call call, Arguments... arguments) {
    List list;
    for (uint32_t count = 0;;) {
        RoomwalkStatus status = call(arguments..., list.empty() ? nullptr : &list[0], count, &count);
        bool has_fitted = count <= list.size();
        list.resize(status == ROOMWALK_OK ? count : 0);
        if (status != ROOMWALK_OK || has_fitted) return Result<List>(status, std::move(list));
    }
}

template <class... Arguments>
Result<std::string> receive_text(Arguments... arguments) {
    Result<std::string> text = receive_list<std::string>(arguments...);
    if (text) text.value.pop_back();  // the closing zero
    return text;
}

}  // namespace detail

using OutputSettings = detail::Sized<RoomwalkOutputSettings>;
using Settings = detail::Sized<RoomwalkSettings>;
using Decay = detail::Sized<RoomwalkDecay>;
using LoadOptions = detail::Sized<RoomwalkLoadOptions>;
using Placement = detail::Sized<RoomwalkPlacement>;
using WallMaterial = detail::Sized<RoomwalkWallMaterial>;
using Door = detail::Sized<RoomwalkDoor>;
using SourceSettings = detail::Sized<RoomwalkSourceSettings>;
using OutputInfo = detail::Sized<RoomwalkOutputInfo>;
using RoomInfo = detail::Sized<RoomwalkRoomInfo>;
using LevelInfo = detail::Sized<RoomwalkLevelInfo>;
using Statistics = detail::Sized<RoomwalkStatistics>;
using Pose = RoomwalkPose;
using Input = RoomwalkInput;
using Event = RoomwalkEvent;
using Plane = RoomwalkPlane;
using RoomId = RoomwalkRoomId;
using DoorId = RoomwalkDoorId;
using SourceId = RoomwalkSourceId;
using Position = std::array<float, 3>;

// One way from a source to the listener. The fields are those of RoomwalkPathPoint.
struct Path {
    uint32_t kind;
    std::vector<Position> points;
    float length;
    float gain_db;
};

// The ids of a level's rooms and doors in one engine, in the file's order.
struct LevelIds {
    std::vector<RoomId> rooms;
    std::vector<DoorId> doors;
};

// A set of head-related transfer functions. Put get() into OutputSettings::hrtf.
class Hrtf : public detail::Handle<RoomwalkHrtf, roomwalk_hrtf_release> {
public:
    using Handle::Handle;

    static Result<Hrtf> from_file(const std::string &file) {
        return detail::receive<Hrtf, RoomwalkHrtf *>(roomwalk_hrtf_from_file, file.c_str());
    }
    static Result<Hrtf> from_bytes(const void *bytes, size_t size) {
        return detail::receive<Hrtf, RoomwalkHrtf *>(roomwalk_hrtf_from_bytes, bytes, size);
    }
};

// An analysed room. Engines that play it keep it after this object has gone.
class Room : public detail::Handle<RoomwalkRoom, roomwalk_room_release> {
public:
    using Handle::Handle;

    static Result<Room> from_file(const std::string &file, const LoadOptions &options = {}) {
        return from_files({file}, options);
    }
    static Result<Room> from_files(const std::vector<std::string> &files,
                                   const LoadOptions &options = {}) {
        std::vector<const char *> names;
        for (const std::string &file : files) names.push_back(file.c_str());
        return make(roomwalk_room_from_files, names.data(), static_cast<uint32_t>(names.size()),
                    &options);
    }
    static Result<Room> from_bytes(const void *bytes, size_t size,
                                   const LoadOptions &options = {}) {
        return make(roomwalk_room_from_bytes, bytes, size, &options);
    }
    static Result<Room> from_samples(const float *samples, uint32_t channels, uint32_t frames,
                                     uint32_t sample_rate, const LoadOptions &options = {}) {
        return make(roomwalk_room_from_samples, samples, channels, frames, sample_rate, &options);
    }
    static Result<Room> from_decay(const Decay &decay) {
        return make(roomwalk_room_from_decay, &decay);
    }
    static Result<Room> from_preset(const std::string &name) { return from_file("preset:" + name); }

private:
    template <class... Arguments>
    static Result<Room> make(Arguments... arguments) {
        return detail::receive<Room, RoomwalkRoom *>(arguments...);
    }
};

// The rooms and doors of a level file. Engines that play it keep them after this object has gone.
class Level : public detail::Handle<RoomwalkLevel, roomwalk_level_release> {
public:
    using Handle::Handle;

    static Result<Level> from_file(const std::string &file) {
        return detail::receive<Level, RoomwalkLevel *>(roomwalk_level_from_file, file.c_str());
    }
    // read_file is called as bool(const char *file, std::vector<char> &contents) for each response,
    // and returns whether it found the file. If it throws, the program ends.
    template <class Read>
    static Result<Level> from_bytes(const void *bytes, size_t size, Read read_file) {
        Reader<Read> reader = {read_file, {}};
        return detail::receive<Level, RoomwalkLevel *>(roomwalk_level_from_bytes, bytes, size,
                                                       &Reader<Read>::call, &reader);
    }

    Result<LevelInfo> info() const {
        return detail::receive<LevelInfo>(roomwalk_get_level_info, get());
    }
    Result<std::string> warnings() const {
        return detail::receive_text(roomwalk_get_level_warnings, get());
    }
    // An index into LevelIds::rooms.
    Result<uint32_t> find_room(const std::string &name) const {
        return detail::receive<uint32_t>(roomwalk_find_level_room, get(), name.c_str());
    }
    // An index into LevelIds::doors.
    Result<uint32_t> find_door(const std::string &name) const {
        return detail::receive<uint32_t>(roomwalk_find_level_door, get(), name.c_str());
    }

private:
    template <class Read>
    struct Reader {
        Read &read_file;
        std::vector<char> contents;

        static const void *call(void *context, const char *file, size_t *size) noexcept {
            Reader &reader = *static_cast<Reader *>(context);
            reader.contents.clear();
            if (!reader.read_file(file, reader.contents)) return nullptr;
            *size = reader.contents.size();
            return reader.contents.empty() ? "" : reader.contents.data();
        }
    };
};

// One listener, with its rooms and sources. Stop the audio before it is destroyed or moved from.
class Engine : public detail::Handle<RoomwalkEngine, roomwalk_destroy> {
public:
    using Handle::Handle;

    // [control thread]
    static Result<Engine> create(const OutputSettings &output = {}, const Settings &settings = {}) {
        return detail::receive<Engine, RoomwalkEngine *>(roomwalk_create, &output, &settings);
    }
    Status set_output(const OutputSettings &output) {
        return Status(roomwalk_set_output(get(), &output));
    }
    Status collect() { return Status(roomwalk_collect(get())); }
    Status load_arir(const std::string &file, const LoadOptions &options = {}) {
        return Status(roomwalk_load_arir(get(), file.c_str(), &options));
    }
    Status set_room(RoomId id, const Room &room) {
        return Status(roomwalk_set_room(get(), id, room.get()));
    }
    Result<RoomId> add_room(const Room &room, const Placement &placement = {}) {
        return detail::receive<RoomId>(roomwalk_add_room, get(), room.get(), &placement);
    }
    Status place_room(RoomId id, const Placement &placement) {
        return Status(roomwalk_place_room(get(), id, &placement));
    }
    Status remove_room(RoomId id) { return Status(roomwalk_remove_room(get(), id)); }
    Result<DoorId> add_door(const Door &door, float openness = 1) {
        return detail::receive<DoorId>(roomwalk_add_door, get(), &door, openness);
    }
    Status place_door(DoorId id, const Door &door) {
        return Status(roomwalk_place_door(get(), id, &door));
    }
    Status remove_door(DoorId id) { return Status(roomwalk_remove_door(get(), id)); }
    Result<LevelIds> set_level(const Level &level) {
        Result<LevelInfo> info = level.info();
        if (!info) return Result<LevelIds>(info.code(), LevelIds());
        const uint32_t rooms = info.value.room_count, doors = info.value.door_count;
        LevelIds ids = {std::vector<RoomId>(rooms), std::vector<DoorId>(doors)};
        RoomwalkStatus status =
            roomwalk_set_level(get(), level.get(), ids.rooms.data(), rooms, ids.doors.data(), doors);
        return Result<LevelIds>(status, status == ROOMWALK_OK ? std::move(ids) : LevelIds());
    }
    Result<SourceId> add_source(const SourceSettings &settings = {}) {
        return detail::receive<SourceId>(roomwalk_add_source, get(), &settings);
    }
    Status remove_source(SourceId id) { return Status(roomwalk_remove_source(get(), id)); }

    Result<OutputInfo> output_info() const {
        return detail::receive<OutputInfo>(roomwalk_get_output_info, get());
    }
    Result<RoomInfo> room_info(RoomId id = ROOMWALK_MAIN_ROOM) const {
        return detail::receive<RoomInfo>(roomwalk_get_room_info, get(), id);
    }
    Result<std::vector<Event>> events(RoomId id = ROOMWALK_MAIN_ROOM) const {
        return detail::receive_list<std::vector<Event>>(roomwalk_get_events, get(), id);
    }
    Result<std::vector<Plane>> walls(RoomId id = ROOMWALK_MAIN_ROOM) const {
        return detail::receive_list<std::vector<Plane>>(roomwalk_get_walls, get(), id);
    }
    Result<std::string> warnings(RoomId id = ROOMWALK_MAIN_ROOM) const {
        return detail::receive_text(roomwalk_get_warnings, get(), id);
    }
    Result<std::vector<Path>> source_paths(SourceId id = ROOMWALK_MAIN_SOURCE) const {
        Result<std::vector<RoomwalkPathPoint>> points =
            detail::receive_list<std::vector<RoomwalkPathPoint>>(roomwalk_get_source_paths, get(), id);
        std::vector<Path> paths;
        for (const RoomwalkPathPoint &point : points.value) {
            if (point.path >= paths.size()) {
                paths.push_back({point.kind, {}, point.length, point.gain_db});
            }
            paths.back().points.push_back({{point.position[0], point.position[1], point.position[2]}});
        }
        return Result<std::vector<Path>>(points.code(), std::move(paths));
    }

    // [any thread]
    Status set_listener(const Pose &pose) { return Status(roomwalk_set_listener(get(), &pose)); }
    Status teleport_listener(const Pose &pose) {
        return Status(roomwalk_teleport_listener(get(), &pose));
    }
    Status set_gains(float direct, float reflections, float residual) {
        return Status(roomwalk_set_gains(get(), direct, reflections, residual));
    }
    Status set_normalization(bool enabled) {
        return Status(roomwalk_set_normalization(get(), enabled));
    }
    Status reset() { return Status(roomwalk_reset(get())); }
    Status set_source_position(SourceId id, const Position &position) {
        return Status(roomwalk_set_source_position(get(), id, position.data()));
    }
    // Puts a source back where the loudspeaker stood.
    Status clear_source_position(SourceId id) {
        return Status(roomwalk_set_source_position(get(), id, nullptr));
    }
    Status teleport_source(SourceId id, const Position &position) {
        return Status(roomwalk_teleport_source(get(), id, position.data()));
    }
    Status set_source_gain(SourceId id, float gain) {
        return Status(roomwalk_set_source_gain(get(), id, gain));
    }
    Status set_source_occlusion(SourceId id, float occlusion) {
        return Status(roomwalk_set_source_occlusion(get(), id, occlusion));
    }
    Status set_source_neutral(SourceId id, bool enabled) {
        return Status(roomwalk_set_source_neutral(get(), id, enabled));
    }
    Status attach_source(SourceId id, const Position &offset = {}) {
        return Status(roomwalk_attach_source(get(), id, offset.data()));
    }
    Status set_source_range(SourceId id, float near_distance, float far_distance = 0) {
        return Status(roomwalk_set_source_range(get(), id, near_distance, far_distance));
    }
    Status set_source_distance_gain(SourceId id, float gain) {
        return Status(roomwalk_set_source_distance_gain(get(), id, &gain));
    }
    Status clear_source_distance_gain(SourceId id) {
        return Status(roomwalk_set_source_distance_gain(get(), id, nullptr));
    }
    Status set_source_orientation(SourceId id, const Position &forward) {
        return Status(roomwalk_set_source_orientation(get(), id, forward.data()));
    }
    Status set_source_directivity(SourceId id, float pattern) {
        return Status(roomwalk_set_source_directivity(get(), id, pattern));
    }
    Status set_source_cone(SourceId id, float inner_degrees, float outer_degrees, float outer_gain) {
        return Status(roomwalk_set_source_cone(get(), id, inner_degrees, outer_degrees, outer_gain));
    }
    Status set_source_radius(SourceId id, float radius) {
        return Status(roomwalk_set_source_radius(get(), id, radius));
    }
    Status set_source_air_absorption(SourceId id, float amount) {
        return Status(roomwalk_set_source_air_absorption(get(), id, amount));
    }
    Status set_source_near_field(SourceId id, bool enabled) {
        return Status(roomwalk_set_source_near_field(get(), id, enabled));
    }
    Status set_source_levels(SourceId id, float direct, float reflections, float residual) {
        return Status(roomwalk_set_source_levels(get(), id, direct, reflections, residual));
    }
    Status set_source_whole_occlusion(SourceId id, float occlusion) {
        return Status(roomwalk_set_source_whole_occlusion(get(), id, occlusion));
    }
    Status set_source_occlusion_loss(SourceId id, const std::array<float, 3> &loss_db) {
        return Status(roomwalk_set_source_occlusion_loss(get(), id, loss_db.data()));
    }
    Status clear_source_occlusion_loss(SourceId id) {
        return Status(roomwalk_set_source_occlusion_loss(get(), id, nullptr));
    }
    Status set_source_priority(SourceId id, int32_t priority) {
        return Status(roomwalk_set_source_priority(get(), id, priority));
    }
    Status set_source_group(SourceId id, uint32_t group) {
        return Status(roomwalk_set_source_group(get(), id, group));
    }
    // A ROOMWALK_SOURCE_ constant.
    Result<uint32_t> source_audibility(SourceId id) const {
        return detail::receive<uint32_t>(roomwalk_get_source_audibility, get(), id);
    }
    Status set_voice_limit(uint32_t voices) {
        return Status(roomwalk_set_voice_limit(get(), voices));
    }
    Status set_limiter(bool enabled, float threshold_db = -1) {
        return Status(roomwalk_set_limiter(get(), enabled, threshold_db));
    }
    Status set_door_openness(DoorId id, float openness) {
        return Status(roomwalk_set_door_openness(get(), id, openness));
    }
    Result<Statistics> statistics() const {
        return detail::receive<Statistics>(roomwalk_get_statistics, get());
    }

    // [audio thread]
    Status process_block(const float *input, float *output, uint32_t channels, uint32_t frames) {
        return Status(roomwalk_process_block(get(), input, output, channels, frames));
    }
    Status process_sources(const Input *inputs, uint32_t input_count, float *output,
                           uint32_t channels, uint32_t frames) {
        return Status(
            roomwalk_process_sources(get(), inputs, input_count, output, channels, frames));
    }
    Status process_groups(const Input *inputs, uint32_t input_count, float *const *outputs,
                          uint32_t output_count, uint32_t channels, uint32_t frames) {
        return Status(roomwalk_process_groups(get(), inputs, input_count, outputs, output_count,
                                              channels, frames));
    }
    Status process_planar(const Input *inputs, uint32_t input_count, float *const *outputs,
                          uint32_t channels, uint32_t frames) {
        return Status(
            roomwalk_process_planar(get(), inputs, input_count, outputs, channels, frames));
    }
};

}  // namespace roomwalk

#endif  // ROOMWALK_HPP
