"""Encoding a whole signal, which may look a few seconds ahead to share out its bytes and may use several threads."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ..arrays import Pcm
from ..format.band import Band, load_band
from ..format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ..kernels import Records
from ..pcm.samples import regroup
from ..settings import Settings
from .analysis.frame import Analyser
from .analysis.pitch_hints import PitchHints
from .batches import Batch, BatchCoder, analyse_batch, code_batch, pack_batch
from .config import Config, load_config
from .options import options_of
from .packing.packer import Packer
from .plan import Plan, make_plan
from .rate_control.demand import Demand
from .rate_control.look_ahead import BATCH_FRAMES, allocate_ahead
from .threads import code_in_threads


def encode_packets(blocks: Iterable[Pcm], rate: int, settings: Settings, threads: int = 1) -> Iterator[bytes]:
    """One packet per 20 ms of the blocks. Neither where the blocks fall nor the number of threads changes a byte."""
    return encode_with(load_band(rate), load_config(rate), blocks, settings, threads)


def encode_with(
    band: Band, config: Config, blocks: Iterable[Pcm], settings: Settings, threads: int = 1
) -> Iterator[bytes]:
    """`encode_packets` for any band and configuration, as training needs."""
    plan, packer = plan_for(config, settings), Packer.new()
    batches = allocated_batches(band, config, plan, blocks, settings.pitch)
    for batch in code_in_threads(partial(code_batch, band, config, plan), BatchCoder.new, batches, threads):
        pack_batch(band, plan, packer, batch)
        yield from packets_of(batch)


def plan_for(config: Config, settings: Settings) -> Plan:
    plan = Plan.new()
    make_plan(config, options_of(settings), plan)
    return plan


def allocated_batches(
    band: Band, config: Config, plan: Plan, blocks: Iterable[Pcm], pitch: str = Settings.pitch
) -> Iterator[Batch]:
    """The frames of the blocks, analysed and ready to be coded. The last is filled with zeros."""
    analyser, hints, size = Analyser.new(), PitchHints(band.samples * FRAMES_PER_SECOND, pitch), band.samples

    def analysed(samples: Pcm) -> tuple[Batch, Records[Demand]]:
        batch, samples = Batch.new(), np.concatenate([samples, np.zeros(-len(samples) % size, np.int16)])
        analyse_batch(band, config, plan, samples, hints.periods_of(samples.reshape(-1, size)), analyser, batch)
        return batch, batch.demands[: batch.count]

    batches: Iterator[tuple[Batch, Records[Demand]]] = map(analysed, regroup(blocks, BATCH_FRAMES * size))
    if not plan.budget.is_constant:
        batches = allocate_ahead(plan.tuning, batches, plan.budget.mean_bytes, plan.budget.most_bytes)
    return (batch for batch, _ in batches)


def packets_of(batch: Batch) -> list[bytes]:
    packets = np.asarray(batch.packets[: batch.count])
    octets, starts = packets["octets"].tobytes(), range(0, batch.count * MAX_PACKET_BYTES, MAX_PACKET_BYTES)
    return [octets[start : start + length] for start, length in zip(starts, packets["length"].tolist(), strict=True)]
