"""Keeps a checkout's compiled kernels as new as its Python. The package runs this, so it imports nothing of ours."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
KERNEL_FOLDERS = ("codec", "tools/conformance", "tools/training")
MADE_FOLDERS = ("built", "__pycache__")


def digest_of(*folders: str) -> str:
    """Of the sources in these folders of the checkout, and the choice of compiler."""
    digest = hashlib.sha256(os.fsencode(os.environ.get("RINGLET_CC", "")))
    for folder in folders:
        for parent, children, files in os.walk(_ROOT / folder):
            children[:] = sorted(name for name in children if name not in MADE_FOLDERS)
            for name in sorted(name for name in files if not name.startswith(".")):  # an editor's are hidden
                digest.update(Path(parent, name).read_bytes())
    return digest.hexdigest()


def source_digest() -> str:
    """Of all that the library may depend on."""
    return digest_of(*KERNEL_FOLDERS, "translator")


def stamp_of(library: Path) -> Path:
    """It holds the digest of the Python that the library was made from, and then that of the C."""
    return library.with_suffix(".stamp")


def digests_of(library: Path) -> list[str]:
    try:
        return stamp_of(library).read_text("ascii").split() if library.exists() else []
    except FileNotFoundError:
        return []


def rebuild_if_stale(library: Path, is_checked: bool) -> str:
    """Return what went wrong, if anything did. Of several processes, one builds while the others wait."""
    try:
        if _is_fresh(library):
            return ""
        with _locked(library.with_suffix(".lock")):
            return "" if _is_fresh(library) else _rebuild(is_checked)
    except OSError as error:
        return str(error)


def _is_fresh(library: Path) -> bool:
    return digests_of(library)[:1] == [source_digest()]


def _rebuild(is_checked: bool) -> str:
    print("ringlet: building the kernels, as their source has changed", file=sys.stderr, flush=True)
    command = [sys.executable, "-m", "translator", "library", *["--checked"] * is_checked]
    done = subprocess.run(command, cwd=_ROOT, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    return (done.stderr.strip() or "the translator failed") if done.returncode else ""


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system lets go of the lock when the file closes, even if the process is killed."""
    path.parent.mkdir(exist_ok=True)
    with path.open("ab") as file:
        _wait_for_lock(file.fileno())
        yield


def _wait_for_lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import errno
        import msvcrt

        while True:
            try:
                return msvcrt.locking(descriptor, msvcrt.LK_LOCK, 1)
            except OSError as error:
                if error.errno != errno.EDEADLOCK:  # which means that it gave up, after ten seconds
                    raise
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX)
