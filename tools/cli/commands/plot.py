"""`ringlet plot`: a picture of what a stream holds."""

from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import InputError, StreamError

from ...input import PIPE, input_name, naming, open_input
from ...output import check_output
from .options import Force, Start, time

_LONGEST_SECONDS = 600
_LATEST_START = 1e9


def command(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A .rlt file, or - for standard input.")],
    target: Annotated[
        Path | None,
        typer.Argument(metavar="OUT", help="A .png, .svg or .pdf file, or - for PNG on a pipe.  [default: IN as .png]"),
    ] = None,
    start: Start = 0,
    seconds: Annotated[
        float, typer.Option("--seconds", parser=time, metavar="TIME", help="How much it shows at most.")
    ] = 10,
    force: Force = False,
) -> None:
    """Draw a .rlt file: its spectrogram, its atoms by layer, its pitch and its bytes per packet.

    Examples:
      ringlet plot talk.rlt
      ringlet plot talk.rlt word.svg --start 62.5 --seconds 1
    """
    if not 0 <= start <= _LATEST_START:
        raise InputError(f"--start must be a time in the stream, 0 or later, not {start:g}")
    if not 0 < seconds <= _LONGEST_SECONDS:
        raise InputError(f"--seconds must be above 0 and at most {_LONGEST_SECONDS}, not {seconds:g}")

    from ringlet.bitstream.damage import damage_policy
    from ringlet.bitstream.reader import read_streams

    from ...plots.plotting import check_picture, save_figure
    from ...plots.stream_contents import take_excerpt
    from ...plots.stream_plot import stream_figure

    with open_input(source) as file, naming(source, StreamError):
        target = target or (PIPE if source == PIPE else source.with_suffix(".png"))
        check_picture(target)
        check_output(target, force=force, inputs=[source])
        excerpt = take_excerpt(read_streams(file, damage_policy(strict=False)), start, seconds)
    save_figure(stream_figure(excerpt, input_name(source)), target, force=force, inputs=[source])
