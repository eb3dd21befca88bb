"""The enhancer of one stream, as Python sees it."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice, repeat

import numpy as np

from ..arrays import Pcm, Singles
from ..decoder.core import CoreDecoder, frames_in
from ..format.limits import BAND_RATES, FRAMES_PER_SECOND
from .layout import TOP_START
from .pipeline import FILE_DELAY_FRAMES, EnhancerState, enhance_frame
from .side_info import SideInfo, describe_frame
from .spectra import BINS, HOPS, in_panels, load_transform, sine_window, sinusoids
from .top_band import TOP_RATE
from .weights import load_weights

_BIN_HZ = 100


class EnhancingDecoder:
    """Decodes and enhances. Its output is at `rate`, and `delay` samples late."""

    def __init__(self, core: CoreDecoder, is_live: bool, widest_rate: int = 0) -> None:
        """The top band is restored as far as a sample rate of `widest_rate` could have held it."""
        coded_rate = int(core.band.samples) * FRAMES_PER_SECOND
        has_top = coded_rate == BAND_RATES["wide"] and widest_rate > coded_rate
        self.rate = TOP_RATE if has_top else coded_rate
        self._size = self.rate // FRAMES_PER_SECOND
        self.delay = self._size // HOPS + (0 if is_live else FILE_DELAY_FRAMES * self._size)
        top_bins = min(widest_rate, TOP_RATE) // (2 * _BIN_HZ) if has_top else 0
        self._tables = load_transform(coded_rate), load_weights(is_live), _synthesis_matrix(self.rate, top_bins)
        self._core, self._info, self._state = core, SideInfo.new(), EnhancerState.new()
        self._state.is_live = is_live

    def decode(self, data: bytes) -> Pcm:
        """`data` is one frame's own bytes."""
        return self.enhance(self._core.decode(data))

    def enhance(self, samples: Pcm) -> Pcm:
        """The frame that the core decoder has just made."""
        describe_frame(self._core.band, self._core.frame, self._core.state, samples, self._info)
        return self._run(self._info)

    def decode_all(self, packets: Iterable[bytes]) -> Iterator[Pcm]:
        """Blocks with the delay taken out. They run on a little past the last frame."""
        flush = map(self._run, repeat(SideInfo.new(), FILE_DELAY_FRAMES + 1))
        frames, early = chain(map(self.decode, frames_in(packets)), flush), self.delay
        while block := list(islice(frames, FRAMES_PER_SECOND)):
            yield np.concatenate(block)[early:]
            early = 0

    def _run(self, info: SideInfo) -> Pcm:
        output = np.empty(self._size, np.int16)
        enhance_frame(*self._tables, info, self._state, output)
        return output


@cache
def _synthesis_matrix(rate: int, top_bins: int) -> Singles:
    length = 2 * rate // (FRAMES_PER_SECOND * HOPS)
    if not top_bins:
        return in_panels(sinusoids(length) * sine_window(length))
    offset = 1.0  # the coded rate's half a sample
    cosines, sines = sinusoids(length, 2 * BINS, offset).reshape(2, 2 * BINS, length) * sine_window(length, offset)
    cosines[top_bins:] = sines[top_bins:] = 0
    return in_panels(np.concatenate([cosines[:BINS], sines[:BINS], cosines[TOP_START:], sines[TOP_START:]]))
