"""Lowering a stream's rate without re-encoding: every packet is cut to a prefix of itself."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from ..compiling.jit import kernel
from ..compiling.records import Records
from ..format.band import Band, load_band
from ..format.frame import Frame, read_frame
from ..format.header import LOST, has_atoms, period_q3, usable_length
from ..format.redundancy import OVERHEAD, split_packet
from ..settings import DEFAULT_EFFORT
from .allocation import ANY_LENGTH
from .budget import frame_bytes
from .config import Config, load_config
from .demand import SNR_STEPS, Demand, demand_exactly, measure_demand
from .high_voice import extra_snr
from .look_ahead import BATCH_FRAMES, allocate_ahead

_SPARE_STEPS = 8
"""Spares are asked for only over the highest SNRs, so they go before any frame loses a byte of its own."""


def cut_packets(packets: Iterable[bytes], rate: int, kbps: float) -> Iterator[bytes]:
    """The packets at a mean of `kbps`, with the bytes shared between them as the encoder shares them."""
    config = load_config(rate, DEFAULT_EFFORT)
    batches = _with_demands(load_band(rate), config, iter(packets))
    for batch, demands in allocate_ahead(config, batches, frame_bytes(kbps), ANY_LENGTH):
        yield from (packet[:length] for packet, length in zip(batch, np.asarray(demands)["length"], strict=True))


def _with_demands(
    band: Band, config: Config, packets: Iterator[bytes]
) -> Iterator[tuple[list[bytes], Records[Demand]]]:
    frame = Frame.new()
    while batch := list(islice(packets, BATCH_FRAMES)):
        demands = Demand.new_array(len(batch))
        for packet, demand in zip(batch, demands, strict=True):
            own, _ = split_packet(packet)
            read_frame(band, own, frame, False)
            _read_demand(band, config, frame, demand)
            if own is not packet:
                bits = demand.bits
                bits += 8 * OVERHEAD
                bits[-_SPARE_STEPS:] = np.linspace(bits[-_SPARE_STEPS], 8 * len(packet), _SPARE_STEPS)
        yield batch, demands


@kernel
def _read_demand(band: Band, config: Config, frame: Frame, demand: Demand) -> None:
    length, is_lost, is_speech = frame.coder.length, frame.header.kind == LOST, has_atoms(frame.header)
    if is_speech:
        measure_demand(band, config, frame, frame.remainder.trim, config.cut_layer_height, demand)
        demand.leniency -= extra_snr(band, config, period_q3(band, frame.header))
    least = usable_length(frame.coder, band, frame.header, 0, length)
    if not is_speech:
        demand_exactly(0 if is_lost else 8 * least, demand)
    for step in range(SNR_STEPS):
        # The highest steps ask for all that there is, so that a rate above the stream's own cuts nothing.
        whole = step >= SNR_STEPS - _SPARE_STEPS
        demand.bits[step] = 8 * length if whole else min(max(demand.bits[step], 8 * least), 8 * length)
