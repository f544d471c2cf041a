"""Checks what the Rust examples played. `.ci/rust` runs them into a folder.

Usage: rust_test.py FOLDER
"""

import array
import math
import sys
from pathlib import Path


def left_leads_db(data: bytes, parts: int) -> list[float]:
    """How much louder the left ear is, in each of some equal parts of float stereo."""
    samples = array.array("f", data[: len(data) // 8 * 8])
    size = len(samples) // 2 // parts * 2

    def energy(start: int) -> float:
        return sum(x * x for x in samples[start : start + size : 14]) + 1e-20

    return [10 * math.log10(energy(at) / energy(at + 1)) for at in range(0, parts * size, size)]


def main(folder: Path) -> None:
    walk = (folder / "walk.wav").read_bytes()
    first, *_, last = left_leads_db(walk[walk.index(b"data") + 8 :], 4)
    assert first > 2 and last < -2, f"the source did not pass from left to right: {first}, {last}"

    leads = left_leads_db((folder / "live.raw").read_bytes(), 16)
    assert max(leads) > 2 and min(leads) < -2, f"the source did not go round: {leads}"

    wide, ajar, shut = (float(line.split()[1]) for line in (folder / "levels").open())
    # A fifth of the opening passes a fifth of the power, and a shut door passes -25 dB.
    assert 4 < wide - ajar < 9 and 18 < wide - shut < 38, (wide, ajar, shut)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
