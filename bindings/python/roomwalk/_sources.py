"""The calls of an engine that are about one source."""

from typing import Any, Literal, get_args

from numpy.typing import ArrayLike

from ._native import check, constant, ffi, floats, lib, vector

Audibility = Literal["silent", "audible", "virtual", "out-of-range"]

MAIN_SOURCE: int = lib.ROOMWALK_MAIN_SOURCE
"""The source that every engine has."""


class Sources:
    """A part of `Engine`. Every control can change while its source sounds."""

    _handle: Any

    def add_source(self) -> int:
        """Gives the id of a new source, which stands where the loudspeaker stood."""
        source = ffi.new("RoomwalkSourceId *")
        check(lib.roomwalk_add_source(self._handle, ffi.NULL, source))
        return int(source[0])

    def remove_source(self, source: int) -> None:
        """What it has played rings out."""
        check(lib.roomwalk_remove_source(self._handle, source))

    def set_source_position(self, position: ArrayLike | None, source: int = MAIN_SOURCE) -> None:
        """Moves a source, or with None puts it back where the loudspeaker stood."""
        place = ffi.NULL if position is None else vector(position)
        check(lib.roomwalk_set_source_position(self._handle, source, place))

    def attach_source(self, offset: ArrayLike = (0, 0, 0), source: int = MAIN_SOURCE) -> None:
        """Lets the listener carry a source, at a place in the head's frame, until it is moved."""
        check(lib.roomwalk_attach_source(self._handle, source, vector(offset)))

    def set_source_gain(self, gain: float, source: int = MAIN_SOURCE) -> None:
        """Sets the factor on a source's input."""
        check(lib.roomwalk_set_source_gain(self._handle, source, gain))

    def set_source_levels(
        self,
        direct: float = 1,
        reflections: float = 1,
        residual: float = 1,
        source: int = MAIN_SOURCE,
    ) -> None:
        """Sets the factors on the three parts of one source's sound."""
        check(lib.roomwalk_set_source_levels(self._handle, source, direct, reflections, residual))

    def set_source_range(
        self, near: float, far: float | None = None, source: int = MAIN_SOURCE
    ) -> None:
        """A source grows no louder within `near`, and has faded to silence at `far`."""
        if far == 0:
            raise ValueError("the far distance is 0; give one beyond the near distance, or None")
        check(lib.roomwalk_set_source_range(self._handle, source, near, far or 0))

    def set_source_distance_gain(self, gain: float | None, source: int = MAIN_SOURCE) -> None:
        """Gives a source this gain in place of 1 / distance, or with None that law again."""
        factor = ffi.NULL if gain is None else [gain]
        check(lib.roomwalk_set_source_distance_gain(self._handle, source, factor))

    def set_source_orientation(self, forward: ArrayLike, source: int = MAIN_SOURCE) -> None:
        """Points a source, for its directivity and its cone. At first it faces +x."""
        check(lib.roomwalk_set_source_orientation(self._handle, source, vector(forward)))

    def set_source_directivity(self, pattern: float, source: int = MAIN_SOURCE) -> None:
        """From 0, which is even, to 1, a cardioid."""
        check(lib.roomwalk_set_source_directivity(self._handle, source, pattern))

    def set_source_cone(
        self, inner: float, outer: float, outer_gain: float, source: int = MAIN_SOURCE
    ) -> None:
        """The full level within `inner` degrees from edge to edge, and a gain beyond `outer`."""
        check(lib.roomwalk_set_source_cone(self._handle, source, inner, outer, outer_gain))

    def set_source_radius(self, radius: float, source: int = MAIN_SOURCE) -> None:
        """Makes a source a sphere, which surrounds a listener inside it."""
        check(lib.roomwalk_set_source_radius(self._handle, source, radius))

    def set_source_air_absorption(self, amount: float, source: int = MAIN_SOURCE) -> None:
        """Lets air take the treble along the path. 0 is none, and 1 is real air."""
        check(lib.roomwalk_set_source_air_absorption(self._handle, source, amount))

    def set_source_near_field(self, enabled: bool, source: int = MAIN_SOURCE) -> None:
        """On headphones, lets the difference between the ears grow within a metre."""
        check(lib.roomwalk_set_source_near_field(self._handle, source, enabled))

    def set_source_occlusion(self, occlusion: float, source: int = MAIN_SOURCE) -> None:
        """Muffles the direct sound, from 0 to 1."""
        check(lib.roomwalk_set_source_occlusion(self._handle, source, occlusion))

    def set_source_whole_occlusion(self, occlusion: float, source: int = MAIN_SOURCE) -> None:
        """Muffles all of a source, from 0 to 1."""
        check(lib.roomwalk_set_source_whole_occlusion(self._handle, source, occlusion))

    def set_source_occlusion_loss(
        self, loss_db: ArrayLike | None, source: int = MAIN_SOURCE
    ) -> None:
        """What either occlusion takes at 1 from the bass, the middle and the treble."""
        bands = ffi.NULL if loss_db is None else floats(loss_db, 1, "(3,)").tolist()
        if loss_db is not None and len(bands) != 3:
            raise ValueError(f"the loss has {len(bands)} bands; give bass, middle and treble")
        check(lib.roomwalk_set_source_occlusion_loss(self._handle, source, bands))

    def set_source_priority(self, priority: int, source: int = MAIN_SOURCE) -> None:
        """Under a voice limit, a higher priority always wins."""
        check(lib.roomwalk_set_source_priority(self._handle, source, priority))

    def set_source_group(self, group: int, source: int = MAIN_SOURCE) -> None:
        """Sends the direct sound to a group of `process_groups`. Group 0 is the output."""
        check(lib.roomwalk_set_source_group(self._handle, source, group))

    def source_audibility(self, source: int = MAIN_SOURCE) -> Audibility:
        """Whether a source is heard, and if not, why."""
        found = ffi.new("uint32_t *")
        check(lib.roomwalk_get_source_audibility(self._handle, source, found))
        names: tuple[Audibility, ...] = get_args(Audibility)
        return next(name for name in names if constant("source", name, names) == found[0])
