"""Runs or compiles the code in the manual, and follows its links.

Rust blocks are doc tests. The tests of Godot, Unity and the web run the blocks of their languages.

Usage: check_manual.py C_PACKAGE CLI_PACKAGE     The Python that runs it needs the roomwalk package.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
BLOCK = re.compile(
    r"(?:Save this as `([^`]+)`:\n\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL
)
# What the fragments take for granted.
C_CONTEXT = """#include <math.h>
#include <stdio.h>
#include <roomwalk.h>
extern RoomwalkEngine *engine;
extern RoomwalkSourceId step, speech, car, river, gun, rifle;
extern RoomwalkPose pose;
extern RoomwalkInput inputs[];
extern float foot[], mouth[], gaze[], nearest_point[], distance;
extern float mono[], stereo[], rooms_and_the_rest[], weapons[];
extern uint32_t FOLEY, frames, channels, input_count;
"""
CPP_CONTEXT = """#include <cstdio>
#include <roomwalk.hpp>
extern roomwalk::Engine engine;
extern float mono[], stereo[];
extern uint32_t frames;
template <class Points> void draw(const Points &) {}
"""


def blocks(page: Path, language: str) -> Iterator[str]:
    return (code for _, kind, code in BLOCK.findall(page.read_text()) if kind == language)


def run(*command: str, text: str | None = None) -> str:
    done = subprocess.run(command, input=text, text=True, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{text or ''}\n{done.stdout}{done.stderr}")
    return done.stdout


def follow_tutorial() -> None:
    printed = ""
    for name, kind, code in BLOCK.findall(TUTORIAL.read_text()):
        if name:
            Path(name).write_text(code)
        else:
            assert kind == "sh", f"the tutorial does not say what to do with {code}"
            printed = run("bash", "-e", text=code)
    is_open, is_shut = map(float, re.findall(r"(-?\d+) dB", printed))
    assert abs(is_open - is_shut - 25) <= 2, printed
    assert Path("two_rooms.json").read_text() == (ROOT / "examples/two_rooms.json").read_text()


def run_commands() -> None:
    """Every block that only calls the command line, and the files that pages show."""
    for page in PAGES[::-1]:
        for code in blocks(page, "sh") if page != TUTORIAL else ():
            if all(line.startswith("roomwalk ") for line in code.splitlines()):
                run("bash", "-e", text=code)
    Path("rooms").mkdir()
    for name in ("rooms/small.wav", "room.wav"):
        Path(name).write_bytes(Path("hall.wav").read_bytes())
    for code in blocks(ROOT / "docs/levels.md", "json"):
        Path("shown.json").write_text(code)
        run("roomwalk", "analyze", "shown.json")
    for code in blocks(ROOT / "docs/cli.md", "csv"):
        Path("shown.csv").write_text(code)
        run("roomwalk", "render", "hall.wav", "marimba.wav", "--path", "shown.csv", "-o", "out.wav")


def compile_fragments(package: Path) -> None:
    languages = [("c", "cc", "c", C_CONTEXT), ("cpp", "c++", "c++", CPP_CONTEXT)]
    for page in (page for page in PAGES if page != TUTORIAL):
        for fence, compiler, language, context in languages:
            for code in blocks(page, fence):
                body = re.sub(r"^#include.*", "", code, flags=re.MULTILINE)
                flags = [
                    "-fsyntax-only",
                    "-Wall",
                    "-Werror",
                    f"-I{package}/include",
                    "-x",
                    language,
                ]
                run(compiler, *flags, "-", text=f"{context}void fragment(void) {{\n{body}}}\n")


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links() -> Iterator[str]:
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", BLOCK.sub("", page.read_text())):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page.name} has a broken link to {link}"


def main(c_package: Path, cli_package: Path) -> None:
    os.environ.update(ROOMWALK=str(c_package), PATH=f"{cli_package}:{os.environ['PATH']}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        follow_tutorial()
        run_commands()
        run(sys.executable, "-", text="".join(blocks(ROOT / "docs/bindings.md", "python")))
        compile_fragments(c_package)
    if broken := list(broken_links()):
        sys.exit("\n".join(broken))


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
