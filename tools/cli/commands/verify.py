"""`ringlet verify`"""

from typing import Annotated

import typer

from ringlet.errors import RingletError
from ringlet.mode import NEWEST_VERSION

from ...terminal import printable
from .options import time


def command(
    decoder: Annotated[
        str | None,
        typer.Option(
            "--decoder",
            metavar="COMMAND",
            help="Check this program instead. It reads the .rlt file {in}, and writes {out} at the coded rate, "
            "as headerless 16-bit little-endian samples or as WAV. No shell is involved.",
        ),
    ] = None,
    timeout: Annotated[
        float,
        typer.Option("--timeout", parser=time, metavar="TIME", help="How long --decoder may take over one vector."),
    ] = 60,
    threads: Annotated[
        int, typer.Option("--threads", min=1, metavar="N", help="Threads for the installed encoder.")
    ] = 1,
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="GLOB", help="Check only the vectors of such names; may be repeated."),
    ] = None,
    versions: Annotated[
        list[int] | None,
        typer.Option(
            "--format-version",
            min=1,
            max=NEWEST_VERSION,
            metavar="N",
            help="Check the vectors of this format; may be repeated.  [default: all, but 1 with --decoder]",
        ),
    ] = None,
) -> None:
    """Check this codec, or your decoder, against the test vectors.

    Examples:
      ringlet verify
      ringlet verify --decoder './my_decoder {in} {out}'
      ringlet verify --decoder './my_decoder {in} {out}' --only 'loss-*'
      ringlet verify --decoder './my_decoder {in} {out}' --format-version 2
    """
    from ...conformance.checks import list_checks
    from ...conformance.folder import VECTORS
    from ...conformance.outside_decoder import OutsideDecoder

    outside = None if decoder is None else OutsideDecoder(decoder, timeout)
    versions = versions or ([1] if outside else list(range(1, NEWEST_VERSION + 1)))
    chosen = [
        list_checks(VECTORS, outside=outside, threads=threads, only=glob, versions=versions) for glob in only or ["*"]
    ]
    checks, failures = {name: check for each in chosen for name, check in each.items()}, 0
    for name, check in checks.items():
        try:
            check()
        except RingletError as error:
            failures += 1
            print(f"FAIL {name}: {printable(str(error))}", flush=True)
        else:
            print(f"ok   {name}", flush=True)
    if failures:
        raise RingletError(f"{failures} of {len(checks)} vectors failed")
    print(f"{len(checks)} of {len(checks)} vectors passed.")
