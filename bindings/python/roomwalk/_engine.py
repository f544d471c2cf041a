"""Rendering."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._level import Level, LevelIds
from ._native import (
    FilePath,
    Samples,
    c_path,
    check,
    constant,
    ffi,
    floats,
    lib,
    listed,
    new_engine,
    owned,
    pose,
    sized,
)
from ._placement import Door, Placement, c_door, c_placement
from ._room import Room
from ._sources import MAIN_SOURCE, Sources

Output = Literal["binaural", "ambix", "stereo", "quad", "5.1", "7.1", "7.1.4"]
PathKind = Literal["direct", "reflection", "measured-reflection", "diffraction", "transmission"]

MAIN_ROOM: int = lib.ROOMWALK_MAIN_ROOM
"""The room that an engine is made with, or a level's first."""

# The most that an engine takes. Offline there is no reason to leave a reflection out.
_MAX_REFLECTIONS = 65_536


class SoundPath(NamedTuple):
    """One way from a source to the listener."""

    kind: PathKind
    points: tuple[tuple[float, float, float], ...]
    """From the source to the listener. A measured reflection starts at its image source."""
    length: float
    gain_db: float
    """At 1 kHz, against the direct sound at 1 m."""


class Statistics(NamedTuple):
    """What an engine is playing."""

    voices: int
    virtual_voices: int
    """The sources that sound but are virtual or out of range."""
    reflections: int
    rooms: int
    peak: float
    """The output's greatest magnitude. 1 is full scale."""


class Engine(Sources):
    """One listener in a room or a level, rendered block by block. Rendering releases the GIL."""

    def __init__(
        self,
        room: Room | Level,
        *,
        output: Output = "binaural",
        order: int = 3,
        sample_rate: int | None = None,
        hrtf: FilePath | None = None,
        normalize: bool = True,
        walls: bool = True,
        max_rooms: int = 16,
        max_doors: int = 256,
        max_sources: int = 256,
        max_groups: int = 16,
    ) -> None:
        """Plays a room or a level at `sample_rate`, or else at its own, in the exact quality.

        `hrtf` is a SOFA file. Without `normalize` the room keeps its file's level, and without
        `walls` the listener can leave it; a level's walls never hold the listener. `max_rooms` and
        `max_doors` are raised to what a level needs.
        """
        ears = ffi.NULL
        if hrtf is not None:
            release, read = lib.roomwalk_hrtf_release, lib.roomwalk_hrtf_from_file
            ears = owned("RoomwalkHrtf", release, read, c_path(hrtf))
        if order < 1:
            raise ValueError(f"the Ambisonic order is {order}; give a value from 1 to 7")
        if isinstance(room, Level):
            max_rooms, max_doors = max(max_rooms, room.room_count), max(max_doors, room.door_count)
        limits = {"max_rooms": max_rooms, "max_doors": max_doors}
        limits |= {"max_sources": max_sources, "max_groups": max_groups}
        self._handle = new_engine(
            sized("RoomwalkSettings", max_reflections=_MAX_REFLECTIONS, **limits),
            sample_rate=sample_rate or room.sample_rate,
            kind=constant("output", output, get_args(Output)),
            order=order,
            quality=lib.ROOMWALK_QUALITY_EXACT,
            hrtf=ears,
        )
        check(lib.roomwalk_set_normalization(self._handle, normalize))
        self._level_ids = LevelIds((), ())
        if isinstance(room, Level):
            self.set_level(room)
            return
        boundary = lib.ROOMWALK_BOUNDARY_HOLD if walls else lib.ROOMWALK_BOUNDARY_FREE
        placement = sized("RoomwalkPlacement", boundary=boundary)
        check(lib.roomwalk_place_room(self._handle, lib.ROOMWALK_MAIN_ROOM, placement))
        check(lib.roomwalk_set_room(self._handle, lib.ROOMWALK_MAIN_ROOM, room._handle))

    def _info(self) -> Any:
        info = sized("RoomwalkOutputInfo")
        check(lib.roomwalk_get_output_info(self._handle, info))
        return info

    @property
    def sample_rate(self) -> int:
        return int(self._info().sample_rate)

    @property
    def channels(self) -> int:
        return int(self._info().channels)

    @property
    def latency_frames(self) -> int:
        """From an input sample to the peak of its direct sound, whatever the distance."""
        return int(self._info().latency_frames)

    @property
    def tail_frames(self) -> int:
        """How long the output goes on after the input has ended."""
        return int(self._info().tail_frames)

    @property
    def level_ids(self) -> LevelIds:
        """The ids of the rooms and doors of the latest level. Without one, both are empty."""
        return self._level_ids

    def set_level(self, level: Level) -> LevelIds:
        """Crossfades to a level, which replaces all rooms and doors."""
        rooms = ffi.new("RoomwalkRoomId[]", level.room_count)
        doors = ffi.new("RoomwalkDoorId[]", level.door_count)
        lists = (rooms, len(rooms), doors, len(doors))
        check(lib.roomwalk_set_level(self._handle, level._handle, *lists))
        self._level_ids = LevelIds(tuple(rooms), tuple(doors))
        return self._level_ids

    def add_room(self, room: Room, placement: Placement) -> int:
        """Gives the id of one more room."""
        added = ffi.new("RoomwalkRoomId *")
        with c_placement(placement) as struct:
            check(lib.roomwalk_add_room(self._handle, room._handle, struct, added))
        return int(added[0])

    def place_room(self, placement: Placement, room: int = MAIN_ROOM) -> None:
        """Moves a room or changes its walls."""
        with c_placement(placement) as struct:
            check(lib.roomwalk_place_room(self._handle, room, struct))

    def remove_room(self, room: int) -> None:
        """It fades out."""
        check(lib.roomwalk_remove_room(self._handle, room))

    def add_door(self, door: Door, openness: float = 1) -> int:
        """Gives the id of a new door. Add the rooms that it joins first."""
        added = ffi.new("RoomwalkDoorId *")
        check(lib.roomwalk_add_door(self._handle, c_door(door), openness, added))
        return int(added[0])

    def place_door(self, placement: Door, door: int) -> None:
        """Moves a door, or changes its size or its transmission."""
        check(lib.roomwalk_place_door(self._handle, door, c_door(placement)))

    def remove_door(self, door: int) -> None:
        """A room that has no door left lets sound through its walls again."""
        check(lib.roomwalk_remove_door(self._handle, door))

    def set_door_openness(self, openness: float, door: int) -> None:
        """Opens or shuts a door, from 0 (shut) to 1."""
        check(lib.roomwalk_set_door_openness(self._handle, door, openness))

    def source_paths(self, source: int = MAIN_SOURCE) -> list[SoundPath]:
        """The paths by which a source reaches the listener now."""
        names = get_args(PathKind)
        kinds = {constant("path", name, names): name for name in names}
        points = listed("RoomwalkPathPoint", lib.roomwalk_get_source_paths, self._handle, source)
        paths = []
        for _, group in groupby(points, lambda point: point.path):
            line = list(group)
            places = tuple(tuple(point.position) for point in line)
            paths.append(SoundPath(kinds[line[0].kind], places, line[0].length, line[0].gain_db))
        return paths

    def set_listener(
        self, position: ArrayLike, forward: ArrayLike = (1, 0, 0), up: ArrayLike = (0, 0, 1)
    ) -> None:
        """Moves the listener: at once while all is silent, and otherwise in a glide."""
        head = ffi.new("RoomwalkPose *", pose(position, forward, up))
        check(lib.roomwalk_set_listener(self._handle, head))

    def set_gains(self, direct: float = 1, reflections: float = 1, residual: float = 1) -> None:
        """Sets the factors on the three parts of the sound."""
        check(lib.roomwalk_set_gains(self._handle, direct, reflections, residual))

    def set_voice_limit(self, voices: int | None) -> None:
        """Renders at most this many sources at one time. The least audible become virtual."""
        if voices is not None and voices < 1:
            raise ValueError(f"the voice limit is {voices}; give 1 or more, or None")
        check(lib.roomwalk_set_voice_limit(self._handle, voices or 0))

    def set_limiter(self, threshold_db: float | None) -> None:
        """Lets no sample past a level in dBFS, which adds 2 ms of latency. None turns it off."""
        check(lib.roomwalk_set_limiter(self._handle, threshold_db is not None, threshold_db or 0))

    def statistics(self) -> Statistics:
        """What is playing, and the peak since the last call."""
        found = sized("RoomwalkStatistics")
        check(lib.roomwalk_get_statistics(self._handle, found))
        return Statistics(*(getattr(found, name) for name in Statistics._fields))

    def reset(self) -> None:
        """Silences all tails, and ends every glide."""
        check(lib.roomwalk_reset(self._handle))

    def process(self, mono: ArrayLike | Mapping[int, ArrayLike]) -> Samples:
        """Renders a block of any length, from the main source's samples or from each source's."""
        output: Samples = self.process_groups(mono, 0)[0]
        return output

    def process_groups(self, mono: ArrayLike | Mapping[int, ArrayLike], groups: int) -> Samples:
        """As `process`, but gives the output and then the direct sound of groups 1 to `groups`.

        They add up to what `process` would give.
        """
        given = mono if isinstance(mono, Mapping) else {MAIN_SOURCE: mono}
        arrays = {source: floats(samples, 1, "(frames,)") for source, samples in given.items()}
        lengths = {len(array) for array in arrays.values()}
        if len(lengths) != 1:
            raise ValueError("give one source or more, each with the same number of frames")
        frames, channels = lengths.pop(), self.channels
        inputs = [(source, ffi.from_buffer("float[]", it.data)) for source, it in arrays.items()]
        outputs = np.empty((groups + 1, frames, channels), dtype=np.float32)
        pointers = [ffi.cast("float *", output.ctypes.data) for output in outputs]
        render = lib.roomwalk_process_groups
        check(render(self._handle, inputs, len(inputs), pointers, len(pointers), channels, frames))
        return outputs


def impulse_response(
    room: Room | Level,
    position: ArrayLike,
    *,
    forward: ArrayLike = (1, 0, 0),
    up: ArrayLike = (0, 0, 1),
    source: ArrayLike | None = None,
    output: Output = "ambix",
    order: int = 3,
    hrtf: FilePath | None = None,
) -> Samples:
    """The response of a room or a level at another place, at the file's own rate and level.

    `source` moves the loudspeaker too. The direct sound always comes about 1.6 ms after the start.
    """
    engine = Engine(room, output=output, order=order, hrtf=hrtf, normalize=False, walls=False)
    engine.set_listener(position, forward, up)
    engine.set_source_position(source)
    impulse = np.zeros(engine.tail_frames, dtype=np.float32)
    impulse[0] = 1
    return engine.process(impulse)
