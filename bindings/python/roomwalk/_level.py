"""A level file's rooms and doors."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

from ._native import FilePath, c_path, check, ffi, lib, listed, owned, sized, text


class LevelIds(NamedTuple):
    """The ids of a level's rooms and doors in one engine, in the file's order."""

    rooms: tuple[int, ...]
    doors: tuple[int, ...]


class Level:
    """The analysed rooms of a level file, with their walls and doors. Engines can share it."""

    room_count: int
    door_count: int
    sample_rate: int
    """The rate of the first room's file."""
    warnings: tuple[str, ...]
    """What had to be guessed or looks wrong, each after its room's name."""

    def __init__(self, file: FilePath) -> None:
        """Reads a level file, and analyses its responses, whose paths are relative to it."""
        self._load(lib.roomwalk_level_from_file, c_path(file))

    @classmethod
    def from_bytes(cls, contents: bytes, read: Callable[[str], bytes]) -> Self:
        """Reads the contents of a level file. `read` gives those of a response, by its path.

        What `read` raises is raised again from here.
        """
        latest: list[Any] = []
        raised: list[BaseException] = []

        def read_file(_context: Any, file: Any, size: Any) -> Any:
            try:
                latest[:] = [ffi.from_buffer(read(text(file)))]
            except BaseException as error:
                raised.append(error)
                return ffi.NULL
            size[0] = len(latest[0])
            return latest[0]

        callback = ffi.callback("const void *(void *, const char *, size_t *)", read_file)
        level, data = cls.__new__(cls), ffi.from_buffer(contents)
        try:
            level._load(lib.roomwalk_level_from_bytes, data, len(data), callback, ffi.NULL)
        finally:
            if raised:
                raise raised.pop()
        return level

    def _load(self, *call: object) -> None:
        self._handle = owned("RoomwalkLevel", lib.roomwalk_level_release, *call)
        info = sized("RoomwalkLevelInfo")
        check(lib.roomwalk_get_level_info(self._handle, info))
        self.room_count, self.door_count = info.room_count, info.door_count
        self.sample_rate = info.sample_rate
        lines = text(listed("char", lib.roomwalk_get_level_warnings, self._handle))
        self.warnings = tuple(lines.splitlines())

    def find_room(self, name: str) -> int:
        """A room's index in `LevelIds.rooms`. Those without a name are "room 1", "room 2"..."""
        return self._find(lib.roomwalk_find_level_room, name)

    def find_door(self, name: str) -> int:
        """A door's index in `LevelIds.doors`. Those without a name are "door 1", "door 2"..."""
        return self._find(lib.roomwalk_find_level_door, name)

    def _find(self, query: Any, name: str) -> int:
        if "\0" in name:
            raise ValueError("the name holds a null character")
        index = ffi.new("uint32_t *")
        check(query(self._handle, name.encode(), index))
        return int(index[0])

    def __repr__(self) -> str:
        return f"<Level: rooms {self.room_count}, doors {self.door_count}>"
