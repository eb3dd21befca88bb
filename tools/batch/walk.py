"""Finding the files of a folder."""

import os
import sys
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from ..input import HEAD_BYTES
from ..output import TEMPORARY_PREFIX
from ..terminal import explain

STREAM_SUFFIX = ".rlt"
_LITTER_PREFIXES = ("._", TEMPORARY_PREFIX)  # macOS leaves a "._talk.wav" that is not audio beside each file.
_IGNORES_CASE = sys.platform in ("darwin", "win32")


def walk(folder: Path, failures: list[str], avoiding: Path | None = None) -> Iterator[Path]:
    """The files under `folder` in order of name, through links but not round loops, and never in `avoiding`."""
    outputs = avoiding and place_of(avoiding)
    for parent, folders, files in os.walk(
        folder, onerror=lambda error: failures.append(explain(error)), followlinks=True
    ):
        above = {outputs, place_of(Path(parent)), *map(place_of, Path(parent).absolute().parents)}
        folders[:] = sorted(name for name in folders if place_of(Path(parent, name)) not in above)
        yield from (Path(parent, name) for name in sorted(files) if not name.startswith(_LITTER_PREFIXES))


def is_input(path: Path, suffixes: Collection[str], recognises: Callable[[bytes], bool]) -> bool:
    """By its extension, or else by its first bytes."""
    if path.exists() and not path.is_file():  # Opening a named pipe would wait for ever.
        return False
    if path.suffix.lower() in suffixes:
        return True
    try:
        with path.open("rb") as file:
            return recognises(file.read(HEAD_BYTES))
    except OSError:
        return False


def place_of(path: Path) -> str:
    """The same text for every name of one file, whether or not it exists yet."""
    real = os.path.realpath(path)
    return real.casefold() if _IGNORES_CASE else real
