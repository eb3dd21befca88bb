"""Show that the decoder vectors catch mistakes that a port can make: put each into the C decoder, and verify it.

It needs a checkout, make and a C compiler. The exit status is 0 if the decoder passes as it is, and every mutant fails.
"""

import argparse
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..conformance.checks import list_checks
from ..conformance.folder import VECTORS, Failure
from ..conformance.outside_decoder import OutsideDecoder

CHECKOUT = Path(__file__).resolve().parents[2]


class Mistake(NamedTuple):
    file: str
    right: str
    wrong: str


_NEXT_NUMBER = "(decoder->frame_number + 1) % FRAME_NUMBERS"
MISTAKES = {
    "frame_number is kept in 8 bits": Mistake("decoder/synthesis.c", _NEXT_NUMBER, "(decoder->frame_number + 1) % 256"),
    "frame_number wraps at 32768": Mistake("decoder/synthesis.c", _NEXT_NUMBER, "(decoder->frame_number + 1) % 32768"),
    "frame_number never wraps": Mistake("decoder/synthesis.c", _NEXT_NUMBER, "decoder->frame_number + 1"),
    "own bytes are split again": Mistake("decoder/decoder.c", "? split(packet).own", "? split(split(packet).own).own"),
    "a spare replaces empty own bytes": Mistake("decoder/decoder.c", "packet.size > 0 ?", "split(packet).own.size ?"),
    "concealment lasts 11 frames": Mistake("decoder/synthesis.c", "MOST_CONCEALED = 10", "MOST_CONCEALED = 11"),
    "the cepstrum rounds the other way": Mistake("decoder/envelope.c", "-shift(total, 16)", "shift(-total, 16)"),
    "the postfilter's likeness test is >=": Mistake("decoder/harmonic.c", "2 * overlap >", "2 * overlap >="),
    "an atom's energy lacks its 1 +": Mistake("decoder/atoms.c", "isqrt(energy)", "isqrt(energy - (energy > 1))"),
    "noise is not saturated after its gain": Mistake(
        "decoder/synthesis.c", "saturate(shift(noise[t] * gain, 16))", "limit(shift(noise[t] * gain, 16), 1 << 30)"
    ),
    "page checksums are not checked": Mistake("container/ogg.c", "return rl_checksum(", "return true || rl_checksum("),
    "a lost page is not filled": Mistake("container/reader.c", "reader->gap = gap;", "reader->gap = 0;"),
    "joined streams keep the first one's band": Mistake(
        "container/reader.c", ".rate = header", ".rate = reader->stream.rate ? reader->stream.rate : header"
    ),
}


def copy_checkout(scratch: Path) -> Path:
    """A native/ folder that may be changed and built, with links to what its Makefile reads."""
    for name in ("codec", "tools", "pyproject.toml"):
        (scratch / name).symlink_to(CHECKOUT / name)
    built = shutil.ignore_patterns("build", "libringlet.*", "ringlet-decode", "node_modules")
    return shutil.copytree(CHECKOUT / "native", scratch / "native", ignore=built)


@contextmanager
def making(mistake: Mistake, native: Path) -> Iterator[None]:
    path = native / "src" / mistake.file
    source = path.read_text("utf-8")
    if source.count(mistake.right) != 1:
        sys.exit(f"error: {mistake.file} must hold {mistake.right!r} exactly once")
    path.write_text(source.replace(mistake.right, mistake.wrong), "utf-8")
    try:
        yield
    finally:
        path.write_text(source, "utf-8")


def failing_vectors(native: Path, only: str) -> Iterator[str]:
    subprocess.run(["make", "-s", "ringlet-decode", "CFLAGS=-O1 -w -DRINGLET_NO_DISPATCH"], cwd=native, check=True)
    decoder = OutsideDecoder(f"{shlex.quote(str(native / 'ringlet-decode'))} {{in}} {{out}}", timeout=60)
    for name, check in list_checks(VECTORS, outside=decoder, only=only).items():
        try:
            check()
        except Failure:
            yield name.removeprefix("decoder/")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m ringlet.tools.native.mutations", description=__doc__)
    parser.add_argument("--only", metavar="GLOB", default="*", help="use only the vectors of such names")
    only = parser.parse_args().only
    if not (CHECKOUT / "native").is_dir():
        sys.exit("error: this needs a checkout that is installed as editable")
    caught = 0
    with tempfile.TemporaryDirectory(prefix="ringlet-") as scratch:
        native = copy_checkout(Path(scratch))
        if failures := list(failing_vectors(native, only)):
            sys.exit(f"error: with no mistake in it, the decoder fails {', '.join(failures)}")
        for name, mistake in MISTAKES.items():
            with making(mistake, native):
                failures = list(failing_vectors(native, only))
            caught += bool(failures)
            print(f"caught {name}: {', '.join(failures)}" if failures else f"MISSED {name}", flush=True)
    print(f"{caught} of {len(MISTAKES)} mistakes are caught.")
    sys.exit(caught < len(MISTAKES))


if __name__ == "__main__":
    main()
