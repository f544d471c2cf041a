"""An analysed room."""

from typing import Literal, NamedTuple, get_args

from numpy.typing import ArrayLike

from ._native import (
    FilePath,
    c_path,
    check,
    constant,
    ffi,
    floats,
    lib,
    listed,
    new_engine,
    owned,
    sized,
    text,
)

Format = Literal[
    "auto",
    "ambix",
    "fuma",
    "n3d",
    "fuma-sn3d",
    "a-format",
    "mono",
    "stereo",
    "true-stereo",
    "speakers",
]
Method = Literal["refined", "paper"]


class Event(NamedTuple):
    """The direct sound or a reflection."""

    position: tuple[float, float, float]
    """The source or image source."""
    time_ms: float
    """When it reaches the microphone, from the file's start."""
    level_db: float
    """Its level against the direct sound."""


class Wall(NamedTuple):
    """A place p is inside while dot(normal, p) + distance >= 0."""

    normal: tuple[float, float, float]
    distance: float


class Room:
    """An analysed room impulse response. Any number of engines can play it."""

    sample_rate: int
    order: int
    """The Ambisonic order that was measured."""
    format: Format
    """The convention that it was read in."""
    seconds: float
    """Its length, without the noise floor."""
    source_distance: float
    events: tuple[Event, ...]
    """The direct sound, and then the reflections."""
    walls: tuple[Wall, ...]
    warnings: tuple[str, ...]
    """What had to be guessed or looks wrong, each with its remedy."""

    def __init__(
        self,
        *files: FilePath,
        samples: ArrayLike | None = None,
        sample_rate: int | None = None,
        format: Format = "auto",
        source_distance: float | None = None,
        measurement: int = 0,
        method: Method = "refined",
        max_events: int | None = None,
        flip_z: bool = False,
    ) -> None:
        """Analyses a file, one recording that is split over several, or samples at a sample rate.

        `source_distance` is from the microphone to the loudspeaker, and is otherwise found in the
        response. `measurement` chooses among those of a SOFA file. `flip_z` swaps up and down.

        In place of a file, "preset:hall" or "decay:1.8" generates a room.
        """
        options = sized(
            "RoomwalkLoadOptions",
            format=constant("format", format, get_args(Format)),
            source_distance=source_distance or 0,
            measurement=measurement,
            method=constant("method", method, get_args(Method)),
            max_events=max_events or 0,
            flip_z=flip_z,
        )
        call: tuple[object, ...]
        if files and samples is None and sample_rate is None:
            call = (lib.roomwalk_room_from_files, [c_path(file) for file in files], len(files))
        elif not files and samples is not None and sample_rate is not None:
            array = floats(samples, 2, "(frames, channels)")
            frames, channels = array.shape
            if channels > frames > 0:
                raise ValueError("the samples have more columns than rows; transpose them")
            data = ffi.from_buffer("float[]", array.data)
            call = (lib.roomwalk_room_from_samples, data, channels, frames, sample_rate)
        else:
            raise TypeError("give either files, or samples and their sample_rate")
        self._handle = owned("RoomwalkRoom", lib.roomwalk_room_release, *call, options)
        self._describe()

    def _describe(self) -> None:
        # The C API describes the rooms of an engine. This one is the cheapest to prepare.
        engine = new_engine(kind=lib.ROOMWALK_OUTPUT_AMBIX, order=1)
        check(lib.roomwalk_set_room(engine, lib.ROOMWALK_MAIN_ROOM, self._handle))

        main = (engine, lib.ROOMWALK_MAIN_ROOM)
        info = sized("RoomwalkRoomInfo")
        check(lib.roomwalk_get_room_info(*main, info))
        self.sample_rate, self.order, self.seconds = info.sample_rate, info.order, info.seconds
        self.source_distance = info.source_distance
        formats = get_args(Format)
        self.format = next(it for it in formats if constant("format", it, formats) == info.format)
        events = listed("RoomwalkEvent", lib.roomwalk_get_events, *main)
        self.events = tuple(Event(tuple(it.position), it.time_ms, it.level_db) for it in events)
        walls = listed("RoomwalkPlane", lib.roomwalk_get_walls, *main)
        self.walls = tuple(Wall(tuple(it.normal), it.distance) for it in walls)
        self.warnings = tuple(text(listed("char", lib.roomwalk_get_warnings, *main)).splitlines())

    def __repr__(self) -> str:
        return f"<Room: {self.format}, order {self.order}, {self.seconds:.2f} s>"
