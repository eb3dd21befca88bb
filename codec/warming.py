"""Compiling everything that the codec needs ahead of time, on all cores."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

import numpy as np

from .compiling.cache import cache_folder
from .compiling.notice import runs_without_compiling
from .decoder.core import CoreDecoder
from .encoder.cutting import cut_packets
from .enhancer.core import EnhancingDecoder
from .format.band import load_band
from .live.encoder import Encoder
from .pcm.live_resampling import LiveResampler

_RATE = 16000
_FRAME = np.zeros(320, np.int16)


def warm_up() -> None:
    """Compile the encoder, the decoder, the cutter and the enhancer, or load them if that has been done.

    Afterwards none of them compiles or loads anything in this process, and later processes only load.
    """
    missing = [name for name, part in _PARTS.items() if not runs_without_compiling(part)]
    # numba compiles on one thread, so the other cores take processes, which leave their work in the cache.
    spare_cores = (os.cpu_count() or 1) - 1 if cache_folder() and not getattr(sys, "frozen", False) else 0
    with ThreadPoolExecutor(max(spare_cores, 1)) as pool:
        for name in missing[1:] if spare_cores else ():
            pool.submit(_compile_elsewhere, name)
        for name in missing[:1]:
            _PARTS[name]()
    for name in missing[1:]:
        _PARTS[name]()


def _compile_elsewhere(name: str) -> None:
    command = [sys.executable, "-P", "-c", f"from {__name__} import _PARTS; _PARTS[{name!r}]()"]
    with suppress(OSError):  # the caller then compiles it
        subprocess.run(command, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, check=False)


def _encoder() -> None:
    Encoder(_RATE, dtx=True).encode(_FRAME)


def _decoder() -> None:
    CoreDecoder(load_band(_RATE)).decode(b"")
    list(cut_packets([b""], _RATE, 8))
    LiveResampler(_RATE, _RATE, Fraction(1, 1000)).resample(_FRAME)


def _enhancer() -> None:
    EnhancingDecoder(CoreDecoder(load_band(_RATE)), is_live=True).enhance(_FRAME)


_PARTS = {"encoder": _encoder, "decoder": _decoder, "enhancer": _enhancer}
