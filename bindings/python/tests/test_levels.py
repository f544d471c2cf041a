"""Levels, walls and doors. ROOMWALK_HALL names the room that `roomwalk demo` saves."""

import json
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

import roomwalk
from roomwalk import Door, Engine, Level, Material, Placement, RoomwalkError

HALL = Path(os.environ["ROOMWALK_HALL"])
WEST, EAST = [(-4, -3), (6, -3), (6, 3), (-4, 3)], [(6, -3), (12, -3), (12, 3), (6, 3)]
LEVEL = {
    "roomwalk_level": 1,
    "rooms": [
        {"response": "hall.wav", "plan": WEST},
        {
            "name": "зал",
            "response": "hall.wav",
            "plan": EAST,
            "microphone": {"position": [7, 0, 0]},
        },
    ],
    "doors": [{"name": "gate", "position": [6, 0, -0.5], "width": 1, "height": 2}],
}
CONTENTS = json.dumps(LEVEL).encode()


@pytest.fixture(scope="module")
def level() -> Level:
    return Level.from_bytes(CONTENTS, lambda _: HALL.read_bytes())


def response(engine: Engine) -> NDArray[np.float32]:
    engine.set_listener((9, 0, 0))
    engine.set_source_position((1, 0, 0))
    engine.reset()
    return engine.process(np.eye(1, 9600)[0])


def test_a_file_sounds_like_its_bytes(level: Level, tmp_path: Path) -> None:
    shutil.copy(HALL, tmp_path / "hall.wav")
    (tmp_path / "level.json").write_bytes(CONTENTS)
    read = Level(tmp_path / "level.json")
    assert (read.room_count, read.door_count, read.sample_rate, read.warnings) == (2, 1, 48000, ())
    assert (read.find_room("room 1"), read.find_room("зал"), read.find_door("gate")) == (0, 1, 0)
    first, second = (roomwalk.impulse_response(it, (9, 1, 0), order=1) for it in (read, level))
    assert first.any() and np.array_equal(first, second)


def test_a_level_built_by_calls_sounds_like_its_file(level: Level) -> None:
    room = roomwalk.Room(HALL)
    engine = Engine(room)
    engine.place_room(Placement(plan=WEST))
    east = engine.add_room(room, Placement(position=(7, 0, 0), plan=np.array(EAST)))
    door = engine.add_door(Door((6, 2, -0.5), 1, 2))
    engine.place_door(Door((6, 0, -0.5), 1, 2), door)
    assert np.allclose(response(engine), response(Engine(level)), atol=1e-5)
    engine.remove_door(door)
    engine.remove_room(east)
    with pytest.raises(RoomwalkError, match="door"):
        engine.set_door_openness(1, door)


def test_shutting_the_door_takes_the_sound_away(level: Level) -> None:
    engine = Engine(level)
    opened = (response(engine) ** 2).sum()
    direct = engine.source_paths()[0]
    assert (direct.kind, direct.points[0], direct.points[-1]) == ("direct", (1, 0, 0), (9, 0, 0))
    engine.set_door_openness(0, engine.level_ids.doors[level.find_door("gate")])
    assert (response(engine) ** 2).sum() < opened / 30


def test_no_absorption_is_not_the_default() -> None:
    engine = Engine(roomwalk.Room(HALL))
    engine.set_source_position((4, 0, 0))

    def floor_gains(**material: Any) -> list[float]:
        engine.place_room(Placement(plan=WEST, materials=[Material("floor", **material)]))
        single = (it for it in engine.source_paths() if len(it.points) == 3)
        return [it.gain_db for it in single if np.allclose(it.points[1], (2, 0, -1.5), atol=0.01)]

    assert floor_gains(absorption=0)[0] > floor_gains()[0] > floor_gains(absorption=0.9)[0]
    assert floor_gains(is_open=True) == []


def test_mistakes_name_their_cause(level: Level) -> None:
    engine = Engine(level)
    misspelt = CONTENTS.replace(b"width", b"widht")
    pack: dict[str, bytes] = {}
    crossed = [(0, 0), (4, 4), (4, 0), (0, 4)]
    mistakes: list[tuple[Callable[[], object], type[Exception], str]] = [
        (lambda: Level("nowhere.json"), RoomwalkError, "nowhere.json"),
        (lambda: Level.from_bytes(CONTENTS, pack.__getitem__), KeyError, "hall.wav"),
        (lambda: Level.from_bytes(CONTENTS, lambda _: b""), RoomwalkError, "empty"),
        (lambda: Level.from_bytes(misspelt, pack.__getitem__), RoomwalkError, "gate.*width"),
        (lambda: level.find_door("hatch"), RoomwalkError, "hatch"),
        (lambda: engine.place_room(Placement(plan=crossed)), RoomwalkError, "cross"),
        (lambda: engine.place_room(Placement(plan=np.eye(3))), ValueError, "x and y"),
    ]
    for call, error, words in mistakes:
        with pytest.raises(error, match=words):
            call()
