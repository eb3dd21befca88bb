"""Opening what a command reads: a file, or `-` for standard input."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import NamedTuple, cast

from ringlet.bitstream.header import MAGIC
from ringlet.errors import InputError, RingletError

PIPE = Path("-")
HEAD_BYTES = 28 + len(MAGIC)
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d+)")
_MOST_LINKS = 40


class Descriptor(NamedTuple):
    number: int
    is_ours: bool


def named_descriptor(path: Path) -> Descriptor | None:
    """The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for, through any links."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if found := _DESCRIPTOR.fullmatch(str(path)):
            return Descriptor(
                int(found["number"]), found["process"] in (None, Path(os.path.realpath("/proc/self")).name)
            )
        if not os.path.islink(path):  # noqa: PTH114 (pathlib raises for a name that is too long)
            break
        path = path.parent / path.readlink()
    return None


def is_pipe_name(path: Path) -> bool:
    """Whether this is `-` or the name of an open descriptor, and so no place in a folder."""
    return path == PIPE or named_descriptor(path) is not None


def input_name(path: str | Path) -> str:
    """What messages call this input."""
    return "standard input" if Path(path) == PIPE else str(path)


@contextmanager
def open_input(path: str | Path) -> Iterator[BufferedReader]:
    if Path(path) == PIPE:
        if sys.stdin.isatty():
            raise InputError("nothing is piped to standard input")
        yield cast(BufferedReader, sys.stdin.buffer)
        return
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    with file:
        yield file


@contextmanager
def naming(path: str | Path, kind: type[RingletError]) -> Iterator[None]:
    """Put the input's name before the errors of this `kind`, which say what is wrong with it."""
    try:
        yield
    except kind as error:
        raise type(error)(f"{input_name(path)}: {error}") from error


def is_stream(head: bytes) -> bool:
    """Whether the first `HEAD_BYTES` of a file are those of a Ringlet stream."""
    return head.startswith(b"OggS") and head[28:HEAD_BYTES] == MAGIC
