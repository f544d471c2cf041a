"""Where rooms and doors stand, and what their walls are made of."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, get_args

from numpy.typing import ArrayLike

from ._native import constant, ffi, floats, pose, sized, vector
from ._room import Wall

WallKind = Literal["side", "floor", "ceiling", "plane"]
Boundary = Literal["zone", "hold", "free"]


@dataclass(frozen=True)
class Material:
    """What one wall does to sound, where it differs from the rest of its room."""

    wall: WallKind
    index: int = 0
    """Which side or plane. Side n runs from corner n to the next."""
    _: KW_ONLY
    absorption: float | None = None
    """From 0 to 1. None is what the response suggests."""
    is_open: bool = False
    transmission_db: float | None = None
    """From -120 to 0. None is the room's."""


@dataclass(frozen=True, kw_only=True)
class Placement:
    """A room's microphone and walls, in the world. With no plan and no planes it keeps its own."""

    position: ArrayLike = (0, 0, 0)
    """The microphone's place. `forward` and `up` turn it."""
    forward: ArrayLike = (1, 0, 0)
    up: ArrayLike = (0, 0, 1)
    plan: ArrayLike | None = None
    """The x and y of 3 to 256 corners: a simple polygon, which may be concave."""
    floor: float = -1.5
    ceiling: float = 1.5
    planes: Sequence[Wall] = ()
    """They cut the plan, as a pitched roof does."""
    reflects: bool = True
    """Whether the plan and the planes reflect, in place of the measured reflections."""
    materials: Sequence[Material] = ()
    transmission_db: float | None = None
    """What the walls pass, from -120 to 0. None is -45 once the room has a door."""
    gain_db: float = 0
    boundary: Boundary = "zone"
    """A zone is heard inside its walls, and the others wherever no zone is."""


@dataclass(frozen=True)
class Door:
    """A rectangular opening. It joins the rooms on its two sides, or a room and the open air."""

    position: ArrayLike
    """Its centre."""
    width: float
    height: float
    _: KW_ONLY
    forward: ArrayLike = (1, 0, 0)
    """The way through it, in either sense."""
    up: ArrayLike = (0, 0, 1)
    transmission_db: float | None = None
    """What it passes when it is shut, from -120 to 0. None is -25."""


def _transmission(decibels: float | None) -> dict[str, object]:
    return {"transmission_db": decibels or 0, "has_transmission": decibels is not None}


def _c_material(material: Material) -> dict[str, object]:
    return {
        "size": ffi.sizeof("RoomwalkWallMaterial"),
        "wall": constant("wall", material.wall, get_args(WallKind)),
        "index": material.index,
        "is_open": material.is_open,
        "absorption": material.absorption or 0,
        "has_absorption": material.absorption is not None,
        **_transmission(material.transmission_db),
    }


@contextmanager
def c_placement(placement: Placement) -> Iterator[Any]:
    """The struct. The arrays that it points to live as long as the block."""
    plan: list[float] = []
    if placement.plan is not None:
        array = floats(placement.plan, 2, "(corners, 2)")
        if array.shape[1] != 2 or not len(array):
            raise ValueError(f"the plan has the shape {array.shape}; give x and y for each corner")
        plan = array.ravel().tolist()
    corners = ffi.new("float[]", plan)
    planes = ffi.new("RoomwalkPlane[]", [(vector(n), distance) for n, distance in placement.planes])
    materials = ffi.new("RoomwalkWallMaterial[]", [_c_material(it) for it in placement.materials])
    yield sized(
        "RoomwalkPlacement",
        pose=pose(placement.position, placement.forward, placement.up),
        boundary=constant("boundary", placement.boundary, get_args(Boundary)),
        gain_db=placement.gain_db,
        planes=planes,
        plane_count=len(planes),
        corners=corners,
        corner_count=len(corners) // 2,
        floor=placement.floor,
        ceiling=placement.ceiling,
        materials=materials,
        material_count=len(materials),
        reflects=placement.reflects,
        **_transmission(placement.transmission_db),
    )


def c_door(door: Door) -> Any:
    return sized(
        "RoomwalkDoor",
        pose=pose(door.position, door.forward, door.up),
        width=door.width,
        height=door.height,
        **_transmission(door.transmission_db),
    )
