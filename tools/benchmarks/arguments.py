"""The command line that the benchmarks against Opus share."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ringlet.errors import RingletError
from ringlet.settings import DEFAULT_EFFORT

from ..terminal import explain
from .measures import MEASURES
from .peers import Opus
from .scoring import Scorer, open_scorer


def benchmark_parser(description: str | None, *, kbps: dict[str, list[float]], every: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    for band, rates in kbps.items():
        text = f"{band}band rates; none skips the band (default: %(default)s)"
        parser.add_argument(f"--{band}", type=float, nargs="*", default=rates, metavar="KBPS", help=text)
    parser.add_argument("--measures", nargs="+", choices=MEASURES, default=["pesq", "estoi"])
    parser.add_argument("--effort", type=int, default=DEFAULT_EFFORT)
    parser.add_argument("--enhance", action="store_true", help="decode Ringlet with its enhancer")
    parser.add_argument("--every", type=int, default=every, metavar="N", help=f"use every Nth file (default: {every})")
    parser.add_argument("-j", "--jobs", type=int, default=1, help="score in this many processes")
    return parser


def print_benchmark(parser: argparse.ArgumentParser, table: Callable[[argparse.Namespace, Scorer], str]) -> None:
    """Print the table, or end with one line that says why not."""
    arguments = parser.parse_args()
    if arguments.every < 1:
        parser.error("--every must be 1 or more")
    with errors_as_one_line(parser):
        enhanced = ", enhanced" if arguments.enhance else ""
        versus = f"Against {Opus.version()}, with Ringlet at effort {arguments.effort}{enhanced}."
        with open_scorer(arguments.measures, arguments.jobs) as scorer:
            print(f"{table(arguments, scorer)}\n\n{versus}")


@contextmanager
def errors_as_one_line(parser: argparse.ArgumentParser) -> Iterator[None]:
    try:
        yield
    except (RingletError, OSError) as error:
        parser.exit(1, f"error: {explain(error)}\n")
