"""Encoding a whole signal, which may look a few seconds ahead to share out its bytes and may use several threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from queue import SimpleQueue
from typing import TypeVar

import numpy as np

from ..arrays import Pcm
from ..compiling.records import Records
from ..format.band import Band, load_band
from ..pcm.samples import regroup
from ..settings import Settings
from .analysis import Analysis
from .config import Config, load_config
from .core import BatchEncoder
from .demand import Demand
from .look_ahead import BATCH_FRAMES, allocate_ahead
from .packing import Packer

Given = TypeVar("Given")
Made = TypeVar("Made")
Batch = tuple[Records[Analysis], Records[Demand]]


def encode_packets(blocks: Iterable[Pcm], rate: int, settings: Settings, threads: int = 1) -> Iterator[bytes]:
    """One packet per 20 ms of the blocks. Neither where the blocks fall nor the number of threads changes a byte."""
    settings.check(rate)
    config = load_config(rate, settings.effort, settings.kbps)
    return encode_with(load_band(rate), config, blocks, settings, threads)


def encode_with(
    band: Band, config: Config, blocks: Iterable[Pcm], settings: Settings, threads: int = 1
) -> Iterator[bytes]:
    """`encode_packets` for any band and configuration, as training needs."""
    analyser, packer = BatchEncoder(band, config, settings, 1), Packer(band, settings.dtx)
    packer.set_budget(analyser.budget)
    idle: SimpleQueue[BatchEncoder] = SimpleQueue()
    for _ in range(threads):
        idle.put(BatchEncoder(band, config, settings, BATCH_FRAMES))

    def code(batch: Batch) -> tuple[list[bytes], Records[Analysis]]:
        coder = idle.get()
        try:
            return coder.code(*batch), batch[0]
        finally:
            idle.put(coder)

    batches: Iterator[Batch] = map(analyser.analyse, whole_frames(blocks, int(band.samples)))
    if not settings.constant:
        batches = allocate_ahead(config, batches, analyser.budget.mean_bytes, analyser.budget.most_bytes)
    with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
        for packets, analyses in _map_ahead(code, batches, pool, threads):
            yield from packer.pack_all(packets, analyses)


def whole_frames(blocks: Iterable[Pcm], size: int) -> Iterator[Pcm]:
    """Batches with one frame to a row. The last frame is filled with zeros."""
    for batch in regroup(blocks, BATCH_FRAMES * size):
        yield np.concatenate([batch, np.zeros(-len(batch) % size, np.int16)]).reshape(-1, size)


def _map_ahead(
    function: Callable[[Given], Made], items: Iterable[Given], pool: Executor | None, ahead: int
) -> Iterator[Made]:
    """`map`, with a bounded number of items under way in the pool."""
    if pool is None:
        yield from map(function, items)
        return
    pending: deque[Future[Made]] = deque()
    for item in items:
        pending.append(pool.submit(function, item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    for future in pending:
        yield future.result()
