"""A copy of the project with the library in it, and the ways to run it."""

import platform
import random
import shutil
import struct
import subprocess
import wave
from pathlib import Path

from process import Run, virtual_display

SOURCE = Path(__file__).resolve().parent.parent
SOFA_FILES = SOURCE.parent / "tests/files/data"
MIX_RATE = 48_000
ARCHITECTURE = {"x86_64": "x86_64", "aarch64": "arm64"}[platform.machine()]

TEST_SETTINGS = f"""
[application]
run/main_scene="res://tests/main.tscn"
run/max_fps=100
[audio]
driver/mix_rate={MIX_RATE}
[editor]
movie_writer/mix_rate={MIX_RATE}
[display]
window/size/viewport_width=64
window/size/viewport_height=64
"""

EXPORT_PRESET = """
[preset.0]
name="Linux"
platform="Linux"
runnable=true
export_filter="all_resources"
include_filter=""
exclude_filter=""
[preset.0.options]
custom_template/release="{template}"
binary_format/architecture="{architecture}"
"""


class Bench:
    def __init__(self, godot: Path, build: Path, folder: Path):
        self.godot, self.folder = godot, folder
        self.project = folder / "project"
        shutil.copytree(SOURCE, self.project, ignore=shutil.ignore_patterns(".godot", "bin"))
        (self.project / ".godot").mkdir()
        shutil.copy(SOURCE / ".godot/extension_list.cfg", self.project / ".godot")
        libraries = self.project / f"addons/roomwalk/bin/linux-{ARCHITECTURE}"
        libraries.mkdir(parents=True)
        shutil.copy(build / "libroomwalk_godot.so", libraries)
        with (self.project / "project.godot").open("a") as settings:
            settings.write(TEST_SETTINGS)
        shutil.copy(SOFA_FILES / "head.sofa", self.project / "tests")
        shutil.copy(SOURCE.parent / "docs/godot.md", self.project / "tests/manual.md")
        inputs = SOURCE / "demo/audio/chamber.wav", SOFA_FILES / "head.sofa"
        subprocess.run([build / "examples/reference", *inputs, str(MIX_RATE), folder], check=True)

    def run(
        self, name: str, project: Path, *arguments: str | Path, expected: tuple[str, ...] = ()
    ) -> Run:
        command = [self.godot, "--headless", "--path", project, *arguments]
        return Run(name, command, self.folder / "home" / name, expected)

    def copy(self, name: str) -> Path:
        return Path(shutil.copytree(self.project, self.folder / name))

    def first_import(self) -> Run:
        return self.run("import", self.project, "--import")

    def suite(self, name: str) -> list[Run]:
        run = self.run(name, self.project, "--", name, self.folder)
        return [run.must_pass(SOURCE / f"tests/test_{name}.gd")]

    def surround(self, name: str, speaker_mode: int) -> list[Run]:
        """Writing a movie is the one way to give Godot a surround device without hardware.

        It runs at the default 60 frames a second: fewer overrun a buffer in Godot's dummy driver.
        """
        project = self.copy(name)
        (project / "override.cfg").write_text(
            f"[editor]\nmovie_writer/speaker_mode={speaker_mode}\n"
        )
        options = ["--rendering-driver", "opengl3_es", "--write-movie", "movie.avi"]
        with virtual_display() as display:
            run = Run(
                name,
                [
                    "env",
                    f"DISPLAY={display}",
                    self.godot,
                    "--path",
                    project,
                    *options,
                    "--",
                    "instances",
                    self.folder,
                ],
                self.folder / "home" / name,
            )
        if run.marked("pairs: ") != [str(speaker_mode + 1)]:
            run.faults.append("the device was not surround")
        return [run.must_pass(SOURCE / "tests/test_instances.gd")]

    def exported(self) -> list[Run]:
        project, game = self.copy("export"), self.folder / "game/demo.bin"
        template = self.godot.resolve().with_name("godot-template-release")
        preset = EXPORT_PRESET.format(template=template, architecture=ARCHITECTURE)
        (project / "export_presets.cfg").write_text(preset)
        game.parent.mkdir()
        export = self.run("export", project, "--export-release", "Linux", game)
        shutil.rmtree(project)
        play = Run(
            "exported game",
            [game, "--headless", "--", "demo", self.folder],
            self.folder / "home/game",
        )
        return [export, play.must_pass(SOURCE / "tests/test_demo.gd")]

    def editor(self) -> list[Run]:
        """Drops good and bad files into the project, and has a plugin look at the editor."""
        project = self.copy("editor")
        # As in a fresh checkout of a game, Godot has yet to discover the add-on.
        shutil.rmtree(project / ".godot")
        unknown = (
            "Cannot get class",
            "buses.tres:",
            "Failed loading resource: res://demo/buses.tres",
        )
        dropped = project / "dropped"
        dropped.mkdir()
        room = (SOURCE / "demo/audio/chamber.wav").read_bytes()
        (dropped / "room.wav").write_bytes(room)
        (dropped / "fuma.wav").write_bytes(room)
        (dropped / "fuma.wav.import").write_text(
            '[remap]\nimporter="roomwalk.response"\n[params]\nformat=2\nsource_distance=4.0\n'
        )
        shutil.copy(SOURCE / "demo/audio/clap.wav", dropped / "sound.wav")
        shutil.copy(SOFA_FILES / "room.sofa", dropped)
        (dropped / "refused.wav").write_bytes(room)
        (dropped / "refused.wav.import").write_text(
            '[remap]\nimporter="wav"\ntype="AudioStreamWAV"\nuid="uid://b2refused"\nvalid=false\n'
        )
        (dropped / "empty.amb").write_bytes(b"")
        (dropped / "text.sofa").write_text("This is no SOFA file.")
        (dropped / "cut.amb").write_bytes(room[:30])
        with wave.open(str(dropped / "silent.wav"), "wb") as silent:
            silent.setparams((4, 2, MIX_RATE, 0, "NONE", ""))
            silent.writeframes(bytes(8 * MIX_RATE))
        bad = ("empty.amb", "text.sofa", "cut.amb", "silent.wav")
        expected = tuple(
            text
            for name in bad
            for text in (f"{name} cannot be imported", f"Error importing 'res://dropped/{name}")
        )
        write_stereo_response(dropped / "stereo.wav")
        enable_editor_suite(project, "editor")
        run = self.run(
            "editor",
            project,
            "--editor",
            expected=(*unknown, *expected, "fuma.wav: ", "stereo.wav: ", "room.sofa: "),
        )
        return [run.must_pass(SOURCE / "tests/test_editor.gd")]


def enable_editor_suite(project: Path, name: str) -> None:
    plugin = project / "tests/plugin.cfg"
    plugin.write_text(plugin.read_text().replace("test_editor", f"test_{name}"))
    with (project / "project.godot").open("a") as settings:
        settings.write('[editor_plugins]\nenabled=PackedStringArray("res://tests/plugin.cfg")\n')


def write_stereo_response(path: Path) -> None:
    noise = random.Random(1)
    tail = [round(noise.gauss(0, 2000) * 0.9998 ** (index // 2)) for index in range(MIX_RATE)]
    with wave.open(str(path), "wb") as response:
        response.setparams((2, 2, MIX_RATE, 0, "NONE", ""))
        response.writeframes(struct.pack(f"<{len(tail)}h", *tail))
