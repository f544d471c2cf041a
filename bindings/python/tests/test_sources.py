"""A source's controls, voices, groups and the limiter."""

import numpy as np
import pytest

import roomwalk

NOISE = np.random.default_rng(1).uniform(-0.5, 0.5, 12000)
ROOM = roomwalk.Room("preset:small-room")


def parts_db(change):
    engine = roomwalk.Engine(ROOM, output="ambix", order=1)
    engine.set_source_position((2, 0, 0))
    engine.set_source_group(1)
    change(engine)
    return 10 * np.log10((engine.process_groups(NOISE, 1)[:, :, 0] ** 2).sum(axis=1))


@pytest.mark.parametrize(
    ("change", "direct_db"),
    [
        (lambda it: it.set_source_gain(0.5), -6),
        (lambda it: it.set_source_levels(direct=2), 6),
        (lambda it: it.set_source_range(4, 9), -6),
        (lambda it: it.set_source_distance_gain(0.05), -20),
        (lambda it: it.set_source_radius(8), -12),
        (lambda it: it.set_source_directivity(0.1), -1),
        (lambda it: (it.set_source_cone(9, 9, 0), it.set_source_orientation((-1, 0, 0))), 0),
        (lambda it: (it.set_source_occlusion_loss((9, 9, 9)), it.set_source_occlusion(1)), -9),
    ],
)
def test_a_control_changes_the_direct_sound_by_its_law(change, direct_db):
    assert (parts_db(change) - parts_db(lambda _: None))[1] == pytest.approx(direct_db, abs=0.3)


def test_air_and_whole_occlusion_take_from_the_room_too():
    plain = parts_db(lambda _: None)
    assert all(parts_db(lambda it: it.set_source_air_absorption(100)) < plain - 1)
    assert all(parts_db(lambda it: it.set_source_whole_occlusion(1)) < plain - 15)


def test_the_voice_goes_by_priority_and_the_limiter_holds():
    engine = roomwalk.Engine(ROOM)
    own = engine.add_source()
    engine.attach_source((0, 0.2, 0), own)
    engine.set_source_near_field(True, own)
    engine.set_source_priority(1, own)
    engine.set_voice_limit(1)
    engine.set_limiter(-20)
    peak = np.abs(engine.process({roomwalk.MAIN_SOURCE: 9 * NOISE, own: NOISE})).max()
    assert (engine.source_audibility(), engine.source_audibility(own)) == ("virtual", "audible")
    statistics = engine.statistics()
    assert (statistics.voices, statistics.virtual_voices, statistics.peak) == (1, 1, peak)
    assert 0.099 < peak <= 0.1
    engine.set_source_range(0, 0.1, own)
    assert engine.source_audibility(own) == "out-of-range"


def test_bad_values_are_refused():
    engine = roomwalk.Engine(ROOM)
    with pytest.raises(roomwalk.RoomwalkError, match="directivity from 0 to 1"):
        engine.set_source_directivity(2)
    with pytest.raises(ValueError, match="bands"):
        engine.set_source_occlusion_loss((1, 2))
    with pytest.raises(ValueError, match="far distance"):
        engine.set_source_range(0, 0)
