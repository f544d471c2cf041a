"""Compares what `program.rs` printed with the released crate and with today's.

Usage: compare.py RELEASED TODAY
"""

import sys
from pathlib import Path


def agree(released: str, today: str) -> bool:
    if " ~ " not in released:
        return released == today
    (start, before), (start_today, now) = released.rsplit(" ", 1), today.rsplit(" ", 1)
    return start == start_today and abs(float(now) - float(before)) <= float(start.split()[-1])


def main(released: Path, today: Path) -> None:
    pairs = list(
        zip(released.read_text().splitlines(), today.read_text().splitlines(), strict=True)
    )
    changes = [f"released: {a}\ntoday:    {b}" for a, b in pairs if not agree(a, b)]
    if changes or not pairs:
        sys.exit("\n".join(["the released Rust API behaves differently:", *changes]))
    print(f"{len(pairs)} results are as released")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
