"""Lowering a stream's rate without re-encoding: every packet is cut to a prefix of itself."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from ..arrays import Integers, Octets, Record, Records
from ..compiling.jit import kernel
from ..format.band import load_band
from ..format.frame import LOST, has_atoms
from ..format.parsing import WORK, join_frames, read_atoms, usable_length
from ..format.redundancy import OVERHEAD, split_packet
from ..format.refinement import code_trim
from ..settings import DEFAULT_EFFORT
from .allocation import ANY_SIZE, BATCH_FRAMES, frame_bytes, share_ahead
from .config import load_search
from .demand import DEPTHS, NEED, measure_need, need_exactly

_SPARE_DEPTHS = 8
"""Spares are needed only over the last few depths, so they go before any frame loses a byte of its own."""


def cut_packets(packets: Iterable[bytes], rate: int, kbps: float) -> Iterator[bytes]:
    """The packets at a mean of `kbps`, with the bytes shared between them as the encoder shares them."""
    return cut_with(load_band(rate), load_search(rate, DEFAULT_EFFORT), packets, kbps)


def cut_with(band: Record, search: Record, packets: Iterable[bytes], kbps: float) -> Iterator[bytes]:
    """`cut_packets` for any band and search, as training needs."""
    for share in share_ahead(search, _with_needs(band, search, iter(packets)), frame_bytes(kbps), ANY_SIZE):
        yield from (packet[:size] for packet, size in zip(share.batch, share.sizes.tolist(), strict=True))


def _with_needs(band: Record, search: Record, packets: Iterator[bytes]) -> Iterator[tuple[list[bytes], Records]]:
    work = np.zeros(1, WORK)[0]
    while batch := list(islice(packets, BATCH_FRAMES)):
        frames, needs = [split_packet(packet)[0] for packet in batch], np.empty(len(batch), NEED)
        _read_needs(band, search, *join_frames(frames), work, needs)
        for bits, packet, frame in zip(needs["bits"], batch, frames, strict=True):
            if frame is not packet:
                bits += 8 * OVERHEAD
                bits[-_SPARE_DEPTHS:] = np.linspace(bits[-_SPARE_DEPTHS], 8 * len(packet), _SPARE_DEPTHS)
        yield batch, needs


@kernel
def _read_needs(band: Record, search: Record, data: Octets, edges: Integers, work: Record, needs: Records) -> None:
    for index, need in enumerate(needs):
        packet = data[edges[index] : edges[index + 1]]
        least = 8 * usable_length(band, packet, 0, work)
        read_atoms(band, packet, work)
        if has_atoms(work.frame):
            code_trim(work.coder, band, work.frame, work.remainder)
            measure_need(band, search, work, work.remainder.trim, search.cut_layer_height, need)
        else:
            need_exactly(0 if work.frame.kind == LOST else least, need)
        for step in range(DEPTHS):
            # The deepest steps ask for all that there is, so that a rate above the stream's own cuts nothing.
            whole = step >= DEPTHS - _SPARE_DEPTHS
            need.bits[step] = 8 * len(packet) if whole else min(max(need.bits[step], least), 8 * len(packet))
