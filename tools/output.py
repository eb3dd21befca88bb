"""Writing a file so that a failure loses nothing: under a temporary name, renamed once it is whole."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

from ringlet.errors import InputError, RingletError

from .input import PIPE, is_pipe_name, named_descriptor

TEMPORARY_PREFIX = ".ringlet-"
temporary_label: ContextVar[str] = ContextVar("temporary_label", default="")
"""Goes into the names of temporary files, so that `remove_temporaries` can find those of a worker that was killed."""


class OutputExists(InputError):
    """Only --force would replace it."""


@contextmanager
def create_output(
    path: str | Path, *, force: bool, inputs: Iterable[str | Path] = (), text: bool = False
) -> Iterator[IO[Any]]:
    """A file that appears at `path` only if the block ends well. It is never one of `inputs`; `-` is stdout."""
    path = Path(path)
    check_output(path, force=force, inputs=inputs)
    if path == PIPE:
        stream = sys.stdout if text else sys.stdout.buffer
        _refuse_terminal(stream, text)
        yield stream
        stream.flush()
    elif is_pipe_name(path) or _is_device_or_pipe(path):
        with _as_text(io.BufferedWriter(_open_in_place(path)), text) as file:
            _refuse_terminal(file, text)
            yield file
    else:
        with _replacing(path, force) as temporary, _as_text(io.BufferedRandom(temporary), text) as file:
            yield file
            file.flush()
            with _blaming(path):
                os.fsync(file.fileno())


def check_output(path: Path, *, force: bool, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse an output that would destroy something."""
    target = _identity(path, sys.stdout)
    if target is not None and any(target == _identity(Path(source), sys.stdin) for source in inputs):
        raise InputError(f"{'standard output' if path == PIPE else path} is also the input: choose another output")
    if is_pipe_name(path):
        return
    if path.is_dir():
        raise InputError(f"{path} is a folder: name a file to write")
    if target is not None and not force:
        raise OutputExists(f"{path} exists: add --force to overwrite it")


def remove_temporaries(folder: Path, label: str) -> None:
    with suppress(OSError):
        for path in folder.glob(f"{TEMPORARY_PREFIX}{label}*.part"):
            with suppress(OSError):
                path.unlink()


def _identity(path: Path, standard_stream: IO[Any]) -> tuple[int, int] | None:
    """What tells a regular file from any other, whichever link or redirection leads to it."""
    try:
        status = os.fstat(standard_stream.fileno()) if path == PIPE else path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _is_device_or_pipe(path: Path) -> bool:
    """Such as /dev/null, which a rename would replace."""
    return path.exists() and not path.is_file()


def _open_in_place(path: Path) -> "_NamedFile":
    """Opening a descriptor's name anew would empty its file, and lose the place where the shell left it."""
    descriptor = named_descriptor(path)
    if descriptor and descriptor.is_ours:
        with _blaming(path):
            return _NamedFile(os.dup(descriptor.number), "w", path)
    return _NamedFile(path, "a" if descriptor else "w", path)


def _refuse_terminal(file: IO[Any], text: bool) -> None:
    if not text and file.isatty():
        raise InputError("binary data is not written to a terminal: name an output file, or redirect it")


def _as_text(file: IO[bytes], text: bool) -> IO[Any]:
    return io.TextIOWrapper(file, encoding="utf-8", errors="backslashreplace", newline="") if text else file


@contextmanager
def _replacing(path: Path, force: bool) -> Iterator["_NamedFile"]:
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f"{TEMPORARY_PREFIX}{temporary_label.get()}{os.urandom(6).hex()}.part")
    try:
        # Whoever opens it now could go on reading, whatever its permissions become.
        yield _NamedFile(temporary, "x+", path, permissions=0o600 if target.exists() else 0o666)
        check_output(path, force=force)  # Someone may have made it while we worked.
        with _blaming(path):
            with suppress(OSError):
                _take_over_access(target.stat(), temporary)
            temporary.replace(target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _take_over_access(old: os.stat_result, new: Path) -> None:
    """Give `new` the owner, group and permissions of the file that it replaces, as far as we may."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(new, owner, group)
    # What one group was allowed is not for another.
    withheld = 0 if new.stat().st_gid == old.st_gid else stat.S_IRWXG & ~(old.st_mode << 3)
    new.chmod(stat.S_IMODE(old.st_mode) & ~withheld)


class _NamedFile(io.FileIO):
    """A file whose errors, such as a full disk, name the output that the user asked for."""

    def __init__(self, location: Path | int, mode: str, asked_for: Path, permissions: int = 0o666) -> None:
        self._asked_for = asked_for
        with _blaming(asked_for):
            super().__init__(location, mode, opener=lambda name, flags: os.open(name, flags, permissions))

    def write(self, data: Any, /) -> int:
        with _blaming(self._asked_for):
            return super().write(data)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise RingletError(f"cannot write {path}: {error.strerror}") from error
