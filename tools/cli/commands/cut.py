"""`ringlet cut`"""

from typing import Annotated

import typer

from .options import Force, Jobs, Quiet, Scheduler, StreamsIn, Strict, kbps


def command(
    source: StreamsIn,
    target: Annotated[str, typer.Argument(metavar="OUT", help="A .rlt file, a folder, or -.")],
    bitrate: Annotated[
        float, typer.Option("--bitrate", "-b", parser=kbps, metavar="KBPS", help="The new mean rate in kb/s.")
    ],
    strict: Strict = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Lower the rate of a .rlt file without re-encoding it.

    Each packet becomes a prefix of itself. A file that is already at or below the rate stays as it is.

    Examples:
      ringlet cut talk.rlt small.rlt -b 8
      ringlet cut archive/ preview/ -b 6
    """
    from ...batch.conversions import Cut
    from ...batch.folders import convert

    convert(Cut(bitrate, strict), source, target, force=force, jobs=jobs, scheduler=scheduler, quiet=quiet)
