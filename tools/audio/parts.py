"""The outputs of a command that splits a recording into parts which sum to it."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ringlet.arrays import Floats
from ringlet.errors import InputError

from ..output import check_output
from ..plots.plotting import check_picture
from .reader import Audio
from .writer import create_audio


@contextmanager
def create_parts(
    paths: Sequence[Path | None], audio: Audio, source: Path, *, plot: Path | None, force: bool
) -> Iterator[Callable[[Sequence[Floats]], None]]:
    """Gives `write(blocks)`, with a block for each of `paths`. A part whose path is None is dropped.

    A `plot` that could not be saved afterwards is refused now.
    """
    outputs = [os.path.realpath(path) for path in (*paths, plot) if path is not None]
    if len(set(outputs)) < len(outputs):
        raise InputError("two outputs have the same name: give each its own")
    if plot is not None:
        check_picture(plot)
        check_output(plot, force=force, inputs=[source])
    # Floats neither clip nor round, which keeps the sum.
    floats = None not in paths
    with ExitStack() as stack:
        writers = {
            index: stack.enter_context(
                create_audio(path, audio.rate, force=force, inputs=[source], tags=audio.tags, floats=floats)
            )
            for index, path in enumerate(paths)
            if path is not None
        }

        def write(blocks: Sequence[Floats]) -> None:
            for index, writer in writers.items():
                writer.write(blocks[index])

        yield write
