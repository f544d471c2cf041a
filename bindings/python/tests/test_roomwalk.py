"""Tests the installed package. ROOMWALK_HALL names the room that `roomwalk demo` saves."""

import gc
import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

import roomwalk
from roomwalk._native import lib

HALL = os.environ["ROOMWALK_HALL"]
LOUDSPEAKER = np.array([4.0, 1.0, 0.2])
NOISE = np.random.default_rng(1).uniform(-0.5, 0.5, 6000)


@pytest.fixture(scope="module")
def room():
    return roomwalk.Room(HALL, format="ambix")


def hall_samples():
    return np.frombuffer(Path(HALL).read_bytes().split(b"data", 1)[1][4:], "<f4").reshape(-1, 4)


def test_the_package_has_the_librarys_version():
    major, minor, patch = map(int, version("roomwalk").split("."))
    assert lib.roomwalk_version() == major * 10000 + minor * 100 + patch


def test_the_room_has_the_simulated_geometry(room):
    assert (room.sample_rate, room.order, room.format, room.warnings) == (48000, 1, "ambix", ())
    assert np.allclose(room.events[0].position, LOUDSPEAKER, atol=0.15)
    assert any(wall.normal[2] > 0.9 and abs(wall.distance - 1.5) < 0.3 for wall in room.walls)


def test_arrays_of_any_type_and_layout_equal_the_file(room, tmp_path):
    samples = np.asfortranarray(hall_samples(), dtype=np.float64)
    assert roomwalk.Room(samples=samples, sample_rate=48000, format="ambix").events == room.events
    path = Path(shutil.copy(HALL, tmp_path / "зал ホール.wav"))
    assert roomwalk.Room(path, source_distance=6).source_distance == pytest.approx(6)
    assert "set the format" in roomwalk.Room(path, format="fuma-sn3d").warnings[0]


def test_rooms_need_no_ambisonics(room):
    stereo = roomwalk.Room(samples=hall_samples()[:, :2], sample_rate=48000)
    assert (stereo.format, len(stereo.events), stereo.walls) == ("stereo", 1, ())
    assert roomwalk.Room(HALL, format="true-stereo").format == "true-stereo"
    assert roomwalk.Room("preset:church").seconds > 3 > roomwalk.Room("decay:0.5").seconds
    flipped = roomwalk.Room(HALL, format="ambix", flip_z=True).events[0].position
    assert flipped[2] == pytest.approx(-room.events[0].position[2], abs=0.01)


def test_the_response_at_the_microphone_has_the_files_level(room):
    response = roomwalk.impulse_response(room, (0, 0, 0), order=2)
    assert response.shape[1] == 9 and response.dtype == np.float32
    ratio = (response[:, :4] ** 2).sum() / (hall_samples() ** 2).sum()
    assert abs(10 * np.log10(ratio)) < 1


def test_the_direct_sound_follows_the_geometry(room):
    def direct(position, **options):
        response = roomwalk.impulse_response(room, position, order=1, **options)
        w, y, z, x = response[roomwalk.Engine(room, output="quad").latency_frames]
        return w, np.array([x, y, z]) / w

    (far, _), (near, _) = direct((0, 0, 0)), direct(np.array(room.events[0].position) / 2)
    assert near / far == pytest.approx(2, rel=0.05)
    assert np.allclose(
        direct((0, 0, 0), source=(2, 0, 0), forward=(0, 1, 0))[1], (0, -1, 0), atol=0.05
    )


def test_blocks_equal_one_call_and_sources_add_up(room):
    engine = roomwalk.Engine(room, output="5.1")
    whole = engine.process(NOISE)
    assert whole.shape == (6000, 6) and np.abs(whole).max() > 0.01
    engine.reset()
    blocks = [engine.process(block) for block in np.split(NOISE, [1, 442, 442, 3000])]
    assert np.allclose(np.concatenate(blocks), whole, atol=1e-5)
    engine.reset()
    other = engine.add_source()
    assert np.allclose(engine.process({1: NOISE, other: NOISE}), 2 * whole, atol=1e-5)
    engine.remove_source(other)
    with pytest.raises(roomwalk.RoomwalkError, match="no source"):
        engine.set_source_position((0, 0, 0), other)
    engine.set_gains(0, 0, 0)
    engine.reset()
    assert not engine.process(NOISE).any()


def test_an_engine_keeps_its_room():
    engine = roomwalk.Engine(roomwalk.Room(HALL), sample_rate=44100)
    gc.collect()
    assert engine.sample_rate == 44100 and engine.process(NOISE).any()


def test_mistakes_name_their_cause(room):
    engine = roomwalk.Engine(room)
    for call, error, words in [
        (lambda: roomwalk.Room("nowhere.wav"), roomwalk.RoomwalkError, "nowhere.wav"),
        (lambda: roomwalk.Room(HALL, format="acn"), ValueError, "ambix"),
        (lambda: roomwalk.Room(samples=hall_samples()), TypeError, "sample_rate"),
        (
            lambda: roomwalk.Room(samples=hall_samples().T, sample_rate=48000),
            ValueError,
            "transpose",
        ),
        (lambda: roomwalk.Engine(room, order=0), ValueError, "1 to 7"),
        (lambda: roomwalk.Engine(room, hrtf=HALL), roomwalk.RoomwalkError, "SOFA"),
        (lambda: engine.set_listener((1, 2)), ValueError, "x, y and z"),
        (lambda: engine.set_listener((np.nan, 0, 0)), roomwalk.RoomwalkError, "finite"),
        (lambda: engine.process(np.zeros((9, 2))), ValueError, "shape"),
        (lambda: engine.process({1: NOISE, 2: NOISE[1:]}), ValueError, "same number"),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_the_example_shows_the_ratio_growing():
    example = Path(__file__).parents[1] / "examples/walk_to_loudspeaker.py"
    lines = subprocess.check_output([sys.executable, example, HALL], text=True).splitlines()
    ratios = [float(line.split()[2]) for line in lines]
    assert ratios == sorted(ratios) and ratios[-1] - ratios[0] == pytest.approx(12, abs=2)
