"""Ambisonic helpers and simulated shoebox rooms with exactly known geometry.

Everything is AmbiX (ACN, SN3D): x front, y left, z up, metres. Arrays are (frames, channels).
"""

from dataclasses import dataclass
from math import factorial

import numpy as np
from scipy import signal, special

C = 343.0
RATE = 48_000
SPECULAR_S = 0.16  # image sources up to here, a diffuse tail afterwards


def harmonics(order: int, directions: np.ndarray) -> np.ndarray:
    """Real SN3D spherical harmonics, one row per unit vector."""
    x, y, z = np.atleast_2d(directions).T
    azimuth, columns = np.arctan2(y, x), []
    for n in range(order + 1):
        for m in range(-n, n + 1):
            k = abs(m)
            norm = (-1) ** k * np.sqrt((2 - (k == 0)) * factorial(n - k) / factorial(n + k))
            around = np.sin(k * azimuth) if m < 0 else np.cos(k * azimuth)
            columns.append(norm * special.lpmv(k, n, np.clip(z, -1, 1)) * around)
    return np.stack(columns, 1)


def degrees_of(order: int) -> np.ndarray:
    return np.repeat(np.arange(order + 1), 2 * np.arange(order + 1) + 1)


def unit(v: np.ndarray) -> np.ndarray:
    return v / np.maximum(np.linalg.norm(v, axis=-1, keepdims=True), 1e-30)


def angle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.degrees(np.arccos(np.clip((unit(a) * unit(b)).sum(-1), -1, 1)))


def sphere(count: int) -> np.ndarray:
    i = np.arange(count) + 0.5
    z, azimuth = 1 - 2 * i / count, np.pi * (1 + 5**0.5) * i
    r = np.sqrt(1 - z * z)
    return np.stack([r * np.cos(azimuth), r * np.sin(azimuth), z], 1)


@dataclass
class Shoebox:
    """A box from (0, 0, 0) to `size`. The microphone is turned by `yaw` against its walls."""

    size: np.ndarray
    reflection: np.ndarray  # (3, 2): pressure factor of each wall
    source: np.ndarray
    mic: np.ndarray
    yaw: float
    seed: int

    @classmethod
    def random(cls, seed: int) -> "Shoebox":
        rng = np.random.default_rng(seed)
        size = np.array([5, 4, 2.6]) * rng.uniform(1, 3.2) * rng.uniform(0.85, 1.2, 3)
        room = cls(
            size, rng.uniform(0.72, 0.93, (3, 2)), size, size, rng.uniform(-np.pi, np.pi), seed
        )
        room.source = room.spot(rng)
        room.mic = room.spot(rng)
        while not 1.8 < np.linalg.norm(room.mic - room.source) < 7:
            room.mic = room.spot(rng)
        return room

    def spot(self, rng: np.random.Generator) -> np.ndarray:
        return rng.uniform([0.7, 0.7, 1.1], [self.size[0] - 0.7, self.size[1] - 0.7, 1.8])

    def walk(self, count: int) -> list[np.ndarray]:
        """Places 1 to 4 m from the microphone and at least 1 m from the source."""
        rng = np.random.default_rng(self.seed + 1)
        places: list[np.ndarray] = []
        while len(places) < count:
            p = self.spot(rng)
            if 1 < np.linalg.norm(p - self.mic) < 4 and np.linalg.norm(p - self.source) > 1:
                places.append(p)
        return places

    def turned(self, v: np.ndarray) -> np.ndarray:
        """A vector of the room, in the microphone's axes."""
        c, s = np.cos(self.yaw), np.sin(self.yaw)
        return v @ np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])

    def walls(self) -> list[tuple[np.ndarray, float]]:
        """Inward normal (microphone's axes) and distance from the microphone of each wall."""
        axes = np.eye(3)
        near = [(self.turned(axes[k]), self.mic[k]) for k in range(3)]
        return near + [(self.turned(-axes[k]), self.size[k] - self.mic[k]) for k in range(3)]

    def images(self, source: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Position, pressure factor and bounce count of each image source."""
        per_axis = []
        for k in range(3):
            reach = int(C * SPECULAR_S / self.size[k]) + 2
            i = np.arange(-reach, reach + 1)
            place = i * self.size[k] + np.where(i % 2, self.size[k] - source[k], source[k])
            high = np.where(i > 0, (i + 1) // 2, -i // 2)
            factor = self.reflection[k, 1] ** high * self.reflection[k, 0] ** (abs(i) - high)
            per_axis.append((place, factor, abs(i)))
        place, factor, bounces = (
            np.stack(np.meshgrid(*(axis[j] for axis in per_axis)), -1).reshape(-1, 3)
            for j in range(3)
        )
        return place, factor.prod(1), bounces.sum(1)

    def response(self, at: np.ndarray, order: int, source: np.ndarray | None = None) -> np.ndarray:
        """What a microphone at `at` would measure, time of flight and a noise floor included."""
        rng = np.random.default_rng([self.seed, *np.round(at * 1000).astype(int)])
        place, factor, bounces = self.images(self.source if source is None else source)
        distance = np.linalg.norm(place - at, axis=1)
        near = distance < C * SPECULAR_S
        delay, bounces = distance[near] / C * RATE, np.minimum(bounces[near], 6)
        gains = (
            harmonics(order, unit(self.turned(place[near] - at))) * (factor / distance)[near, None]
        )
        areas = self.size.prod() / self.size
        t60 = 0.161 * self.size.prod() / (areas[:, None] * -np.log(self.reflection**2)).sum()
        out = np.zeros((int((SPECULAR_S + 1.3 * t60) * RATE), gains.shape[1]))
        for count in range(bounces.max(), -1, -1):  # every bounce dulls the sound a little
            out = signal.lfilter([0.85], [1, -0.15], out, axis=0)
            these = bounces == count
            for tap in range(-15, 17):
                index = delay[these].astype(int) + tap
                offset = index - delay[these]
                weight = np.sinc(offset) * np.cos(np.pi * offset / 32) ** 2
                np.add.at(out, index, gains[these] * weight[:, None])
        edge = int(SPECULAR_S * RATE)
        diffuse = rng.standard_normal(out.shape) / np.sqrt(2 * degrees_of(order) + 1)
        level = np.sqrt(np.mean(out[edge - 1440 : edge, 0] ** 2)) * 10 ** (-3 * 0.015 / t60)
        decay = 10 ** (-3 * np.arange(len(out) - edge) / RATE / t60)
        out[edge:] += level * decay[:, None] * diffuse[edge:]
        loudspeaker = signal.butter(2, [70, 15_000], "bandpass", fs=RATE, output="sos")
        return signal.sosfilt(loudspeaker, out, axis=0) + 1e-5 * rng.standard_normal(out.shape)
