"""The normative decoder of one stream, as Python sees it."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

import numpy as np

from ..arrays import Pcm
from ..format.band import Band
from ..format.frame import Frame
from ..format.limits import FRAMES_PER_SECOND
from .packets import decode_packet, decode_packets, start_decoder
from .state import DecoderState


class CoreDecoder:
    def __init__(self, band: Band, first_frame: int = 0) -> None:
        """`first_frame` is the number in its stream of the first frame to come, which seeds the noise."""
        self.band, self.frame, self.state = band, Frame.new(), DecoderState.new()
        start_decoder(first_frame, self.state)
        self._size = band.samples

    def decode(self, packet: bytes, following: bytes = b"") -> Pcm:
        """Afterwards `frame` holds what the packet said, or if it is empty, the spare in the following one."""
        output = np.empty(self._size, np.int16)
        decode_packet(self.band, packet, following, self.frame, self.state, output)
        return output

    def decode_all(self, packets: Iterable[bytes]) -> Iterator[Pcm]:
        """Blocks of whole frames."""
        packets = chain(packets, [b""])
        batch = list(islice(packets, 1))
        while len(batch := [batch[-1], *islice(packets, FRAMES_PER_SECOND)]) > 1:
            block = np.empty((len(batch) - 1) * self._size, np.int16)
            ends = np.fromiter(map(len, batch), np.int64).cumsum()
            decode_packets(self.band, b"".join(batch), ends, self.frame, self.state, block)
            yield block


def with_following(packets: Iterable[bytes]) -> Iterator[tuple[bytes, bytes]]:
    """Each packet with the one after it."""
    return pairwise(chain(packets, [b""]))
