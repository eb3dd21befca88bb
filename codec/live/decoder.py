"""The decoder for calls: a packet in, its frame out."""

from ..arrays import Pcm
from ..decoder.core import CoreDecoder
from ..enhancer.core import EnhancingDecoder
from ..errors import InputError
from ..format.band import load_band
from ..pcm.live_resampling import LiveResampler
from .rates import check_device_rate


class Decoder:
    """Turns packets into 20 ms frames. Use each decoder from one thread at a time.

    Args:
        rate: The sample rate to give: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
        band: The band that the packets were coded in. By default it is "narrow" at 8000 Hz, and otherwise "wide".
        enhance: Run the learned enhancer, which adds 5 ms of delay.
        top_band: Let the enhancer guess what lay over 8 kHz, if `rate` can hold it.

    Attributes:
        delay: How many samples late the frames are. It is 0 at the coded rate without the enhancer.
    """

    def __init__(self, rate: int, *, band: str | None = None, enhance: bool = False, top_band: bool = True) -> None:
        made_rate = check_device_rate(rate, band)
        rate, late = int(rate), 0
        self._source: CoreDecoder | EnhancingDecoder
        if enhance:
            self._source = EnhancingDecoder(made_rate, is_live=True, widest_rate=rate if top_band else 0)
            made_rate, late = self._source.rate, self._source.delay
        else:
            self._source = CoreDecoder(load_band(made_rate))
        self._resampler = None if made_rate == rate else LiveResampler(made_rate, rate, rate, 1000 * late // made_rate)
        self.delay = self._resampler.delay if self._resampler else late

    def decode(self, packet: bytes | None, *, following: bytes | None = None) -> Pcm:
        """The frame, as int16, for any bytes. None, or a packet too short to use, is concealed from the past.

        A receiver that already holds the next packet may pass it as `following`. If `packet` is None or empty, the
        redundancy in that one is then used in its place.
        """
        frame = self._source.decode(_checked(packet), _checked(following))
        return self._resampler.resample(frame) if self._resampler else frame


def _checked(packet: object) -> bytes:
    if packet is None:
        return b""
    if not isinstance(packet, (bytes, bytearray, memoryview)):
        raise InputError(f"a packet is bytes, or None if it was lost, not {type(packet).__name__}")
    return bytes(packet)
