"""The encoder for calls: a frame in, its packet out, with no look-ahead."""

import copy
import warnings
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Pcm
from ..decoder.top_band import LATE
from ..encoder.analysis.pitch_hints import PitchHints
from ..errors import InputError, RingletWarning, SettingError
from ..format2.limits import FULL_RATE
from ..mode import FRAME_MS, Mode
from ..pcm.live_resampling import LiveResampler
from ..pcm.samples import channel_floats, to_pcm
from ..settings import DEFAULT_EFFORT, DEFAULT_KBPS, Settings, choose_mode
from .coders import Format1Coder, Format2Coder
from .rates import check_device_rate

_INT16 = np.dtype(np.int16)


class Encoder:
    """Turns frames of 20 ms, or of `packet_ms`, into packets. Use each encoder from one thread at a time.

    `rate` is 8000, 16000, 24000, 32000, 44100 or 48000 Hz. The other options are those of `ringlet.encode`.

    A copy or a pickle goes on exactly as its original does.

    Attributes:
        kbps, redundancy, max_bytes, dtx: These may be set again before any frame, in any order. While `redundancy` is
            over half of `kbps`, half is used.
        reach, packet_ms: So may these, in format 2.
        delay: How many samples late the coded speech is. It is 0 at 8 or 16 kHz, where nothing is resampled.
    """

    __slots__ = ("__weakref__", "_coder", "_has_warned", "_mode", "_rate", "_resamplers", "_settings", "_shape")

    def __init__(
        self,
        rate: int,
        kbps: float = DEFAULT_KBPS,
        *,
        band: str | None = None,
        effort: int = DEFAULT_EFFORT,
        max_bytes: int | None = None,
        constant: bool = False,
        dtx: bool = False,
        redundancy: float = 0.0,
        pitch: str = "autocorrelation",
        channels: int = 1,
        packet_ms: int = FRAME_MS,
        reach: float | None = None,
        version: int | None = None,
    ) -> None:
        rate = self._rate = check_device_rate(rate)
        mode = self._mode = choose_mode(rate, band, channels, packet_ms, version, reach)
        settings = Settings(kbps, effort, max_bytes, constant, dtx, redundancy, pitch, reach)
        settings.check(mode)
        self._coder = (Format1Coder if mode.version == 1 else Format2Coder)(PitchHints(mode.coded_rate, pitch))
        self._change(settings, mode)
        self._has_warned = False
        count = 0 if rate == mode.coded_rate else mode.channels
        self._resamplers = [LiveResampler(rate, mode.coded_rate, rate) for _ in range(count)]

    def encode(self, frame: ArrayLike) -> bytes:
        """The packet for `packet_ms` of samples, as int16 or as floats within ±1. It is empty in a `dtx` pause."""
        samples = self._checked(frame, self._shape)
        return self._coder.encode(self._resampled(samples) if self._resamplers else samples)

    @property
    def delay(self) -> int:
        late = self._rate * LATE // FULL_RATE if self._mode.has_top else 0
        return late + (self._resamplers[0].delay if self._resamplers else 0)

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
    def max_bytes(self) -> int | None:
        return self._settings.max_bytes

    @max_bytes.setter
    def max_bytes(self, max_bytes: int | None) -> None:
        self._change(replace(self._settings, max_bytes=max_bytes))

    @property
    def dtx(self) -> bool:
        return self._settings.dtx

    @dtx.setter
    def dtx(self, dtx: bool) -> None:
        self._change(replace(self._settings, dtx=dtx))

    @property
    def reach(self) -> float | None:
        return self._settings.reach

    @reach.setter
    def reach(self, reach: float | None) -> None:
        self._change(replace(self._settings, reach=reach))

    @property
    def packet_ms(self) -> int:
        return self._mode.packet_ms

    @packet_ms.setter
    def packet_ms(self, packet_ms: int) -> None:
        mode = self._mode
        self._change(self._settings, choose_mode(self._rate, mode.band, mode.channels, packet_ms, mode.version))

    def __setattr__(self, name: str, value: object) -> None:
        try:
            super().__setattr__(name, value)
        except AttributeError:
            raise SettingError(
                f"only kbps, redundancy, reach, packet_ms, max_bytes and dtx can be set on an encoder, not {name}"
            ) from None

    def __copy__(self) -> Self:
        """Two encoders that shared their state would spoil each other's packets."""
        return copy.deepcopy(self)

    def _change(self, settings: Settings, mode: Mode | None = None) -> None:
        mode = mode or self._mode
        settings.check(mode, is_changing=True)
        self._coder.configure(mode, settings)
        self._settings, self._mode = settings, mode
        self._shape = (mode.samples_in_packet(self._rate), *[mode.channels] * (mode.channels > 1))

    def _checked(self, frame: ArrayLike, shape: tuple[int, ...]) -> Pcm:
        if type(frame) is np.ndarray and frame.dtype == _INT16 and frame.shape == shape:
            return np.ascontiguousarray(frame)
        samples = channel_floats(frame)
        if samples.shape != (shape[0], self._mode.channels):
            kind = "mono samples" if self._mode.channels == 1 else "pairs of samples"
            raise InputError(
                f"a frame at {self._rate} Hz is {shape[0]} {kind}, not an array of shape {np.shape(frame)}"
            )
        if not self._has_warned and np.abs(samples).max() > 1:
            self._has_warned = True
            warnings.warn("samples beyond ±1 are clipped", RingletWarning, stacklevel=3)
        return np.ascontiguousarray(to_pcm(samples).reshape(shape))

    def _resampled(self, samples: Pcm) -> Pcm:
        """With the channels side by side."""
        if self._mode.parts == 1:
            return self._resamplers[0].resample(samples)
        channels = np.ascontiguousarray(samples.T).reshape(self._mode.channels, self._mode.frames, -1)
        made = [
            [each.resample(frame) for frame in frames] for each, frames in zip(self._resamplers, channels, strict=True)
        ]
        return np.reshape(made, (self._mode.channels, -1)).T.ravel()
