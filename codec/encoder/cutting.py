"""Lowering a stream's rate without re-encoding: every packet is cut to a prefix of itself."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np

from ..format.band import Band, load_band
from ..format.frame import Frame, read_frame
from ..format.header import LOST, has_atoms, period_q3, usable_length
from ..format.redundancy import OVERHEAD, own_span, split_packet
from ..kernels import Records, kernel, routine
from ..mode import Mode
from .config import load_config
from .config.tuning import Tuning
from .rate_control.allocation import ANY_LENGTH
from .rate_control.budget import frame_bytes
from .rate_control.demand import SNR_STEPS, Demand, demand_exactly, measure_demand
from .rate_control.look_ahead import BATCH_FRAMES, allocate_ahead

_SPARE_STEPS = 8
"""Spares are asked for only over the highest SNRs, so they go before any frame loses a byte of its own."""


def cut_packets(packets: Iterable[bytes], mode: Mode, kbps: float) -> Iterator[bytes]:
    """The packets at a mean of `kbps`, with the bytes shared between them as the encoder shares them."""
    tuning = load_config(mode.frame_rate).tuning
    read = _demand_reader(mode, tuning)

    def with_demands(batch: list[bytes]) -> tuple[list[bytes], Records[Demand]]:
        demands = Demand.new_array(len(batch))
        for packet, demand in zip(batch, demands, strict=True):
            read(packet, demand)
        return batch, demands

    rest = iter(packets)
    batches = map(with_demands, iter(lambda: list(islice(rest, BATCH_FRAMES // mode.frames)), []))
    for batch, demands in allocate_ahead(tuning, batches, frame_bytes(float(kbps)) * mode.frames, ANY_LENGTH):
        yield from (packet[:length] for packet, length in zip(batch, np.asarray(demands)["length"], strict=True))


def strip_packets(packets: Iterable[bytes], mode: Mode, keeps_top: bool, keeps_spares: bool) -> Iterator[bytes]:
    """The packets without their top band, or their redundancy, or both."""
    if mode.version == 1:
        yield from (packet if keeps_spares else split_packet(packet)[0] for packet in packets)
        return
    from .format2.cutting import Cutter, strip_packet

    cutter = Cutter.new()
    for packet in packets:
        length = strip_packet(packet, keeps_top, keeps_spares, cutter)
        yield cutter.packet.octets.data[:length].tobytes()


def _demand_reader(mode: Mode, tuning: Tuning) -> Callable[[bytes, Demand], None]:
    if mode.version == 1:
        band, frame = load_band(mode.frame_rate), Frame.new()
        return lambda packet, demand: read_demand(band, tuning, packet, frame, demand)
    from .format2.cutting import Cutter, read_packet_demand

    cutter = Cutter.new()
    return lambda packet, demand: read_packet_demand(packet, cutter, demand)


@kernel
def read_demand(band: Band, tuning: Tuning, packet: bytes, frame: Frame, demand: Demand) -> None:
    """How much of the packet it takes to reach each SNR. `frame` is scratch space."""
    start, end = own_span(packet)
    read_frame(band, packet[start:end], frame, False)
    _read_own_demand(band, tuning, frame, demand)
    if start:
        for step in range(SNR_STEPS):
            demand.bits[step] += 8 * OVERHEAD
        with_spare = demand.bits[SNR_STEPS - _SPARE_STEPS :]
        spare_bits = 8 * len(packet) - with_spare[0]
        for step in range(1, _SPARE_STEPS):
            with_spare[step] = with_spare[0] + spare_bits * step // (_SPARE_STEPS - 1)


@routine
def _read_own_demand(band: Band, tuning: Tuning, frame: Frame, demand: Demand) -> None:
    length = frame.coder.length
    is_lost = frame.header.kind == LOST
    is_speech = has_atoms(frame.header)
    if is_speech:
        period = period_q3(band, frame.header)
        measure_demand(band, tuning, frame, period, frame.remainder.trim, tuning.cut_layer_height, demand)
    least = usable_length(frame.coder, band, frame.header, 0, length)
    if not is_speech:
        demand_exactly(0 if is_lost else 8 * least, demand)
    for step in range(SNR_STEPS):
        # The highest steps ask for all that there is, so that a rate above the stream's own cuts nothing.
        whole = step >= SNR_STEPS - _SPARE_STEPS
        demand.bits[step] = 8 * length if whole else min(max(demand.bits[step], 8 * least), 8 * length)
