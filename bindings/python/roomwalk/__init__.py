"""Walk through a measured room: analyse and render Ambisonic room impulse responses.

Places are in metres from the microphone: x front, y left, z up. Audio is an array with a row for
each frame and a column for each channel. Ambisonic output is AmbiX (ACN, SN3D).
"""

from ._engine import MAIN_ROOM, Engine, Output, PathKind, SoundPath, Statistics, impulse_response
from ._level import Level, LevelIds
from ._native import RoomwalkError
from ._placement import Door, Material, Placement
from ._room import Event, Format, Method, Room, Wall
from ._sources import MAIN_SOURCE, Audibility

__all__ = [
    "MAIN_ROOM",
    "MAIN_SOURCE",
    "Audibility",
    "Door",
    "Engine",
    "Event",
    "Format",
    "Level",
    "LevelIds",
    "Material",
    "Method",
    "Output",
    "PathKind",
    "Placement",
    "Room",
    "RoomwalkError",
    "SoundPath",
    "Statistics",
    "Wall",
    "impulse_response",
]
