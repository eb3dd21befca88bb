"""`ringlet cut`"""

from typing import Annotated

import typer

from .options import Force, Jobs, Quiet, Scheduler, Seconds, StreamsIn, Strict, kbps, time


def command(
    source: StreamsIn,
    target: Annotated[str, typer.Argument(metavar="OUT", help="A .rlt file, a folder, or -.")],
    bitrate: Annotated[
        float | None, typer.Option("--bitrate", "-b", parser=kbps, metavar="KBPS", help="The new mean rate in kb/s.")
    ] = None,
    no_top_band: Annotated[
        bool, typer.Option("--no-top-band", help="Drop the top of the full band, which leaves the wide band.")
    ] = False,
    no_redundancy: Annotated[
        bool, typer.Option("--no-redundancy", help="Drop what the packets repeat of earlier ones.")
    ] = False,
    start: Annotated[
        float | None,
        typer.Option(parser=time, metavar="TIME", help="Drop what lies before this: seconds, or as in 1:02:03.5."),
    ] = None,
    seconds: Seconds = None,
    strict: Strict = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Trim a .rlt file, or lower its rate, without re-encoding it.

    A trim is exact in format 2, and begins at a frame of 20 ms in format 1. Chapters move with it.

    With -b each packet becomes a prefix of itself. A file that is already at or below the rate stays as it is. What is
    dropped goes first, and -b then applies to the rest.

    Examples:
      ringlet cut talk.rlt small.rlt -b 8
      ringlet cut talk.rlt quote.rlt --start 1:02:03.5 --seconds 20
      ringlet cut studio.rlt wide.rlt --no-top-band
      ringlet cut call.rlt kept.rlt --no-redundancy -b 12
      ringlet cut archive/ preview/ -b 6
    """
    from ringlet.files.seeking import Excerpt

    excerpt = Excerpt.if_given(start, seconds)
    if bitrate is None and not (excerpt or no_top_band or no_redundancy):
        raise typer.BadParameter(
            "say what to cut, with --start, --seconds, --bitrate, --no-top-band or --no-redundancy."
        )

    from ...batch.conversions import Cut
    from ...batch.folders import convert

    cut = Cut(bitrate, strict, top_band=not no_top_band, redundancy=not no_redundancy, excerpt=excerpt)
    convert(cut, source, target, force=force, jobs=jobs, scheduler=scheduler, quiet=quiet)
