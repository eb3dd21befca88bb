"""`ringlet cut`"""

from typing import Annotated

import typer

from .options import Force, Jobs, Quiet, Scheduler, StreamsIn, Strict, kbps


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
    strict: Strict = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Lower the rate of a .rlt file without re-encoding it.

    Each packet becomes a prefix of itself. A file that is already at or below the rate stays as it is. What is dropped
    goes first, and -b then applies to the rest.

    Examples:
      ringlet cut talk.rlt small.rlt -b 8
      ringlet cut studio.rlt wide.rlt --no-top-band
      ringlet cut call.rlt kept.rlt --no-redundancy -b 12
      ringlet cut archive/ preview/ -b 6
    """
    if bitrate is None and not no_top_band and not no_redundancy:
        raise typer.BadParameter("say what to cut, with --bitrate, --no-top-band or --no-redundancy.")

    from ...batch.conversions import Cut
    from ...batch.folders import convert

    cut = Cut(bitrate, strict, top_band=not no_top_band, redundancy=not no_redundancy)
    convert(cut, source, target, force=force, jobs=jobs, scheduler=scheduler, quiet=quiet)
