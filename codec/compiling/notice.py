"""Explains the pause when a part of Ringlet is compiled, and lets `warm_up` ask whether it would be."""

import sys
from collections.abc import Callable
from contextvars import ContextVar

from numba.core import event

from .cache import KernelCache, cache_folder

_PARTS = {
    "encoder.cutting": "the cutter",
    "encoder.look_ahead": "",  # a moment's work, for the encoder or the cutter
    "encoder": "the encoder",
    "format": "the decoder",
    "decoder": "the decoder",
    "enhancer": "the enhancer",
    "pcm": "the resampler",
    "pitch": "the pitch tracker",
    "models": "the model",
    "tools": "the tool",
}
_is_probing = ContextVar("is_probing", default=False)


class _NotCompiledError(Exception):
    pass


def runs_without_compiling(job: Callable[[], object]) -> bool:
    """Run `job`, but give it up at the first kernel that is not in the cache."""
    token = _is_probing.set(True)
    try:
        job()
    except _NotCompiledError:
        return False
    finally:
        _is_probing.reset(token)
    return True


class Notice(event.Listener):
    def __init__(self) -> None:
        self._named = {""}

    def on_start(self, compiling: event.Event) -> None:
        dispatcher = compiling.data["dispatcher"]
        if not isinstance(dispatcher._cache, KernelCache):
            return
        if _is_probing.get():
            raise _NotCompiledError
        module = dispatcher.py_func.__module__
        part = next((name for room, name in _PARTS.items() if module.startswith(f"ringlet.{room}")), "")
        if part not in self._named and sys.stderr:
            self._named.add(part)
            later = (
                "later runs will reuse it" if cache_folder() else "set NUMBA_CACHE_DIR to a writable folder to keep it"
            )
            print(f"ringlet: compiling {part} for this machine; {later}", file=sys.stderr)

    def on_end(self, compiling: event.Event) -> None:
        pass
