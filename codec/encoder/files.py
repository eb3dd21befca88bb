"""Encoding a whole signal, which may look a few seconds ahead to share out its bytes and may use several threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import nullcontext
from typing import TypeVar

import numpy as np

from ..arrays import Pcm, Record
from ..format.band import load_band
from ..pcm.samples import regroup
from ..settings import Settings
from .allocation import BATCH_FRAMES, Share, share_ahead, share_evenly
from .analysis import Analysis, Listener, analyse
from .coding import code_share
from .config import load_search
from .packing import Budget, Packer

Given = TypeVar("Given")
Made = TypeVar("Made")


def encode_packets(blocks: Iterable[Pcm], rate: int, settings: Settings, threads: int = 1) -> Iterator[bytes]:
    """One packet per 20 ms of the blocks. Neither where the blocks fall nor the number of threads changes a byte."""
    settings.check(rate)
    return encode_with(load_band(rate), load_search(rate, settings.effort), blocks, settings, threads)


def encode_with(
    band: Record, search: Record, blocks: Iterable[Pcm], settings: Settings, threads: int = 1
) -> Iterator[bytes]:
    """`encode_packets` for any band and search, as training needs."""
    budget, packer, listener = Budget(settings), Packer(band, settings), Listener(band, search, settings.pitch)

    def code(share: Share[Analysis]) -> tuple[list[bytes], Analysis]:
        return code_share(band, search, share, budget.least, budget.most), share.batch

    with ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool:
        intakes = (listener.take(frames, budget.mean) for frames in whole_frames(blocks, int(band.samples)))
        analyses = _map_ahead(lambda intake: analyse(band, search, intake), intakes, pool, threads)
        shares: Iterator[Share[Analysis]]
        if settings.constant:
            shares = (share_evenly(analysis, analysis.needs, budget.most) for analysis in analyses)
        else:
            shares = share_ahead(search, ((each, each.needs) for each in analyses), budget.mean, budget.most)
        for packets, analysis in _map_ahead(code, shares, pool, threads):
            yield from packer.pack(packets, analysis, budget)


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
