"""The streaming encoder: a frame in, its packet out, with no look-ahead."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Pcm
from ..errors import InputError
from ..format.band import load_band
from ..pcm.samples import channel_floats, to_pcm
from ..settings import DEFAULT_EFFORT, DEFAULT_KBPS, MAX_PACKET_BYTES, Settings
from .allocation import share_evenly
from .analysis import Listener, analyse
from .coding import code_batch, code_share
from .config import load_search
from .packing import Budget, Packer
from .rate_control import RateControl


class Encoder:
    """Turns 20 ms frames at 8000 or 16000 Hz into packets. Use each encoder from one thread at a time.

    The options are those of `ringlet.encode`. `kbps` may be set again before any frame.
    """

    def __init__(
        self,
        rate: int,
        kbps: float = DEFAULT_KBPS,
        *,
        effort: int = DEFAULT_EFFORT,
        max_bytes: int = MAX_PACKET_BYTES,
        constant: bool = False,
        dtx: bool = False,
        redundancy: float = 0.0,
        pitch: str = "autocorrelation",
    ) -> None:
        self._settings = Settings(kbps, effort, max_bytes, constant, dtx, redundancy, pitch)
        self._settings.check(rate)
        self._rate, self._band, self._search = rate, load_band(rate), load_search(rate, effort)
        self._listener = Listener(self._band, self._search, pitch)
        self._control = RateControl(self._search)
        self._packer = Packer(self._band, self._settings)

    @property
    def kbps(self) -> float:
        return self._settings.kbps

    @kbps.setter
    def kbps(self, kbps: float) -> None:
        settings = replace(self._settings, kbps=kbps)
        settings.check(self._rate)
        self._settings = settings

    def encode(self, frame: ArrayLike) -> bytes:
        """The packet for 160 or 320 samples, given as int16 or as floats within ±1. It is empty in a `dtx` pause."""
        band, search, budget = self._band, self._search, Budget(self._settings)
        analysis = analyse(band, search, self._listener.take(self._checked(frame), budget.mean))
        if self._settings.constant:
            share = share_evenly(analysis, analysis.needs, budget.most)
            packets = code_share(band, search, share, budget.least, budget.most)
        else:
            depth = self._control.foresee_depth(analysis.needs, budget.mean, budget.most)
            take_size = partial(self._control.take_size, mean_bytes=budget.mean, most=budget.most)
            packets = code_batch(band, search, analysis, depth, budget.most, take_size)
        return self._packer.pack(packets, analysis, budget)[0]

    def _checked(self, frame: ArrayLike) -> Pcm:
        samples, size = channel_floats(frame), int(self._band.samples)
        if samples.shape != (size, 1):
            raise InputError(
                f"a frame at {self._rate} Hz is {size} mono samples, not an array of shape {np.shape(frame)}"
            )
        return to_pcm(samples[:, 0])[None]
