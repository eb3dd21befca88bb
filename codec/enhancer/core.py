"""The enhancer of one stream, as Python sees it."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, starmap

import numpy as np

from ..arrays import Pcm
from ..decoder.core import with_following
from ..format.limits import FRAMES_PER_SECOND
from .model import load_model
from .pipeline import FILE_DELAY_FRAMES, Enhancer, enhance_packet, flush_enhancer, start_enhancer


class EnhancingDecoder:
    """Decodes and enhances. Its output is at `rate`, and `delay` samples late."""

    def __init__(self, coded_rate: int, is_live: bool, widest_rate: int = 0, first_frame: int = 0) -> None:
        """The top band is restored as far as a sample rate of `widest_rate` could have held it."""
        self._is_live, self._state = is_live, Enhancer.new()
        start_enhancer(load_model(is_live), coded_rate, widest_rate, first_frame, self._state)
        self.rate, self.delay = self._state.rate, self._state.delay

    def decode(self, packet: bytes, following: bytes = b"") -> Pcm:
        output = np.empty(self.rate // FRAMES_PER_SECOND, np.int16)
        enhance_packet(load_model(self._is_live), packet, following, self._state, output)
        return output

    def decode_all(self, packets: Iterable[bytes]) -> Iterator[Pcm]:
        """Blocks with the delay taken out. They run on a little past the last frame."""
        frames, early = chain(starmap(self.decode, with_following(packets)), self._flush()), self.delay
        while block := list(islice(frames, FRAMES_PER_SECOND)):
            yield np.concatenate(block)[early:]
            early = 0

    def _flush(self) -> Iterator[Pcm]:
        for output in np.empty((FILE_DELAY_FRAMES + 1, self.rate // FRAMES_PER_SECOND), np.int16):
            flush_enhancer(load_model(self._is_live), self._state, output)
            yield output
