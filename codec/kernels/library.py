"""Finding the compiled kernels. `RINGLET_KERNELS` chooses how they run."""

import ctypes
import os
import sys
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

from ..errors import RingletError

CHOICES = ("best", "generic", "checked", "python")
FOLDER = Path(__file__).resolve().parent / "built"
_REBUILDER = FOLDER.parents[2] / "translator" / "freshness.py"  # only a checkout has it


def runs_as_python() -> bool:
    return _choice() == "python"


def library_name(is_checked: bool, system: str = sys.platform) -> str:
    return ("checked" if is_checked else "kernels") + {"win32": ".dll", "darwin": ".dylib"}.get(system, ".so")


def find(name: str) -> "ctypes._NamedFuncPointer":
    """The kernel of this name, for the best instruction set that the CPU has."""
    library, suffix = _load()
    return library[f"rl_{name}{suffix}"]


def _choice() -> str:
    choice = os.environ.get("RINGLET_KERNELS") or "best"
    if choice not in CHOICES:
        raise RingletError(f"RINGLET_KERNELS must be one of {', '.join(CHOICES)}, not {choice!r}")
    return choice


@cache
def _load() -> tuple[ctypes.CDLL, str]:
    is_checked = _choice() == "checked"
    path = FOLDER / library_name(is_checked)
    if FOLDER.parents[1].name == "codec" and _REBUILDER.is_file():
        if problem := _rebuild_if_stale(path, is_checked):
            raise RingletError(f"the kernels have changed, and cannot be built: {problem}")
    elif is_checked:
        raise RingletError("RINGLET_KERNELS=checked needs an editable install, which builds those kernels")
    try:
        library = ctypes.CDLL(str(path))
    except OSError as error:
        raise RingletError(f"the compiled kernels cannot be loaded, so install Ringlet again: {error}") from None
    library.rl_best_suffix.restype = ctypes.c_char_p
    return library, library.rl_best_suffix().decode() if _choice() == "best" else ""


@cache
def _rebuild_if_stale(path: Path, is_checked: bool) -> str:
    """Return what went wrong, which is remembered: a build that failed would take as long to fail again."""
    spec = spec_from_file_location("freshness", _REBUILDER)
    assert spec and spec.loader
    spec.loader.exec_module(freshness := module_from_spec(spec))
    return str(freshness.rebuild_if_stale(path, is_checked))
