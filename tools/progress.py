"""A progress bar on the terminal, for work that turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from .terminal import printable

Advance = Callable[[float], None]


@contextmanager
def progress(description: str | None, total: float | None, *, after: float = 0.5) -> Iterator[Advance]:
    """Gives `advance(amount)`. The bar appears once `after` seconds have passed.

    There is none without a `description`, or unless stderr is a terminal.
    """
    due = time.monotonic() + after
    on_terminal = sys.stderr.isatty()
    done = 0.0
    show: Advance | None = None

    def advance(amount: float) -> None:
        nonlocal done, show
        done += amount
        if show is None and description and on_terminal and time.monotonic() >= due:
            show = stack.enter_context(_bar(description, total, done))
        if show is not None:
            show(done)

    with ExitStack() as stack:
        advance(0)
        yield advance


@contextmanager
def _bar(description: str, total: float | None, done: float) -> Iterator[Advance]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(printable(description), total=total, completed=int(done))
    with bar:
        yield lambda completed: bar.update(task, completed=completed)
