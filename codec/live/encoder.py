"""The encoder for calls: a frame in, its packet out, with no look-ahead."""

import warnings
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Pcm
from ..encoder.core import LiveEncoder
from ..errors import InputError, RingletWarning
from ..format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ..pcm.live_resampling import MOST_DELAY, LiveResampler
from ..pcm.samples import channel_floats, to_pcm
from ..settings import DEFAULT_EFFORT, DEFAULT_KBPS, Settings
from .rates import check_device_rate

_INT16 = np.dtype(np.int16)


class Encoder:
    """Turns 20 ms frames into packets. Use each encoder from one thread at a time.

    `rate` is 8000, 16000, 24000, 32000, 44100 or 48000 Hz. The other options are those of `ringlet.encode`.

    Attributes:
        kbps: The bit rate, which may be set again before any frame.
        delay: How many samples late the coded speech is. It is 0 at the coded rate, where nothing is resampled.
    """

    def __init__(
        self,
        rate: int,
        kbps: float = DEFAULT_KBPS,
        *,
        band: str | None = None,
        effort: int = DEFAULT_EFFORT,
        max_bytes: int = MAX_PACKET_BYTES,
        constant: bool = False,
        dtx: bool = False,
        redundancy: float = 0.0,
        pitch: str = "autocorrelation",
    ) -> None:
        coded_rate = self._coded_rate = check_device_rate(rate, band)
        self._settings = Settings(kbps, effort, max_bytes, constant, dtx, redundancy, pitch)
        self._settings.check(coded_rate)
        self._core = LiveEncoder(coded_rate, self._settings)
        rate = self._rate = int(rate)
        self._shape, self._has_warned = (rate // FRAMES_PER_SECOND,), False
        self.delay = 0 if rate == coded_rate else int(rate * MOST_DELAY)
        self._resampler = LiveResampler(rate, coded_rate, Fraction(self.delay, rate)) if self.delay else None

    @property
    def kbps(self) -> float:
        return self._settings.kbps

    @kbps.setter
    def kbps(self, kbps: float) -> None:
        settings = replace(self._settings, kbps=kbps)
        settings.check(self._coded_rate)
        self._settings = settings
        self._core.set_rate(settings)

    def encode(self, frame: ArrayLike) -> bytes:
        """The packet for 20 ms of samples, given as int16 or as floats within ±1. It is empty in a `dtx` pause."""
        is_ready = type(frame) is np.ndarray and frame.dtype == _INT16 and frame.shape == self._shape
        samples = np.asarray(frame) if is_ready else self._converted(frame)
        return self._core.encode(self._resampler.resample(samples) if self._resampler else samples)

    def _converted(self, frame: ArrayLike) -> Pcm:
        samples = channel_floats(frame)
        if samples.shape != (*self._shape, 1):
            raise InputError(
                f"a frame at {self._rate} Hz is {self._shape[0]} mono samples, not an array of shape {np.shape(frame)}"
            )
        if not self._has_warned and np.abs(samples).max() > 1:
            self._has_warned = True
            warnings.warn("samples beyond ±1 are clipped", RingletWarning, stacklevel=3)
        return to_pcm(samples[:, 0])
