"""Opens the project of `released/`: as it was saved, and after the mishaps that projects have."""

import re
import shutil
from pathlib import Path

from bench import SOFA_FILES, SOURCE, Bench, enable_editor_suite
from process import Run

FIXTURE = SOURCE / "tests/released"
FILES = (
    SOURCE / "demo/audio/hall.wav",
    SOURCE / "demo/audio/chamber.wav",
    SOFA_FILES / "head.sofa",
)
# Each is a fresh checkout. In all but the second, Godot knows the add-on from the start.
MISHAPS = ("checkout", "first-checkout", "moved", "missing", "damaged")
# Godot says of such files that it cannot load them, and so do we.
LOAD_ERRORS = r"(ERROR|WARNING).*(hall\.wav|chamber\.wav|head\.sofa|layout\.tres|Cannot get class)"


def unpack(bench: Bench, name: str) -> Path:
    project = bench.copy(name)
    for file in (*FIXTURE.glob("[!.]*"), *FILES):
        shutil.copy(file, project)
    with (project / "project.godot").open("a") as settings:
        settings.write('[audio]\nbuses/default_bus_layout="res://default_bus_layout.tres"\n')
    return project


def play(bench: Bench) -> list[Run]:
    project = unpack(bench, "released")
    imported = bench.run("released import", project, "--import").tolerate(LOAD_ERRORS)
    played = bench.run("released", project, "--", "released", bench.folder)
    return [imported, played.must_pass(SOURCE / "tests/test_released.gd")]


def survive(bench: Bench, mishap: str) -> list[Run]:
    project = unpack(bench, mishap)
    shutil.rmtree(project / ".godot")
    if mishap != "first-checkout":
        shutil.copytree(SOURCE / ".godot", project / ".godot", ignore=only_the_extension_list)
    folder = "sounds/" if mishap == "moved" else ""
    if mishap in ("missing", "damaged"):
        (project / "whole").mkdir()
        (project / "whole/.gdignore").touch()
    for file in (project / source.name for source in FILES):
        settings = file.with_name(f"{file.name}.import")
        if mishap == "moved":
            (project / folder).mkdir(exist_ok=True)
            for each in (file, settings):
                each.rename(project / folder / each.name)
        elif mishap == "missing":
            for each in (file, settings):
                each.rename(project / "whole" / each.name)
        elif mishap == "damaged":
            shutil.copy(file, project / "whole")
            file.write_bytes(file.read_bytes()[:30])
    enable_editor_suite(project, "survival")
    run = bench.run(mishap, project, "--editor").tolerate(LOAD_ERRORS)
    for name in ("default_bus_layout.tres", "game.tscn"):
        before = contents((FIXTURE / name).read_text().replace("res://", f"res://{folder}"))
        run.faults += [
            f"{name} lost: {line}" for line in before - contents((project / name).read_text())
        ]
    return [run.must_pass(SOURCE / "tests/test_survival.gd")]


def only_the_extension_list(_folder: str, names: list[str]) -> list[str]:
    return [name for name in names if name != "extension_list.cfg"]


def contents(text: str) -> set[str]:
    """The lines of a saved resource, with each reference as the path that it stands for."""
    for path, number in re.findall(r'path="(.*?)" id="(.*?)"', text):
        text = text.replace(f'ExtResource("{number}")', path)
    text = re.sub(r' (uid|id|unique_id)=("[^"]*"|\d+)|SubResource\(.*\)', "", text)
    return set(text.splitlines())
