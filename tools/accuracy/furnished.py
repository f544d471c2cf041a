"""Simulated rooms as real ones are: not all boxes, with rough walls, and measured with real
equipment.
"""

from typing import Any

import numpy as np
from tracing import Rectangle, Rig, Space

# A room or a door, as a level file has it.
Entry = dict[str, Any]

SHAPES = ("box", "pitched", "fan", "ell", "octagon", "corridor")
FAR = 100.0


def materials(rng: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Absorption and scattering of each face in each band."""
    absorption = (
        rng.uniform(0.06, 0.35, (count, 1)) * rng.uniform(0.7, 1.4, (count, 4)) * [0.8, 1, 1.2, 1.4]
    )
    return absorption, rng.uniform(0.15, 0.65, (count, 1)) * [0.7, 1, 1.25, 1.4]


def outline(shape: str, rng: np.random.Generator) -> tuple[np.ndarray, float]:
    """The floor plan, anticlockwise, and the height."""
    length, width, height = (
        np.array([6, 4.5, 2.8]) * rng.uniform(1, 2.6) * rng.uniform(0.85, 1.2, 3)
    )
    plan: list[tuple[float, float]] = [(0, 0), (1, 0), (1, 1), (0, 1)]
    if shape == "corridor":
        length, width, height = rng.uniform([14, 2.2, 2.5], [25, 3.2, 3.5])
    elif shape == "fan":
        inset = rng.uniform(0.15, 0.28)
        plan = [(0, inset), (1, -0.1), (1, 1.1), (0, 1 - inset)]
    elif shape == "ell":
        a, b = rng.uniform(0.5, 0.65, 2)
        plan = [(0, 0), (1.2, 0), (1.2, 1.3 * b), (1.2 * a, 1.3 * b), (1.2 * a, 1.3), (0, 1.3)]
    elif shape == "octagon":
        plan = [
            (0.3, 0),
            (0.7, 0),
            (1, 0.35),
            (1, 0.85),
            (0.7, 1.2),
            (0.3, 1.2),
            (0, 0.85),
            (0, 0.35),
        ]
    return np.array(plan) * [length, width], height


class Furnished:
    """One room, with a source and a microphone in sight of each other."""

    def __init__(self, seed: int, shape: str):
        rng = np.random.default_rng(seed)
        self.seed, self.shape = seed, shape
        self.plan, self.height = outline(shape, rng)
        faces: list[Rectangle] = [([-FAR, -FAR, 0], [2 * FAR, 0, 0], [0, 2 * FAR, 0])]
        if shape == "pitched":
            ridge, rise = (
                [-FAR, self.plan[:, 1].max() / 2, self.height],
                rng.uniform(0.2, 0.3) * self.height,
            )
            left, right = (np.array([0, side * ridge[1], -rise]) * 1.1 for side in (1, -1))
            faces += [(ridge, left, [2 * FAR, 0, 0]), (ridge, [2 * FAR, 0, 0], right)]
        else:
            faces += [([-FAR, -FAR, self.height], [0, 2 * FAR, 0], [2 * FAR, 0, 0])]
        for a, b in zip(self.plan, np.roll(self.plan, -1, 0), strict=True):
            faces += [([*a, -1], [0, 0, self.height + 2], [*(b - a), 0])]
        self.space = Space(faces, *materials(rng, len(faces)), convex=shape != "ell")
        self.rig = Rig(rng, rng.uniform(-np.pi, np.pi))
        self.source, self.mic = self.spot(rng), self.spot(rng)
        while not (
            2 < np.linalg.norm(self.mic - self.source) < 7
            and self.space.sees(self.mic, self.source)
        ):
            self.source, self.mic = self.spot(rng), self.spot(rng)

    def spot(self, rng: np.random.Generator) -> np.ndarray:
        """A place at the height of ears, 0.6 m or more from every wall."""
        turns = np.arange(16) * np.pi / 8 + 0.1
        while True:
            place = rng.uniform([*self.plan.min(0), 1.1], [*self.plan.max(0), 1.8])
            distances = self.space.hit(place, np.c_[np.cos(turns), np.sin(turns), 0 * turns])[1]
            if np.isfinite(distances).all() and distances.min() > 0.6:
                return place

    def walk(self, count: int) -> list[tuple[np.ndarray, np.ndarray]]:
        """Listener and source in sight of each other. The source has moved in every third pair."""
        rng = np.random.default_rng(self.seed + 1)
        pairs: list[tuple[np.ndarray, np.ndarray]] = []
        while len(pairs) < count:
            at, source = self.spot(rng), self.spot(rng) if len(pairs) % 3 == 2 else self.source
            if (
                1.5 < np.linalg.norm(at - self.mic) < 8
                and np.linalg.norm(at - source) > 1
                and self.space.sees(at, source)
            ):
                pairs.append((at, source))
        return pairs

    def local(self, place: np.ndarray) -> np.ndarray:
        """A place of the room, in the microphone's frame."""
        return self.rig.turned(place - self.mic)

    def walls(self) -> list[tuple[np.ndarray, float]]:
        """Inward normal (microphone's axes) and distance from the microphone of each face."""
        return list(
            zip(
                self.rig.turned(self.space.normal),
                self.space.normal @ self.mic + self.space.offset,
                strict=True,
            )
        )

    def geometry(self) -> Entry:
        """The room as a level file describes it, in the microphone's frame."""
        plan = self.local(np.c_[self.plan, np.zeros(len(self.plan))])[:, :2]
        roof = self.walls()[1:3] if self.shape == "pitched" else []
        planes = [{"normal": list(normal), "distance": distance} for normal, distance in roof]
        return {
            "plan": plan.tolist(),
            "floor": -self.mic[2],
            "ceiling": self.height - self.mic[2],
            "planes": planes,
        }

    def truth(self, at: np.ndarray, source: np.ndarray) -> np.ndarray:
        return self.rig.ideal(self.space.arrivals(at, source), 3)

    def measurement(self) -> np.ndarray:
        return self.rig.tetrahedral(self.space.arrivals(self.mic, self.source))

    def stereo(self) -> np.ndarray:
        return self.rig.spaced_pair(self.space.arrivals(self.mic, self.source))


def box(low: np.ndarray, high: np.ndarray) -> list[Rectangle]:
    """Six faces: at low and high x, then y, then z."""
    faces = []
    for axis in range(3):
        across, u, v = np.roll(np.diag(high - low), -axis, 0)
        faces += [(low, u, v), (low + across, v, u)]
    return faces


class Suite:
    """Two boxes with an open door between them. Each was measured with the door shut."""

    def __init__(self, seed: int):
        self.rng = rng = np.random.default_rng(seed)
        sizes = np.array([5, 4, 2.7]) * rng.uniform(1, 2.2, (2, 1)) * rng.uniform(0.9, 1.2, (2, 3))
        width, height = rng.uniform([0.9, 2.0], [2.0, 2.3])
        lows = np.c_[
            [-sizes[0, 0], 0], -rng.uniform(width / 2 + 0.3, sizes[:, 1] - width / 2 - 0.3), [0, 0]
        ]
        self.boxes = list(zip(lows, lows + sizes, strict=True))
        self.door = {"position": [0, 0, height / 2], "yaw": 0, "width": width, "height": height}
        self.rig, self.shut, faces, walls = Rig(rng, 0), [], [], []
        for side, (low, high) in enumerate(self.boxes):
            absorption, scattering = materials(rng, 6)
            self.shut.append(Space(box(low, high), absorption, scattering, convex=True))
            pierced = 1 - side
            parts = [
                ((low[1], 0), (-width / 2, high[2])),
                ((width / 2, 0), high[1:]),
                ((-width / 2, height), (width / 2, high[2])),
            ]
            faces += [face for k, face in enumerate(box(low, high)) if k != pierced]
            faces += [
                box(np.array([low[0], *a]), np.array([high[0], *b]))[pierced] for a, b in parts
            ]
            kinds = [k for k in range(6) if k != pierced] + [pierced] * 3
            walls.append((absorption[kinds], scattering[kinds]))
        absorption, scattering = (np.concatenate(part) for part in zip(*walls, strict=True))
        self.space = Space(faces, absorption, scattering, convex=False, rays=5000)

    def spot(self, side: int) -> np.ndarray:
        low, high = self.boxes[side]
        return self.rng.uniform([*low[:2] + 0.7, 1.1], [*high[:2] - 0.7, 1.8])

    def measure(self, side: int) -> tuple[np.ndarray, Entry]:
        """A room's response, and its entry in a level file."""
        (low, high), mic, source = self.boxes[side], self.spot(side), self.spot(side)
        while not 1.8 < np.linalg.norm(mic - source) < 6:
            mic, source = self.spot(side), self.spot(side)
        plan = [[low[0], low[1]], [high[0], low[1]], [high[0], high[1]], [low[0], high[1]]]
        entry = {
            "microphone": {"position": list(mic), "yaw": 0},
            "plan": plan,
            "floor": 0,
            "ceiling": high[2],
        }
        return self.rig.tetrahedral(self.shut[side].arrivals(mic, source)), entry

    def truth(self, at: np.ndarray, source: np.ndarray) -> np.ndarray:
        return self.rig.ideal(self.space.arrivals(at, source), 1)
