"""Coding a file's batches on several threads."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

Coder = TypeVar("Coder")
Batch = TypeVar("Batch")


def code_in_threads(
    code: Callable[[Coder, Batch], None], new_coder: Callable[[], Coder], batches: Iterable[Batch], threads: int
) -> Iterator[Batch]:
    """Each batch once it is coded, in order, with a bounded number under way."""
    idle: SimpleQueue[Coder] = SimpleQueue()
    for _ in range(threads):
        idle.put(new_coder())

    def coded(batch: Batch) -> Batch:
        coder = idle.get()
        try:
            code(coder, batch)
            return batch
        finally:
            idle.put(coder)

    if threads == 1:
        yield from map(coded, batches)
        return
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Batch]] = deque()
        for batch in batches:
            pending.append(pool.submit(coded, batch))
            if len(pending) > threads:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)
