"""Format 2's decoder, as Python sees it."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat

import numpy as np

from ..arrays import Pcm
from ..enhancer.model import load_model
from ..enhancer.pipeline import FILE_DELAY_FRAMES
from ..enhancer.spectra import HOPS
from ..enhancer.top_band import TOP_RATE
from ..format.header import COMFORT_NOISE, SILENCE
from ..format.limits import FRAMES_PER_SECOND
from ..format2.layout import layout_of
from ..format2.limits import LONGEST_PACKET, MAX_FRAMES, MAX_LAG, SPARE_MARK
from ..format2.packet import take_spare
from ..mode import Mode
from ..pcm.live_resampling import DELAY_MS
from .pipeline import HOP_MS, Enhancing, Playout, play_enhanced, play_packet, start_playout


class PartsDecoder:
    """Its output is at `rate`, with a column to a channel if there are two."""

    def __init__(
        self,
        mode: Mode,
        rate: int,
        channels: int,
        *,
        is_live: bool,
        enhance: bool = False,
        widest_rate: int = 0,
        first_frame: int = 0,
    ) -> None:
        """A file's packets must all be in `mode`. A call's may be in any, and `mode` is taken until one arrives."""
        self.rate, self._is_live, self.state = rate, is_live, Playout.new()
        self._shape = (-1, channels) if channels > 1 else (-1,)
        self._width = channels * rate // FRAMES_PER_SECOND
        start_playout(rate, channels, layout_of(mode), not is_live, first_frame, self.state)
        self._enhancing = Enhancing.new() if enhance else None
        if self._enhancing:
            self._enhancing.widest_rate = widest_rate
        made_rate = TOP_RATE if enhance and guesses_top(mode, widest_rate) else mode.frame_rate
        late_ms = (HOP_MS if enhance else 0) + (0 if rate == made_rate else DELAY_MS)
        self.delay = rate * late_ms // 1000
        """Of a call's packets in `mode`."""

    def decode(self, packet: bytes, following: Iterable[bytes] = ()) -> Pcm:
        """An empty packet is a lost one, which the longest spare among the following ones replaces."""
        packet, output = packet or longest_spare(following), np.empty(MAX_FRAMES * self._width, np.int16)
        if self._enhancing:
            frames = play_enhanced(load_model(self._is_live), packet, self.state, self._enhancing, output)
        else:
            frames = play_packet(packet, self.state, output)
        return output[: frames * self._width].reshape(self._shape)

    def conceal_frame(self) -> Pcm:
        """20 ms of a call, however long its last packet was."""
        self.state.decoder.layout.frames = 1
        return self.decode(b"")

    @property
    def is_at_rest(self) -> bool:
        """Whether all that it has to go on with is silence or comfort noise."""
        parts = self.state.decoder.parts[: self.state.decoder.layout.channels]
        return all(part.state.kind in (SILENCE, COMFORT_NOISE) for part in parts)

    def decode_all(self, packets: Iterable[bytes]) -> Iterator[Pcm]:
        """A file's, in blocks, with the enhancer's delay taken out. They may run on a little past the last frame."""
        size = self.rate // FRAMES_PER_SECOND
        early = FILE_DELAY_FRAMES * size + size // HOPS if self._enhancing else 0
        flush = repeat(b"", FILE_DELAY_FRAMES + 1 if self._enhancing else 0)
        outputs = (self.decode(packet) for packet in chain(repaired(packets), flush))
        while block := list(islice(outputs, FRAMES_PER_SECOND)):
            yield np.concatenate(block)[early:]
            early = 0


def guesses_top(mode: Mode, widest_rate: int) -> bool:
    """Whether the enhancer adds a top band, and so gives its samples at TOP_RATE."""
    return mode.band == "wide" and widest_rate > mode.frame_rate


def longest_spare(following: Iterable[bytes]) -> bytes:
    """The most that the packets after a lost one have of it."""
    spares = (spare_in(packet, lag) for lag, packet in enumerate(islice(following, MAX_LAG), start=1))
    return max(spares, key=len, default=b"")


def spare_in(packet: bytes, lag: int) -> bytes:
    """What it has of the packet so many before it, if anything."""
    if not packet or packet[0] < SPARE_MARK:
        return b""
    spare = np.empty(LONGEST_PACKET, np.uint8)
    return spare[: take_spare(packet, lag, spare)].tobytes()


def repaired(packets: Iterable[bytes]) -> Iterator[bytes]:
    """A stream's packets, with each empty one replaced by its longest spare."""
    packets = iter(packets)
    ahead = deque(islice(packets, MAX_LAG + 1))
    while ahead:
        yield ahead.popleft() or longest_spare(ahead)
        ahead.extend(islice(packets, 1))
