"""Show that the decoder vectors catch mistakes that a port can make: put each into the plain decoder, and verify it.

The exit status is 0 if the decoder passes as it is, and every mutant gives wrong samples.
"""

import argparse
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ringlet.errors import InputError

from ..conformance.checks import list_checks
from ..conformance.folder import VECTORS, Failure
from ..conformance.outside_decoder import OutsideDecoder, Refusal
from ..plain_decoder import tables


class Mistake(NamedTuple):
    vectors: str
    """A glob for those that are meant to catch it."""
    file: str
    right: str
    wrong: str


_OWN = "own_and_spare(packet)[0]"
_RARE = "rare-arithmetic-*"
_FORMAT_1_MISTAKES = {
    "frame_number is kept in 8 bits": Mistake("long-*", "synthesis.py", "+ 1) % 65536", "+ 1) % 256"),
    "frame_number wraps at 32768": Mistake("long-*", "synthesis.py", "+ 1) % 65536", "+ 1) % 32768"),
    "frame_number never wraps": Mistake("long-*", "synthesis.py", "+ 1) % 65536", "+ 1)"),
    "own bytes are split again": Mistake("spares-*", "decoder.py", _OWN, f"own_and_spare({_OWN})[0]"),
    "a spare replaces empty own bytes": Mistake("spares-*", "decoder.py", "if packet else", f"if {_OWN} else"),
    "concealment lasts 11 frames": Mistake("loss-runs-*", "synthesis.py", "CONCEALED = 10", "CONCEALED = 11"),
    "the cepstrum rounds the other way": Mistake(
        _RARE, "header.py", "-shift(bounded(total, 56), 16)", "shift(-bounded(total, 56), 16)"
    ),
    "the postfilter's likeness test is >=": Mistake(_RARE, "pitch_filters.py", "2 * overlap >", "2 * overlap >="),
    "an atom's energy lacks its 1 +": Mistake(_RARE, "atoms.py", "1 + dot(wave, wave)", "max(dot(wave, wave), 1)"),
    "noise is not saturated after its gain": Mistake(
        _RARE, "synthesis.py", "saturate(amplify(noise[t], log_gain))", "amplify(noise[t], log_gain)"
    ),
    "page checksums are not checked": Mistake(
        "damaged-*", "ogg.py", " and page.checksum == checksum(data[offset : page.end])", ""
    ),
    "a lost page is filled too late": Mistake(
        "damaged-*", "container.py", '[b""] * gap + page.packets', 'page.packets + [b""] * gap'
    ),
    "joined streams keep the first one's band": Mistake(
        "joined-bands-*",
        "container.py",
        "streams.append(open_stream(page))",
        "streams.append(open_stream(page)); streams[-1].coded_rate = streams[0].coded_rate",
    ),
}
_FORMAT_2_MISTAKES = {
    "a tie in dealing goes to the last strand": Mistake(
        "cuts-stereo-*", "format2/dealing.py", "min(waiting,", "min(waiting[::-1],"
    ),
    "a body may pass 254 bytes": Mistake("wrappers-*", "format2/packet.py", "strides, 254)", "strides, 255)"),
    "a packet may pass 4096 bytes": Mistake(
        "wrappers-*", "format2/packet.py", "MOST_BYTES = 4096", "MOST_BYTES = 8192"
    ),
    "a third pair of spares is read": Mistake("wrappers-*", "format2/packet.py", "start < 4", "start < 6"),
    "the nearer lag rounds down": Mistake("wrappers-*", "format2/packet.py", "(lag + 1) // 2", "lag // 2"),
    "of equal spares the farthest is used": Mistake(
        "wrappers-*", "format2/packet.py", "max(spares,", "max(spares[::-1],"
    ),
    "a spare with no stride hides its twin": Mistake("wrappers-*", "format2/packet.py", "== lag and stride", "== lag"),
    "spares reach back 49 packets": Mistake("wrappers-*", "format2/packet.py", "LONGEST_LAG = 50", "LONGEST_LAG = 49"),
    "a table may lack its last byte": Mistake("seals-*", "format2/sealing.py", "length > len(reader.data) or ", ""),
    "the seal's margin is not checked": Mistake("seals-*", "format2/sealing.py", " or reader.offset < margin", ""),
    "a stride rounds toward zero": Mistake(
        "random-narrow", "format2/table.py", "share * 256 // 3", "int(share * 256 / 3)"
    ),
    "a foretold share rounds down": Mistake("packets-80ms-*", "format2/table.py", "before.level + 1)", "before.level)"),
    "both channels' first kinds weigh alike": Mistake("stereo-narrow", "format2/headers.py", "5 + channel", "5"),
    "an angle that is not read is 0": Mistake("angles-*", "format2/decoder.py", "else self.angle", "else 0"),
    "the angle's glide rounds toward zero": Mistake(
        "angles-*",
        "format2/stereo.py",
        "16 * (angle - before) * clamp(t + 1 - start, 0, length) // length",
        "int(16 * (angle - before) * clamp(t + 1 - start, 0, length) / length)",
    ),
    "the top band turns as early as the rest": Mistake(
        "stereo-full", "format2/decoder.py", "angle, 192)", "angle, 96)"
    ),
    "both channels have the same noise": Mistake("stereo-narrow", "format2/decoder.py", "32768 * channel", "0"),
    "the second channel's number never wraps": Mistake("long-*", "synthesis.py", "+ 1) % 65536", "+ 1)"),
    "comfort noise's top band fades": Mistake("dtx-full", "format2/top_band.py", "0 if steady else 256", "256"),
    "silence keeps the top band's state": Mistake(
        "top-extremes-*", "format2/decoder.py", "self.top_band = TopBand()\n            return", "return"
    ),
    "a pass that is cut short makes a grid fine": Mistake(
        "cuts-full",
        "format2/top_levels.py",
        "    grid.moves = []\n",
        "    grid.moves = []\n    grid.fine |= rows == SLOTS\n",
    ),
    "the top band's gain has no limit": Mistake(
        "top-extremes-*",
        "format2/top_band.py",
        "bounded(exp2(min(highest, 6144) + 2560",
        "bounded(exp2(min(highest, 6145) + 2560",
    ),
    "the faintest slots are not left out": Mistake(
        "top-extremes-*", "format2/top_band.py", "highest < 1024", "highest < 1"
    ),
    "the header's first frame is ignored": Mistake("first-frame-*", "format2/decoder.py", "first_frame + ", ""),
    "the skip is rounded down": Mistake(
        "source-44100-*",
        "container.py",
        "ceil_divide(self.skip * self.source_rate, self.coded_rate)",
        "self.skip * self.source_rate // self.coded_rate",
    ),
}
MISTAKES = {name: each._replace(vectors=f"decoder/{each.vectors}") for name, each in _FORMAT_1_MISTAKES.items()}
MISTAKES |= {name: each._replace(vectors=f"decoder2/{each.vectors}") for name, each in _FORMAT_2_MISTAKES.items()}


def copy_plain_decoder(scratch: Path) -> Path:
    """A copy that may be changed, with the tables where it looks for them."""
    shutil.copytree(tables.FOLDER, scratch / "tables")
    source, copy = Path(tables.__file__).parent, scratch / "tools" / "plain_decoder"
    return shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))


@contextmanager
def making(mistake: Mistake, package: Path) -> Iterator[None]:
    path = package / mistake.file
    source = path.read_text("utf-8")
    if source.count(mistake.right) != 1:
        sys.exit(f"error: {mistake.file} must hold {mistake.right!r} exactly once")
    path.write_text(source.replace(mistake.right, mistake.wrong), "utf-8")
    try:
        yield
    finally:
        path.write_text(source, "utf-8")


def failing_vectors(package: Path, only: str) -> Iterator[str]:
    program = (
        f"import sys; sys.path.insert(0, {str(package.parent)!r}); from {package.name}.__main__ import main; main()"
    )
    decoder = OutsideDecoder(shlex.join([sys.executable, "-B", "-S", "-c", program]) + " {in} {out}", timeout=300)
    for name, check in list_checks(VECTORS, outside=decoder, only=only, versions=(1, 2)).items():
        try:
            check()
        except Refusal as refusal:  # a mutant that merely crashes shows nothing about the vectors
            sys.exit(f"error: {name}: {refusal}")
        except Failure:
            yield name.removeprefix("decoder/")


def count_caught(package: Path, only: str | None) -> int:
    for glob in sorted({only or mistake.vectors for mistake in MISTAKES.values()}):
        if failures := list(failing_vectors(package, glob)):
            sys.exit(f"error: with no mistake in it, the decoder fails {', '.join(failures)}")
    caught = 0
    for name, mistake in MISTAKES.items():
        with making(mistake, package):
            failures = list(failing_vectors(package, only or mistake.vectors))
        caught += bool(failures)
        print(f"caught {name}: {', '.join(failures)}" if failures else f"MISSED {name}", flush=True)
    return caught


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m ringlet.tools.native.mutations", description=__doc__)
    parser.add_argument(
        "--only", metavar="GLOB", help="use the vectors of such names, not those meant for each mistake"
    )
    only = parser.parse_args().only
    with tempfile.TemporaryDirectory(prefix="ringlet-") as scratch:
        try:
            caught = count_caught(copy_plain_decoder(Path(scratch)), only)
        except InputError as error:
            sys.exit(f"error: {error}")
    print(f"{caught} of {len(MISTAKES)} mistakes are caught.")
    sys.exit(caught < len(MISTAKES))


if __name__ == "__main__":
    main()
