#!/usr/bin/env python3
"""Tests the add-on in Godot, in a fresh copy of the project.

Usage: run.py GODOT BUILD_FOLDER [PART ...]
VERBOSE=1 prints all output, and GODOT_TEST_TIMEOUT limits each process, in seconds.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import released
from bench import Bench
from process import Run

SUITES = (
    "conversion",
    "mixing",
    "churn",
    "controls",
    "level",
    "places",
    "instances",
    "demo",
    "manual",
)
# The suites mostly wait for the audio thread, which runs in real time.
PARALLEL_RUNS = 4


def report(run: Run) -> bool:
    print(f"== {run.name}: {'FAILED' if run.faults else 'ok'}")
    is_verbose = run.faults or os.environ.get("VERBOSE")
    for line in run.lines if is_verbose else [f"passed: {test}" for test in run.marked("passed: ")]:
        print(f"   {line}")
    for fault in run.faults:
        print(f"!! {fault}")
    sys.stdout.flush()
    return not run.faults


def main() -> int:
    godot, build, *wanted = sys.argv[1:]
    with tempfile.TemporaryDirectory(prefix="roomwalk-godot-") as folder:
        bench = Bench(Path(godot).absolute(), Path(build).absolute(), Path(folder))
        parts: dict[str, Callable[[], list[Run]]] = {
            **{name: partial(bench.suite, name) for name in SUITES},
            **{name: partial(released.survive, bench, name) for name in released.MISHAPS},
            "released": partial(released.play, bench),
            "editor": bench.editor,
            "export": bench.exported,
            "5.1": lambda: bench.surround("5.1", 2),
            "7.1": lambda: bench.surround("7.1", 3),
        }
        if not report(bench.first_import()):
            return 1
        with ThreadPoolExecutor(PARALLEL_RUNS) as pool:
            finished = pool.map(lambda name: parts[name](), wanted or parts)
            done = [run for runs in finished for run in runs]
    # What failed comes last, where it is seen.
    failed = sum(not report(run) for run in sorted(done, key=lambda run: bool(run.faults)))
    print(f"{sum(len(run.marked('passed: ')) for run in done)} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
