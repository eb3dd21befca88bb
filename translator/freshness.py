"""Keeps a checkout's compiled kernels as new as its Python. The package runs this file, so it imports nothing of ours."""

import hashlib
import subprocess
import sys
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
KERNEL_FOLDERS = ("codec", "tools/conformance", "tools/training")
_SUFFIXES = (".py", ".txt", ".h", ".c")


def source_digest() -> str:
    """Of all that the C may depend on."""
    digest = hashlib.sha256()
    for folder in (*KERNEL_FOLDERS, "translator"):
        for path in sorted((_ROOT / folder).rglob("*")):
            if path.suffix in _SUFFIXES and "built" not in path.parts[len(_ROOT.parts) :]:
                digest.update(path.read_bytes())
    return digest.hexdigest()


def stamp_of(library: Path) -> Path:
    """It holds the digest of the Python that the library was made from, and then that of the C."""
    return library.with_suffix(".stamp")


def digests_of(library: Path) -> list[str]:
    return stamp_of(library).read_text("ascii").split() if library.exists() and stamp_of(library).exists() else []


def rebuild_if_stale(library: Path, is_checked: bool) -> str:
    """Return what went wrong, if anything did."""
    if digests_of(library)[:1] == [source_digest()]:
        return ""
    command = [sys.executable, "-m", "translator", "library", *["--checked"] * is_checked]
    done = subprocess.run(command, cwd=_ROOT, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    return (done.stderr.strip() or "the translator failed") if done.returncode else ""
