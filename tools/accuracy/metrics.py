"""How close a predicted Ambisonic response is to the one measured at the same place."""

import numpy as np
from acoustics import angle, degrees_of, harmonics, sphere
from scipy import ndimage, signal

GRID = sphere(200)


def band(h: np.ndarray, rate: int, low: float = 200, high: float = 5000) -> np.ndarray:
    sos = signal.butter(2, [low, high], "bandpass", fs=rate, output="sos")
    return signal.sosfiltfilt(sos, np.pad(h, ((rate // 100, rate // 10), (0, 0))), axis=0)


def onset(h: np.ndarray, rate: int) -> int:
    """The direct sound's peak: the largest value within 1 ms of the first strong one."""
    w = np.abs(h[:, 0])
    first = int(np.argmax(w > 0.3 * w.max()))
    return first + int(np.argmax(w[first : first + rate // 1000]))


def direct(h: np.ndarray, rate: int) -> tuple[np.ndarray, float]:
    """Direction and level (dB) of the direct sound."""
    t = onset(h, rate)
    part = h[t - rate // 2000 : t + rate // 2000]
    return part[:, 0] @ part[:, [3, 1, 2]], 10 * np.log10((part[:, 0] ** 2).sum())


def clarity(h: np.ndarray, rate: int) -> float:
    """C50 in dB."""
    energy, split = h[:, 0] ** 2, onset(h, rate) + rate // 20
    return 10 * np.log10(energy[:split].sum() / energy[split:].sum())


def early_map(h: np.ndarray, rate: int, order: int) -> np.ndarray:
    """Energy over time and direction, 1.5 to 50 ms after the direct sound, in 1 ms windows."""
    n, t = degrees_of(order), onset(h, rate)
    beams = (
        h[t + rate * 3 // 2000 : t + rate // 20, : len(n)]
        @ (harmonics(order, GRID) * (2 * n + 1)).T
    )
    return ndimage.convolve1d(beams**2, signal.windows.hann(rate // 1000), axis=0)[::8]


def compare(predicted: np.ndarray, measured: np.ndarray, rate: int) -> dict[str, float]:
    """`early` is the share of early energy at the right time, direction and level: 1 is perfect."""
    order = round(min(predicted.shape[1], measured.shape[1], 16) ** 0.5) - 1
    p, m = band(predicted, rate), band(measured, rate)
    (p_way, p_level), (m_way, m_level) = direct(p, rate), direct(m, rate)
    p_map, m_map = early_map(p, rate, order), early_map(m, rate, order)
    return {
        "direct_deg": float(angle(p_way, m_way)),
        "direct_db": abs(p_level - m_level),
        "c50_db": abs(clarity(p, rate) - clarity(m, rate)),
        "early": float(2 * np.minimum(p_map, m_map).sum() / (p_map.sum() + m_map.sum())),
    }


def envelope(h: np.ndarray, rate: int, order: int) -> np.ndarray:
    """Energy over direction in six overlapping spans from 1.5 to 100 ms, each twice as long as the
    last.
    """
    n, t = degrees_of(order), onset(h, rate)
    beams = (h[t : t + rate // 10, : len(n)] @ (harmonics(order, GRID) * (2 * n + 1)).T) ** 2
    ms = np.maximum(np.arange(len(beams)) * 1000 / rate, 1)
    return (
        np.array([np.interp(np.log2(ms / 3), np.arange(6), row) * (ms >= 1.5) for row in np.eye(6)])
        @ beams
    )


def compare_rough(predicted: np.ndarray, measured: np.ndarray, rate: int) -> dict[str, float]:
    """For rooms with scattered sound, whose fine structure nobody can predict.

    `shape` is `early` on a coarse time scale, and `reverb_db` the error in the level of all but the
    direct sound.
    """
    order = round(min(predicted.shape[1], measured.shape[1], 16) ** 0.5) - 1
    p, m = band(predicted, rate), band(measured, rate)
    p_map, m_map = envelope(p, rate, order), envelope(m, rate, order)
    p_reverb, m_reverb = ((h[onset(h, rate) + rate * 3 // 2000 :, 0] ** 2).sum() for h in (p, m))
    return compare(predicted, measured, rate) | {
        "shape": float(2 * np.minimum(p_map, m_map).sum() / (p_map.sum() + m_map.sum())),
        "reverb_db": abs(10 * np.log10(p_reverb / m_reverb)),
    }


def compare_whole(predicted: np.ndarray, measured: np.ndarray, rate: int) -> dict[str, float]:
    """For sound from another room, which may have no direct part: its level, whence it comes, and
    how it decays.
    """

    def describe(h: np.ndarray) -> tuple[float, np.ndarray, int]:
        h = band(h, rate)
        remaining = np.cumsum(h[::-1, 0] ** 2)[::-1]
        fall = np.argmax(remaining < remaining[0] / 300) - np.argmax(remaining < remaining[0] / 3)
        return 10 * np.log10(remaining[0] + 1e-30), h[:, 0] @ h[:, 1:4], int(fall)

    (p_level, p_way, p_fall), (m_level, m_way, m_fall) = describe(predicted), describe(measured)
    return {
        "level_db": abs(p_level - m_level),
        "way_deg": float(angle(p_way, m_way)),
        "decay_error": abs(p_fall / m_fall - 1),
    }
