"""`ringlet info`"""

from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import InputError

from .options import Json, Seconds, Start, Strict


def command(
    sources: Annotated[
        list[Path], typer.Argument(metavar="IN...", help=".rlt files, folders of them, or - for standard input.")
    ],
    as_json: Json = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Print each frame instead: its raw fields, or with --json in Hz and dB.")
    ] = False,
    start: Start = 0,
    seconds: Seconds = None,
    strict: Strict = False,
) -> None:
    """Describe .rlt files: their format, band, channels, length, rate, tags and chapters.

    Examples:
      ringlet info talk.rlt
      ringlet info *.rlt --json | jq .kbps
      ringlet info archive/ --strict > /dev/null
      ringlet info talk.rlt --trace | less
      ringlet info talk.rlt --trace --json --start 1:02.5 --seconds 0.02 | jq .atoms
    """
    from ..description import is_folder, print_file, print_files

    if trace:
        from ..trace_printing import print_trace

        if len(sources) > 1 or is_folder(sources[0]):
            raise InputError("--trace takes one file")
        print_trace(sources[0], start, seconds, as_json=as_json, strict=strict)
    elif start or seconds is not None:
        raise InputError("--start and --seconds choose the frames of a trace: add --trace")
    elif len(sources) == 1 and not is_folder(sources[0]):
        print_file(sources[0], as_json=as_json, strict=strict)
    else:
        print_files(sources, as_json=as_json, strict=strict)
