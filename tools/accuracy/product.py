"""Runs the command line on a response or a level."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from acoustics import RATE
from furnished import Entry
from scipy.io import wavfile


class Product:
    def __init__(self, executable: str, method: str, scratch: Path):
        self.executable, self.method, self.scratch = executable, method, scratch
        self.room: list[object] = []

    def load(self, h: np.ndarray, *options: object) -> None:
        wavfile.write(self.scratch / "room.wav", RATE, h.astype(np.float32))
        self.room = [
            self.scratch / "room.wav",
            "--format",
            "ambix",
            "--method",
            self.method,
            *options,
        ]

    def load_level(
        self, rooms: list[tuple[np.ndarray, Entry]], doors: tuple[Entry, ...] = ()
    ) -> None:
        """Each room is a response and the rest of its entry in a level file."""
        entries = []
        for number, (h, entry) in enumerate(rooms):
            wavfile.write(self.scratch / f"{number}.wav", RATE, h.astype(np.float32))
            entries.append(
                {
                    "response": f"{number}.wav",
                    "format": "ambix" if h.shape[1] == 4 else "auto",
                    **entry,
                }
            )
        (self.scratch / "level.json").write_text(
            json.dumps({"roomwalk_level": 1, "rooms": entries, "doors": doors})
        )
        self.room = [self.scratch / "level.json"]

    def run(self, verb: str, *options: object) -> str:
        command = [self.executable, verb, *map(str, [*self.room, *options])]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        if done.returncode:
            raise RuntimeError(done.stderr.strip())
        return done.stdout

    def analyze(self) -> Any:
        return json.loads(self.run("analyze", "--json"))

    def response(self, order: int, **places: np.ndarray) -> np.ndarray:
        options = [f"--{name}={x:.4f},{y:.4f},{z:.4f}" for name, (x, y, z) in places.items()]
        self.run("ir", "--order", order, *options, "-o", self.scratch / "ir.wav")
        rate, h = wavfile.read(self.scratch / "ir.wav")
        assert rate == RATE and h.shape[1] == (order + 1) ** 2 and np.isfinite(h).all()
        return np.asarray(h, float)
