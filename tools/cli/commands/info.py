"""`ringlet info`"""

from pathlib import Path
from typing import Annotated

import typer

from ringlet.errors import InputError, StreamError

from .options import Json, Strict


def command(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A .rlt file, or - for standard input.")],
    as_json: Json = False,
    trace: Annotated[
        bool, typer.Option("--trace", help="Print each frame's decoded fields and check value instead.")
    ] = False,
    strict: Strict = False,
) -> None:
    """Describe a .rlt file: its band, length, rate and tags.

    Examples:
      ringlet info talk.rlt
      ringlet info talk.rlt --json | jq .kbps
      ringlet info talk.rlt --trace | less
    """
    from ringlet.bitstream.damage import damage_policy
    from ringlet.bitstream.summary import summarise

    from ...input import naming, open_input
    from ..description import json_lines, table_lines, trace_streams

    if trace and as_json:
        raise InputError("--trace is plain text, and cannot be combined with --json")
    with open_input(source) as file, naming(source, StreamError):
        if trace:
            lines = trace_streams(file, damage_policy(strict))
        else:
            lines = (json_lines if as_json else table_lines)(summarise(file, damage_policy(strict)))
        for line in lines:
            print(line)
