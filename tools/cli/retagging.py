"""What `ringlet tag` does: a changed copy is written beside each file, and takes its place once it is whole."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

from ringlet.bitstream.chapters import CHAPTER_TAG, split_chapters
from ringlet.bitstream.clock import clock_time, read_time
from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.retagging import retagged
from ringlet.bitstream.summary import Summary, summarise
from ringlet.bitstream.tag_rules import changed
from ringlet.errors import InputError, RingletError

from ..input import is_pipe_name, naming, open_input
from ..output import create_output
from ..terminal import explain, say


def retag_files(paths: Sequence[Path], changes: Mapping[str, str], stream: int | None) -> None:
    """A file that fails stops no other."""
    failed = 0
    for path in paths:
        try:
            _retag(path, changes, stream)
        except (RingletError, OSError) as error:
            if len(paths) == 1:
                raise
            say(f"failed: {explain(error)}")
            failed += 1
    if failed:
        raise RingletError(f"{failed} of {len(paths)} files failed")


def _retag(path: Path, changes: Mapping[str, str], number: int | None) -> None:
    if is_pipe_name(path) or (path.exists() and not path.is_file()):
        raise InputError(f"{path} is not a file, and so cannot be changed in place")
    # The original is closed before it is replaced, as Windows needs.
    with ExitStack() as replacing, open_input(path) as file:
        before, report = os.fstat(file.fileno()), damage_policy(strict=False)
        with naming(path, RingletError):
            streams = summarise(file, lambda damage: report(f"{path}: {damage}"))
            stream = _chosen(streams, number)
            tags = changed(stream.tags, changes)
            _check_chapters(tags, changes, stream.seconds)
            if number is None and len(streams) > 1:
                say(f"warning: {path}: only stream 1 of {len(streams)} is tagged (--stream chooses another)")
            if tags == stream.tags:
                return
            if not os.access(path, os.W_OK):  # A rename would not ask.
                raise InputError("it is read-only")
            pieces = retagged(file, stream, tags)
        copy = replacing.enter_context(create_output(path, force=True))
        copy.writelines(pieces)
        _copy_attributes(file, copy)
        if _version(path.stat()) != _version(before):
            raise RingletError(f"{path} was changed meanwhile by another program, and is left as that has it")
    if before.st_nlink > 1:
        say(f"warning: {path}: its other hard links keep the old tags")


def _chosen(streams: Sequence[Summary], number: int | None) -> Summary:
    if number and number > len(streams):
        raise InputError(f"there is no stream {number}: it has {len(streams)}")
    return streams[(number or 1) - 1]


def _check_chapters(tags: Mapping[str, str], changes: Mapping[str, str], seconds: float) -> None:
    others, _ = split_chapters(tags)
    for name, value in changes.items():
        if not value or not (match := CHAPTER_TAG.fullmatch(name)):
            continue
        if name in others:
            raise InputError(f"{name} is of a chapter that has no start: add --tag CHAPTER{match['number']}=TIME")
        if not match["field"] and (start := read_time(value)) and start >= seconds:
            raise InputError(f"{name} cannot start at {value}: the stream ends at {clock_time(round(1000 * seconds))}")


def _version(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_ino, status.st_size, status.st_mtime_ns


def _copy_attributes(old: IO[bytes], new: IO[bytes]) -> None:
    """The extended ones, among which are access lists."""
    if sys.platform == "linux":
        with suppress(OSError):
            for name in os.listxattr(old.fileno()):
                with suppress(OSError):
                    os.setxattr(new.fileno(), name, os.getxattr(old.fileno(), name))
