"""The decoder for calls: a packet in, its samples out."""

import copy
from collections.abc import Sequence
from itertools import islice
from typing import Self

from ..arrays import Pcm
from ..decoder.core import CoreDecoder
from ..enhancer.core import EnhancingDecoder
from ..errors import InputError
from ..format.band import load_band
from ..format2.limits import MAX_LAG
from ..mode import Mode
from ..pcm.live_resampling import LiveResampler
from ..playout.core import PartsDecoder
from ..settings import choose_mode
from .rates import check_device_rate


class Decoder:
    """Turns packets into samples. Use each decoder from one thread at a time.

    Args:
        rate: The sample rate to give: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
        band: The band that format 1's packets were coded in. By default "narrow" at 8000 Hz, and otherwise "wide".
        enhance: Run the learned enhancer, which adds 5 ms of delay.
        top_band: Let the enhancer guess what lay over 8 kHz, if `rate` can hold it and it was not coded.
        version: The packets' format. Those of format 2 say their own band, channels and length.
        channels: How many to give. Two come as columns, and imply format 2. Packets are mixed down or doubled to suit.

    Attributes:
        delay: How many samples late the output is. It is 0 at 8 or 16 kHz, in that band and without the enhancer.
            In format 2 it is that for packets in `band`.
    """

    def __init__(
        self,
        rate: int,
        *,
        band: str | None = None,
        enhance: bool = False,
        top_band: bool = True,
        version: int | None = None,
        channels: int = 1,
    ) -> None:
        rate = check_device_rate(rate)
        mode, widest_rate = choose_mode(rate, band, channels, version=version), rate if top_band else 0
        self._source: _Format1Decoder | PartsDecoder
        if mode.version == 1:
            self._source = _Format1Decoder(mode, rate, enhance, widest_rate)
        else:
            self._source = PartsDecoder(
                mode, rate, mode.channels, is_live=True, enhance=enhance, widest_rate=widest_rate
            )
        self.delay = self._source.delay

    def decode(self, packet: bytes | None, *, following: bytes | Sequence[bytes | None] | None = None) -> Pcm:
        """Its samples, as int16, for any bytes. None, or a packet too short to use, is concealed from the past.

        A receiver that already holds later packets may pass them as `following`: the next one, or a list of all from
        the next one on, with None for those that are missing. If `packet` is None or empty, the redundancy in them is
        then used in its place. In format 2, what is concealed is as long as the last packet was.
        """
        if following is None:
            return self._source.decode(_checked(packet), ())
        is_list = isinstance(following, Sequence) and not isinstance(following, (bytes, bytearray, memoryview, str))
        later = islice(following, MAX_LAG) if is_list else [following]
        return self._source.decode(_checked(packet), [_checked(each) for each in later])

    def __copy__(self) -> Self:
        """Two decoders that shared their state would spoil each other's sound."""
        return copy.deepcopy(self)


class _Format1Decoder:
    def __init__(self, mode: Mode, rate: int, enhance: bool, widest_rate: int) -> None:
        made_rate, late = mode.coded_rate, 0
        self._source: CoreDecoder | EnhancingDecoder
        if enhance:
            self._source = EnhancingDecoder(made_rate, is_live=True, widest_rate=widest_rate)
            made_rate, late = self._source.rate, self._source.delay
        else:
            self._source = CoreDecoder(load_band(made_rate))
        self._resampler = None if made_rate == rate else LiveResampler(made_rate, rate, rate, 1000 * late // made_rate)
        self.delay = self._resampler.delay if self._resampler else late

    def decode(self, packet: bytes, following: Sequence[bytes]) -> Pcm:
        frame = self._source.decode(packet, following[0] if following else b"")
        return self._resampler.resample(frame) if self._resampler else frame


def _checked(packet: object) -> bytes:
    if packet is None:
        return b""
    if not isinstance(packet, (bytes, bytearray, memoryview)):
        raise InputError(f"a packet is bytes, or None if it was lost, not {type(packet).__name__}")
    return bytes(packet)
