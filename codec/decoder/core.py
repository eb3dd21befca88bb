"""The normative decoder of one stream: a frame's bytes in, its samples out, with no look-ahead."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

import numpy as np

from ..arrays import Pcm
from ..format.band import Band
from ..format.frame import Frame, read_frame
from ..format.limits import FRAMES_PER_SECOND
from ..format.redundancy import bytes_to_decode
from .state import DecoderState
from .synthesis import synthesise


class CoreDecoder:
    def __init__(self, band: Band, first_frame: int = 0) -> None:
        """`first_frame` is the number in its stream of the first frame to come, which seeds the noise."""
        self.band, self.frame, self.state = band, Frame.new(), DecoderState.new()
        self.state.frame_number, self._size = first_frame & 0xFFFF, int(band.samples)

    def decode(self, data: bytes) -> Pcm:
        """`data` is one frame's own bytes, with no redundancy. Afterwards `frame` holds what they said."""
        output = np.empty(self._size, np.int16)
        self._decode_into(data, output)
        return output

    def decode_all(self, packets: Iterable[bytes]) -> Iterator[Pcm]:
        """Blocks of whole frames."""
        frames = frames_in(packets)
        while batch := list(islice(frames, FRAMES_PER_SECOND)):
            block = np.empty((len(batch), self._size), np.int16)
            for data, output in zip(batch, block, strict=True):
                self._decode_into(data, output)
            yield block.ravel()

    def _decode_into(self, data: bytes, output: Pcm) -> None:
        read_frame(self.band, data, self.frame, True)
        synthesise(self.band, self.frame, self.state, output)


def frames_in(packets: Iterable[bytes]) -> Iterator[bytes]:
    """Each frame's bytes. An empty packet is a lost one, which the next one's redundancy replaces."""
    return (bytes_to_decode(*pair) for pair in pairwise(chain(packets, [b""])))
