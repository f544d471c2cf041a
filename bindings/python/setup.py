"""Builds the native library when the package is installed from Roomwalk's source.

The package that `cargo xtask dist` makes has its libraries already, and needs no Rust.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        if (HERE / "roomwalk/native").is_dir():
            return
        if shutil.which("cargo") is None:
            raise SystemExit("cargo was not found; install Rust, or install dist/python instead")
        with tempfile.TemporaryDirectory() as out:
            profile = os.environ.get("ROOMWALK_PROFILE", "dist")
            command = ["cargo", "xtask", "dist", "python", "--profile", profile, "--out", out]
            # The library is for this machine alone.
            command.append("--system-linker")
            subprocess.run(command, cwd=HERE.parents[1], check=True)
            native = Path(out, "python/roomwalk/native")
            shutil.copytree(native, Path(self.build_lib, "roomwalk/native"), dirs_exist_ok=True)


setup(cmdclass={"build_py": BuildWithLibrary})
