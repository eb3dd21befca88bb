"""The decoder vectors against the second decoder: it gives their samples, and they reach all of it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ringlet.tools import plain_decoder
from ringlet.tools.conformance.decoder_vectors import RECIPES_BY_VERSION, is_damaged
from ringlet.tools.conformance.folder import VECTORS, Folder, folder_name
from ringlet.tools.plain_decoder.__main__ import decode_stream
from ringlet.tools.plain_decoder.container import read_streams

# Tracing is slow, and what these few reach, all the vectors reach.
WIDEST_REACHING = {
    "decoder": ["random-extreme-narrow", "any-bytes-narrow", "loss-narrow", "dtx-narrow", "joined-wide"],
    "decoder2": [
        "random-stereo-full",
        "top-extremes-full",
        "wrappers-narrow",
        "random-narrow",
        "seals-narrow",
        "angles-narrow",
    ],
}
DECODE_ALL = """
import pathlib, sys
from ringlet.tools.plain_decoder.__main__ import decode_stream, read_streams
for path in sys.argv[1:]:
    for stream in read_streams(pathlib.Path(path).read_bytes(), sys.exit):
        decode_stream(stream)
"""
# The starts of the lines that only a damaged file reaches, by the function that they are in.
DAMAGE_ONLY = {
    "require": ("raise Refusal",),
    "page_at": ("return None",),
    "good_pages": ("bad_pages += 1", "require(bad_pages", "offset = data.find(CAPTURE, offset + 1)"),
    "Stream.output_length": ("granule = len(self.packets)",),
    "salvage": ("",),
    "read_streams": ("report(", "continue", "streams[-1].packets += salvage"),
}


@pytest.mark.parametrize(
    ("version", "name"), [(version, name) for version, recipes in RECIPES_BY_VERSION.items() for name in recipes]
)
def test_the_plain_decoder_gives_the_vector(version, name):
    folder, damage = Folder(VECTORS / folder_name("decoder", version)), []
    streams = read_streams(folder.read(f"{name}.rlt"), damage.append)
    assert b"".join(map(decode_stream, streams)) == folder.read_samples(name).astype("<i2").tobytes()
    assert bool(damage) == is_damaged(name)


def test_the_vectors_reach_every_line_and_branch_that_a_valid_stream_can(tmp_path):
    folder, coverage = Path(plain_decoder.__file__).parent, [sys.executable, "-m", "coverage"]
    (tmp_path / "decode_all.py").write_text(DECODE_ALL)
    vectors = [VECTORS / kind / f"{name}.rlt" for kind, names in WIDEST_REACHING.items() for name in names]
    options = ["--branch", f"--source={folder}", "--omit=*/__main__.py"]
    subprocess.run([*coverage, "run", *options, "decode_all.py", *vectors], cwd=tmp_path, check=True)
    subprocess.run([*coverage, "json", "--quiet"], cwd=tmp_path, check=True)
    files = json.loads((tmp_path / "coverage.json").read_text())["files"]
    assert len(files) == len(list(folder.rglob("*.py"))) - 1
    assert [gap for path, report in files.items() for gap in gaps(Path(path), report)] == []


def gaps(path, report):
    source = path.read_text(encoding="utf-8").splitlines()
    for function, missed in report["functions"].items():
        starts = DAMAGE_ONLY.get(function, ())
        excused = {line for line in missed["missing_lines"] if source[line - 1].strip().startswith(starts)}
        yield from (f"{path.name}:{line}" for line in missed["missing_lines"] if line not in excused)
        yield from (f"{path.name}:{a}->{b}" for a, b in missed["missing_branches"] if not {a, b} & excused)
