"""Arguments and options that several verbs share. Defaults belong to each command: `force: Force = False`."""

import re
from pathlib import Path
from typing import Annotated

import typer


def kbps(text: str | float) -> float:
    """A bit rate in kb/s, which may be written as for ffmpeg: 12k."""
    try:
        return float(re.sub(r"(?i)k(b/s|bps|bit/s)?$", "", str(text)))
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a rate in kb/s, such as 12 or 12k.") from None


AudioIn = Annotated[Path, typer.Argument(metavar="IN", help="An audio file, or - for standard input.")]
AudioOut = Annotated[
    Path, typer.Argument(metavar="OUT", help="An audio file, in the format of its extension, or - for WAV on a pipe.")
]
Force = Annotated[bool, typer.Option("--force", "-f", help="Overwrite output that exists.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show only warnings and errors.")]
Raw = Annotated[
    int | None,
    typer.Option("--raw", metavar="RATE", help="Read headerless PCM (16-bit, little-endian, mono) at this rate."),
]
Channel = Annotated[
    int | None, typer.Option("--channel", metavar="N", help="Take this channel, counted from 1, instead of a mix.")
]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="PICTURE", help="Also draw a picture to this file.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
StreamsIn = Annotated[
    Path, typer.Argument(metavar="IN", help="A .rlt file, a folder of them, or - for standard input.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Refuse a damaged or truncated stream, instead of warning.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Processes for a folder.  [default: all cores]"),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run a folder on the Dask cluster with this scheduler."),
]
