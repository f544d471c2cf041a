"""Sound in a space of flat, rough faces, and what a real loudspeaker and microphone make of it.

Mirror reflections of up to three bounces come from image sources. Everything else is traced with
rays, and each hit radiates by Lambert's law, so that responses at two places belong to one sound
field. There is no diffraction.
"""

from typing import NamedTuple

import numpy as np
from acoustics import RATE, C, harmonics, sphere, unit
from numpy.typing import ArrayLike
from scipy import fft, signal

BANDS_HZ = np.array([250, 1000, 4000, 12_000])
AIR_PER_METRE = np.array([0.0003, 0.001, 0.007, 0.045])  # of energy
MIRROR_BOUNCES, SECONDS, OVERSAMPLING = 3, 1.0, 3
CAPSULES = unit(np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], float))
CAPSULE_RADIUS = 0.0147
TO_AMBIX = np.c_[np.full(4, 0.5), 1.5 * CAPSULES[:, [1, 2, 0]]]


Rectangle = tuple[ArrayLike, ArrayLike, ArrayLike]


class Arrivals(NamedTuple):
    way: np.ndarray  # towards where each comes from
    path: np.ndarray
    pressure: np.ndarray  # in each band


class Space:
    """Rectangles (corner, u, v) that face along u × v. They may reach on to where no sound gets."""

    def __init__(
        self,
        rectangles: list[Rectangle],
        absorption: np.ndarray,
        scattering: np.ndarray,
        convex: bool,
        rays: int = 700,
    ):
        self.corner, self.u, self.v = (
            np.array(part, float) for part in zip(*rectangles, strict=True)
        )
        self.normal = unit(np.cross(self.u, self.v))
        self.offset = -(self.normal * self.corner).sum(1)
        self.absorption, self.scattering, self.convex, self.rays = (
            absorption,
            scattering,
            convex,
            rays,
        )
        self.draw = 0  # another number draws other rays through the same space
        self.traced: dict[tuple[float, ...], list[np.ndarray]] = {}

    def hit(self, start: np.ndarray, way: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The first face that each ray meets from the front, and how far off in units of `way`."""
        start, toward = np.broadcast_to(start, way.shape), way @ self.normal.T
        t = -(start @ self.normal.T + self.offset) / np.minimum(toward, -1e-12)
        inside = (toward < -1e-12) & (t > 1e-7)
        for edge in (self.u, self.v):
            along = (start @ edge.T + t * (way @ edge.T) - (self.corner * edge).sum(1)) / (
                edge * edge
            ).sum(1)
            inside &= (along >= 0) & (along <= 1)
        t = np.where(inside, t, np.inf)
        return t.argmin(1), t.min(1)

    def sees(self, a: np.ndarray, b: np.ndarray) -> bool:
        return bool(self.hit(a, (b - a)[None])[1][0] >= 1)

    def mirrored(self, at: np.ndarray, source: np.ndarray) -> Arrivals:
        """The direct sound and the mirror reflections."""
        kept = np.sqrt((1 - self.absorption) * (1 - self.scattering))
        chains, images, found = np.zeros((1, 0), int), source[None, None], []
        for _ in range(MIRROR_BOUNCES + 1):
            start, valid = np.tile(at, (len(chains), 1)), np.ones(len(chains), bool)
            for step in range(chains.shape[1], 0, -1):
                way = images[:, step] - start
                face, t = self.hit(start, way)
                valid &= (face == chains[:, step - 1]) & (t < 1)
                start = start + np.minimum(t, 1)[:, None] * way
            valid &= self.hit(start, source - start)[1] >= 1
            found.append((images[valid, -1] - at, kept[chains[valid]].prod(1)))
            height = images[:, -1] @ self.normal.T + self.offset
            which, face = np.nonzero(height > 1e-9)
            image = images[which, -1] - 2 * height[which, face, None] * self.normal[face]
            chains, images = (
                np.c_[chains[which], face],
                np.concatenate([images[which], image[:, None]], 1),
            )
        way, gain = (np.concatenate(part) for part in zip(*found, strict=True))
        path = np.linalg.norm(way, axis=1)
        return Arrivals(unit(way), path, gain / path[:, None])

    def trace(self, source: np.ndarray) -> list[np.ndarray]:
        """Place, normal, path so far and signed pressure in each band of all that the faces
        scatter.
        """
        rng, rays = (
            np.random.default_rng([self.draw, *np.round(source * 1000).astype(int) % 2**31]),
            self.rays,
        )
        place, way = (
            np.tile(source, (rays, 1)),
            sphere(rays) @ np.linalg.qr(rng.standard_normal((3, 3)))[0],
        )
        energy, path = np.full((rays, 4), 4 * np.pi / rays), np.zeros(rays)
        pure = np.ones((rays, 1), bool)
        hits: list[tuple[np.ndarray, ...]] = []
        while path.min() < C * SECONDS:
            face, t = self.hit(place, way)
            lost = ~np.isfinite(t)
            place, path = place + np.where(lost, 0, t)[:, None] * way, path + np.where(lost, 1e4, t)
            normal, rough, energy = (
                self.normal[face],
                self.scattering[face],
                energy * (1 - self.absorption[face]),
            )
            pure &= len(hits) < MIRROR_BOUNCES
            hits.append(
                (
                    place,
                    normal,
                    path,
                    rng.choice([-1, 1], (rays, 1)) * np.sqrt(energy * np.where(pure, rough, 1)),
                )
            )
            chance = rough.mean(1, keepdims=True)
            scatters = rng.random((rays, 1)) < chance
            energy = energy * np.where(
                pure, np.where(scatters, rough / chance, (1 - rough) / (1 - chance)), 1
            )
            mirror = way - 2 * (way * normal).sum(1, keepdims=True) * normal
            way = np.where(scatters, unit(normal + unit(rng.standard_normal((rays, 3)))), mirror)
            pure &= ~scatters
        parts = [np.concatenate(part) for part in zip(*hits, strict=True)]
        return [part[parts[2] < C * SECONDS] for part in parts]

    def scattered(self, at: np.ndarray, source: np.ndarray) -> Arrivals:
        key = (self.draw, *source)
        if key not in self.traced:
            self.traced[key] = self.trace(source)
        place, normal, path, pressure = self.traced[key]
        distance = np.linalg.norm(place - at, axis=1)
        way = (place - at) / distance[:, None]
        cosine = np.maximum(-(way * normal).sum(1), 0)
        if not self.convex:
            cosine *= self.hit(at, place - at)[1] > 1 - 1e-6
        return Arrivals(
            way, path + distance, pressure * (np.sqrt(cosine / np.pi) / distance)[:, None]
        )

    def arrivals(self, at: np.ndarray, source: np.ndarray) -> Arrivals:
        return Arrivals(
            *(
                np.concatenate(part)
                for part in zip(self.mirrored(at, source), self.scattered(at, source), strict=True)
            )
        )


class Rig:
    """A loudspeaker with a colour of its own, and level microphones turned by `yaw`."""

    def __init__(self, rng: np.random.Generator, yaw: float):
        self.yaw, self.noise_seed = yaw, rng.integers(2**31)
        bells = [
            bell(hz, rng.uniform(-4, 4))
            for hz in np.geomspace(200, 9000, 7) * rng.uniform(0.8, 1.2, 7)
        ]
        band = signal.butter(2, [70, 15_000], "bandpass", fs=RATE, output="sos")
        self.loudspeaker = np.vstack([band, crossover(rng.uniform(1500, 3000)), *bells])
        self.capsule_gains = 10 ** (rng.normal(0, 0.15, 4) / 20)

    def turned(self, v: np.ndarray) -> np.ndarray:
        """A vector of the space, in the microphone's axes."""
        c, s = np.cos(self.yaw), np.sin(self.yaw)
        return v @ np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])

    def ideal(self, arrivals: Arrivals, order: int) -> np.ndarray:
        weights = harmonics(order, self.turned(arrivals.way))
        return self.render(arrivals, weights, np.zeros_like(weights))

    def tetrahedral(self, arrivals: Arrivals) -> np.ndarray:
        """First order from spaced capsules that differ a little."""
        facing = self.turned(arrivals.way) @ CAPSULES.T
        capsules = self.render(
            arrivals, (1 + facing) / 2 * self.capsule_gains, CAPSULE_RADIUS * facing
        )
        size = fft.next_fast_len(len(capsules) + 4096)
        spectra = fft.rfft(capsules @ TO_AMBIX, size, axis=0) * equaliser(
            fft.rfftfreq(size, 1 / RATE)
        )
        return self.with_noise(fft.irfft(spectra, size, axis=0)[: len(capsules)])

    def spaced_pair(self, arrivals: Arrivals) -> np.ndarray:
        """Stereo from two omnidirectional microphones 30 cm apart."""
        nearer = self.turned(arrivals.way)[:, 1:2] * [0.15, -0.15]
        return self.with_noise(self.render(arrivals, np.ones_like(nearer), nearer))

    def with_noise(self, h: np.ndarray) -> np.ndarray:
        return h + 2e-6 * np.random.default_rng(self.noise_seed).standard_normal(h.shape)

    def render(self, arrivals: Arrivals, weights: np.ndarray, nearer: np.ndarray) -> np.ndarray:
        """One channel for each column of `weights`, whose paths are shorter by that column of
        `nearer`.
        """
        frames = int(SECONDS * RATE)
        size = fft.next_fast_len(frames + 4096)
        hz = np.maximum(fft.rfftfreq(size, 1 / RATE), 1)
        shares = np.array([np.interp(np.log(hz), np.log(BANDS_HZ), row) for row in np.eye(4)])
        shares *= np.clip((22_000 - hz) / 4000, 0, 1)
        pressure, channels = (
            arrivals.pressure * np.exp(-AIR_PER_METRE * arrivals.path[:, None] / 2),
            [],
        )
        for weight, saved in zip(weights.T, nearer.T, strict=True):
            delay = np.minimum((arrivals.path - saved) / C * RATE, frames + 2000) * OVERSAMPLING
            index, part = np.r_[delay.astype(int), delay.astype(int) + 1], delay % 1
            trains = [
                np.bincount(index, np.r_[g * (1 - part), g * part], size * OVERSAMPLING)
                for g in pressure.T * weight
            ]
            spectra = fft.rfft(np.array(trains, np.float32))[:, : len(hz)]
            channels.append(fft.irfft((spectra * shares).sum(0), size)[:frames])
        return signal.sosfilt(self.loudspeaker, np.stack(channels, 1), axis=0)


def equaliser(hz: np.ndarray) -> np.ndarray:
    """What a maker's converter does: it flattens each channel in a diffuse field. Directions still
    blur in the treble.
    """
    coarse, ways = np.linspace(0, RATE / 2, 97), sphere(200)
    facing, ideal = ways @ CAPSULES.T, harmonics(1, ways)
    heard = (
        (1 + facing) / 2 * np.exp(2j * np.pi * coarse[:, None, None] * CAPSULE_RADIUS * facing / C)
    ) @ TO_AMBIX
    gain = np.sqrt((ideal**2).mean(0) / (abs(heard) ** 2).mean(1))
    phase = np.unwrap(np.angle((heard * ideal).mean(1)), axis=0)
    return np.stack(
        [
            np.interp(hz, coarse, g) * np.exp(-1j * np.interp(hz, coarse, p))
            for g, p in zip(gain.T, phase.T, strict=True)
        ],
        1,
    )


def bell(hz: float, db: float, q: float = 2) -> np.ndarray:
    a, w = 10 ** (db / 40), 2 * np.pi * hz / RATE
    k = np.sin(w) / (2 * q)
    return np.array(
        [1 + k * a, -2 * np.cos(w), 1 - k * a, 1 + k / a, -2 * np.cos(w), 1 - k / a]
    ) / (1 + k / a)


def crossover(hz: float) -> np.ndarray:
    """An all-pass section, as a two-way loudspeaker has."""
    w = 2 * np.pi * hz / RATE
    k = np.sin(w) / 2**0.5
    return np.array([1 - k, -2 * np.cos(w), 1 + k, 1 + k, -2 * np.cos(w), 1 - k]) / (1 + k)
