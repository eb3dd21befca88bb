"""Calling the C libraries of other codecs."""

import ctypes
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes.util import find_library
from functools import cache
from importlib import metadata
from typing import Any

from ringlet.arrays import Pcm
from ringlet.errors import RingletError


@cache
def library(name: str) -> Any:
    """The system's library. For Opus, the copy in the `av` wheel serves instead where that is newer."""
    paths = [path for path in (find_library(name), _opus_of_av() if name == "opus" else None) if path]
    copies, problem = [], "is not installed"
    for path in paths:
        try:
            copies.append(ctypes.CDLL(path))
        except OSError as error:
            problem = f"cannot be loaded: {error}"
    if not copies:
        raise RingletError(f"lib{name} {problem}")
    return max(copies, key=_opus_release) if name == "opus" else copies[0]


def opus_version(opus: Any) -> str:
    """Such as "libopus 1.6.1"."""
    opus.opus_get_version_string.restype = ctypes.c_char_p
    return str(opus.opus_get_version_string().decode())


def _opus_release(opus: Any) -> list[int]:
    numbers = re.search(r"\d+(\.\d+)+", opus_version(opus))
    return [int(number) for number in numbers[0].split(".")] if numbers else []


def _opus_of_av() -> str | None:
    with suppress(metadata.PackageNotFoundError):
        for file in metadata.files("av") or ():
            if re.match(r"libopus[-.]", file.name):
                return str(file.locate())
    return None


def pointer_from(function: Any, *arguments: object) -> ctypes.c_void_p:
    """The result of a C function that returns a pointer."""
    function.restype = ctypes.c_void_p
    address = function(*arguments)
    if not address:
        raise RingletError(f"{function.__name__} failed")
    return ctypes.c_void_p(address)


@contextmanager
def state(create: Any, destroy: Any, *arguments: object) -> Iterator[ctypes.c_void_p]:
    """An encoder or a decoder, freed after use."""
    handle = pointer_from(create, *arguments)
    try:
        yield handle
    finally:
        destroy(handle)


def row_pointers(frames: Pcm) -> Iterator[ctypes.c_void_p]:
    """The address of each row. numpy's own `ctypes` attribute, asked per row, would slow the fastest decoders."""
    start, step = frames.ctypes.data, frames.strides[0]
    for row in range(len(frames)):
        yield ctypes.c_void_p(start + row * step)
