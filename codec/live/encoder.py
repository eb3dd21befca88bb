"""The encoder for calls: a frame in, its packet out, with no look-ahead."""

import copy
import warnings
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Pcm
from ..encoder.analysis.pitch_hints import PitchHints
from ..encoder.calls import CallEncoder, configure_call, encode_call_frame
from ..encoder.options import options_of
from ..errors import InputError, RingletWarning, SettingError
from ..format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ..pcm.live_resampling import LiveResampler
from ..pcm.samples import channel_floats, to_pcm
from ..settings import DEFAULT_EFFORT, DEFAULT_KBPS, Settings
from .rates import check_device_rate

_INT16 = np.dtype(np.int16)


class Encoder:
    """Turns 20 ms frames into packets. Use each encoder from one thread at a time.

    `rate` is 8000, 16000, 24000, 32000, 44100 or 48000 Hz. The other options are those of `ringlet.encode`.

    A copy or a pickle goes on exactly as its original does.

    Attributes:
        kbps, redundancy, max_bytes, dtx: These may be set again before any frame, in any order. While `redundancy` is
            over half of `kbps`, half is used.
        delay: How many samples late the coded speech is. It is 0 at the coded rate, where nothing is resampled.
    """

    __slots__ = (
        "__weakref__",
        "_coded_rate",
        "_has_warned",
        "_hints",
        "_rate",
        "_resampler",
        "_settings",
        "_shape",
        "_state",
    )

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
        settings = Settings(kbps, effort, max_bytes, constant, dtx, redundancy, pitch)
        settings.check(coded_rate)
        self._state, self._hints = CallEncoder.new(), PitchHints(coded_rate, pitch)
        self._change(settings)
        rate = self._rate = int(rate)
        self._shape, self._has_warned = (rate // FRAMES_PER_SECOND,), False
        self._resampler = None if rate == coded_rate else LiveResampler(rate, coded_rate, rate)

    def encode(self, frame: ArrayLike) -> bytes:
        """The packet for 20 ms of samples, given as int16 or as floats within ±1. It is empty in a `dtx` pause."""
        is_ready = type(frame) is np.ndarray and frame.dtype == _INT16 and frame.shape == self._shape
        samples = np.ascontiguousarray(frame) if is_ready else self._converted(frame)
        if self._resampler:
            samples = self._resampler.resample(samples)
        length = encode_call_frame(samples, self._hints.period_of(samples), self._state)
        return self._state.packet.octets.tobytes()[:length]

    @property
    def delay(self) -> int:
        return self._resampler.delay if self._resampler else 0

    @property
    def kbps(self) -> float:
        return self._settings.kbps

    @kbps.setter
    def kbps(self, kbps: float) -> None:
        self._change(replace(self._settings, kbps=kbps))

    @property
    def redundancy(self) -> float:
        return self._settings.redundancy

    @redundancy.setter
    def redundancy(self, redundancy: float) -> None:
        self._change(replace(self._settings, redundancy=redundancy))

    @property
    def max_bytes(self) -> int:
        return self._settings.max_bytes

    @max_bytes.setter
    def max_bytes(self, max_bytes: int) -> None:
        self._change(replace(self._settings, max_bytes=max_bytes))

    @property
    def dtx(self) -> bool:
        return self._settings.dtx

    @dtx.setter
    def dtx(self, dtx: bool) -> None:
        self._change(replace(self._settings, dtx=dtx))

    def __setattr__(self, name: str, value: object) -> None:
        try:
            super().__setattr__(name, value)
        except AttributeError:
            raise SettingError(
                f"only kbps, redundancy, max_bytes and dtx can be set on an encoder, not {name}"
            ) from None

    def __copy__(self) -> Self:
        """Two encoders that shared their state would spoil each other's packets."""
        return copy.deepcopy(self)

    def _change(self, settings: Settings) -> None:
        settings.check(self._coded_rate, is_changing=True)
        configure_call(self._coded_rate, options_of(settings), self._state)
        self._settings = settings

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
