"""`ringlet info`"""

from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import InputError

from .options import Json, Strict


def command(
    sources: Annotated[list[Path], typer.Argument(metavar="IN...", help=".rlt files, or - for standard input.")],
    as_json: Json = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Print each frame's decoded fields and check value instead.")
    ] = False,
    strict: Strict = False,
) -> None:
    """Describe .rlt files: their format, band, channels, length, rate and tags.

    Examples:
      ringlet info talk.rlt
      ringlet info *.rlt --json | jq .kbps
      ringlet info talk.rlt --trace | less
    """
    from ..description import print_file, print_files

    if trace and as_json:
        raise InputError("--trace is plain text, and cannot be combined with --json")
    if len(sources) == 1:
        print_file(sources[0], as_json=as_json, trace=trace, strict=strict)
    elif trace:
        raise InputError("--trace takes one file")
    else:
        print_files(sources, as_json=as_json, strict=strict)
