"""Encoding a whole signal in format 2."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ...arrays import Pcm
from ...format2.layout import layout_of
from ...kernels import Records
from ...mode import Mode
from ...pcm.samples import regroup
from ...settings import Settings
from ..analysis.pitch_hints import PitchHints
from ..options import options_of
from ..rate_control.demand import Demand
from ..rate_control.look_ahead import BATCH_FRAMES, allocate_ahead
from ..threads import code_in_threads
from .batches import PacketBatch, PacketCoder, analyse_packets, code_packets, protect_packets
from .intake import Intake
from .plan import PacketPlan, plan_packets
from .protection import Protector


def encode_long_packets(blocks: Iterable[Pcm], mode: Mode, settings: Settings, threads: int = 1) -> Iterator[bytes]:
    """Of blocks at the coded rate. Neither where they fall nor the number of threads changes a byte."""
    return encode_by_plan(packet_plan_for(mode, settings), blocks, mode, settings.pitch, threads)


def encode_by_plan(
    plan: PacketPlan, blocks: Iterable[Pcm], mode: Mode, pitch: str = Settings.pitch, threads: int = 1
) -> Iterator[bytes]:
    """`encode_long_packets` for any plan, as tuning needs."""
    protector, batches = Protector.new(), allocated_packets(plan, blocks, mode, pitch)
    for batch in code_in_threads(partial(code_packets, plan), PacketCoder.new, batches, threads):
        protect_packets(plan, protector, batch)
        packets = np.asarray(batch.packets[: batch.count // mode.parts])
        yield from (
            octets[:length].tobytes() for octets, length in zip(packets["octets"], packets["length"], strict=True)
        )


def packet_plan_for(mode: Mode, settings: Settings) -> PacketPlan:
    plan = PacketPlan.new()
    plan_packets(layout_of(mode), options_of(settings), plan)
    return plan


def allocated_packets(
    plan: PacketPlan, blocks: Iterable[Pcm], mode: Mode, pitch: str = Settings.pitch
) -> Iterator[PacketBatch]:
    """The packets of the blocks, analysed and ready to be coded. The last is filled with zeros."""
    intake, hints, budget = Intake.new(), PitchHints(mode.coded_rate, pitch), plan.parts.budget
    size = mode.samples_in_packet(mode.coded_rate) * mode.channels

    def analysed(samples: Pcm) -> tuple[PacketBatch, Records[Demand]]:
        batch, samples = PacketBatch.new(), np.concatenate([samples, np.zeros(-len(samples) % size, np.int16)])
        analyse_packets(plan, samples, hints.periods_of(samples.reshape(-1, size // mode.frames)), intake, batch)
        return batch, batch.demands[: batch.count]

    stretches = regroup((block.ravel() for block in blocks), BATCH_FRAMES // mode.parts * size)
    batches: Iterator[tuple[PacketBatch, Records[Demand]]] = map(analysed, stretches)
    if not budget.is_constant:
        batches = allocate_ahead(plan.parts.tuning, batches, budget.mean_bytes, budget.most_bytes)
    return (batch for batch, _ in batches)
