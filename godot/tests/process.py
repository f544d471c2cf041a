"""Runs Godot, and judges what it prints."""

import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

TIMEOUT_SECONDS = int(os.environ.get("GODOT_TEST_TIMEOUT", "400"))
COMPLAINT = re.compile(r"(SCRIPT |USER )?(ERROR|WARNING):|.*panicked")


class Run:
    """One process. It is sound if it exits with 0 and complains of just what was expected."""

    def __init__(
        self, name: str, command: list[str | Path], home: Path, expected: tuple[str, ...] = ()
    ):
        folders = {f"XDG_{kind}_HOME": str(home) for kind in ("DATA", "CONFIG", "CACHE")}
        done = subprocess.run(
            ["timeout", str(TIMEOUT_SECONDS), *command],
            env=os.environ | folders,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
        )
        self.name = name
        self.lines = re.sub(r"\x1b\[[0-9;]*m", "", done.stdout).splitlines()
        self.faults = [f"exit code {done.returncode}"] if done.returncode else []
        complaints = [line for line in self.lines if COMPLAINT.match(line)]
        for text in [*expected, *self.marked("expect: ")]:
            if found := next((line for line in complaints if text in line), None):
                complaints.remove(found)
            else:
                self.faults.append(f"no complaint of: {text}")
        self.faults += complaints

    def marked(self, mark: str) -> list[str]:
        return [line.removeprefix(mark) for line in self.lines if line.startswith(mark)]

    def tolerate(self, pattern: str) -> "Run":
        self.faults = [fault for fault in self.faults if not re.search(pattern, fault)]
        return self

    def must_pass(self, script: Path) -> "Run":
        tests = re.findall(r"^func (test_\w+)", script.read_text(), re.MULTILINE)
        self.faults += [
            f"{test} did not pass" for test in tests if test not in self.marked("passed: ")
        ]
        return self


@contextmanager
def virtual_display() -> Iterator[str]:
    """An X server that picks a free number itself, so that several can start at once."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "320x240x24"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        assert server.stdout
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()
