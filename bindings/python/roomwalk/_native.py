"""The C library, declared by its own header."""

import os
import platform
import re
from pathlib import Path
from typing import Any

import cffi
import numpy as np
from numpy.typing import ArrayLike, NDArray

Samples = NDArray[np.float32]
FilePath = str | os.PathLike[str]

_NATIVE = Path(__file__).parent / "native"


class RoomwalkError(Exception):
    """A call failed. The message names the cause and the remedy."""


def _declarations() -> str:
    """The header without the lines for the preprocessor and for C++, which cffi does not read."""
    header = (_NATIVE / "roomwalk.h").read_text(encoding="utf-8")
    header = re.sub(r"#ifdef __cplusplus.*?#endif", "", header, flags=re.DOTALL)
    return re.sub(r"^#(?!define \w+ \d).*", "", header, flags=re.MULTILINE)


def _library_path() -> Path:
    system, machine = platform.system().lower(), platform.machine().lower()
    aliases = {"darwin": "macos", "amd64": "x86_64", "aarch64": "arm64"}
    name = f"{aliases.get(system, system)}-{aliases.get(machine, machine)}"
    for path in _NATIVE.glob(f"{name}/*roomwalk.*"):
        return path
    raise ImportError(f"roomwalk has no library for {name}; make one with `cargo xtask dist`")


ffi = cffi.FFI()
lib: Any = ffi.dlopen(str(_library_path()))
ffi.cdef(_declarations())


def check(status: int) -> None:
    if status != lib.ROOMWALK_OK:
        raise RoomwalkError(text(lib.roomwalk_status_message(status)))


def text(characters: Any) -> str:
    return os.fsdecode(ffi.string(characters))


def c_path(path: FilePath) -> Any:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("the path holds a null character")
    return ffi.new("char[]", encoded)


def constant(group: str, name: str, choices: tuple[str, ...]) -> int:
    """The header's number for a choice, such as that of ROOMWALK_OUTPUT_5_1 for "5.1"."""
    if name not in choices:
        raise ValueError(f"{name!r} is no {group}; give one of {', '.join(choices)}")
    spelling = re.sub(r"\W", "_", name.removesuffix("-format"))
    return int(getattr(lib, f"ROOMWALK_{group}_{spelling}".upper()))


def sized(struct: str, **fields: object) -> Any:
    """A struct that starts with its size."""
    return ffi.new(f"{struct} *", {"size": ffi.sizeof(struct), **fields})


def owned(kind: str, release: Any, make: Any, *arguments: object) -> Any:
    """The handle that a call makes. It is released with its last reference."""
    handle = ffi.new(f"{kind} **")
    check(make(*arguments, handle))
    return ffi.gc(handle[0], release)


def listed(item: str, query: Any, *arguments: object) -> Any:
    """The array that a query fills. Another thread may lengthen it between two calls."""
    count = ffi.new("uint32_t *")
    while True:
        items = ffi.new(f"{item}[]", count[0])
        check(query(*arguments, items, len(items), count))
        if count[0] == len(items):
            return items


def new_engine(settings: Any = ffi.NULL, **output: object) -> Any:
    chosen = sized("RoomwalkOutputSettings", **output)
    return owned("RoomwalkEngine", lib.roomwalk_destroy, lib.roomwalk_create, chosen, settings)


def floats(values: ArrayLike, dimensions: int, shape: str) -> Samples:
    """Values as C reads them. Integers keep their value: they are not scaled to full scale."""
    array = np.ascontiguousarray(values, dtype=np.float32)
    if array.ndim != dimensions:
        raise ValueError(f"the array has the shape {array.shape}; give it the shape {shape}")
    return array


def vector(values: ArrayLike) -> list[float]:
    array = floats(values, 1, "(3,)")
    if len(array) != 3:
        raise ValueError(f"a place or direction has {len(array)} coordinates; give x, y and z")
    return [float(value) for value in array]


def pose(position: ArrayLike, forward: ArrayLike, up: ArrayLike) -> list[list[float]]:
    return [vector(position), vector(forward), vector(up)]
