"""What `ringlet info` prints, for streams whose every number is known."""

import json
from pathlib import Path

import pytest
from command_line import run

from ringlet.bitstream.header import Header
from ringlet.bitstream.writer import write_stream
from ringlet.mode import Mode

# 3300 bytes in 101 frames of 20 ms are 13.069 kb/s.
WIDE = b"".join(
    write_stream(
        Header(Mode("wide"), 44100, 2), {"title": "話\n"}, [bytes(40)] * 82 + [bytes(20)] + [b""] * 18, lambda: 88641
    )
)
NARROW = b"".join(write_stream(Header(Mode("narrow"), 8000), {}, [bytes(15)] * 50, lambda: 8000))
NO_AUDIO = b"".join(write_stream(Header(Mode("narrow"), 8000), {}, [], lambda: 0))
WIDE_TABLE = """\
format    Ringlet, version 1
band      wide, coded at 16000 Hz
source    44100 Hz, 2 channels
length    2.010 s, 88641 samples
bit rate  13.07 kb/s, 3300 bytes in packets
packets   101, 18 empty, largest 40 bytes
title     話\\n
"""
NARROW_TABLE = """\
format    Ringlet, version 1
band      narrow, coded at 8000 Hz
source    8000 Hz, mono
length    1.000 s, 8000 samples
bit rate  6.00 kb/s, 750 bytes in packets
packets   50, 0 empty, largest 15 bytes
"""
WIDE_FIELDS = {
    "version": 1,
    "band": "wide",
    "channels": 1,
    "packet_ms": 20,
    "coded_rate": 16000,
    "sample_rate": 44100,
    "source_channels": 2,
    "samples": 88641,
    "seconds": 2.01,
    "kbps": 13.069,
    "packets": 101,
    "empty_packets": 18,
    "packet_bytes": 3300,
    "largest_packet": 40,
    "tags": {"title": "話\n"},
    "chapters": [],
}


@pytest.fixture
def info(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = {"wide": WIDE, "narrow": NARROW, "joined": WIDE + NARROW * 2, "none": NO_AUDIO, "short": NARROW[:-50]}
    for name, content in files.items():
        Path(name).write_bytes(content)
    return lambda arguments: (run("info", *arguments.split()), *capsys.readouterr())


def test_the_table(info):
    assert info("wide") == (0, WIDE_TABLE, "")
    joined = f"stream 1 of 3\n{WIDE_TABLE}\nstream 2 of 3\n{NARROW_TABLE}\nstream 3 of 3\n{NARROW_TABLE}"
    Path("two").write_bytes(NARROW * 2)
    assert info("two")[1].startswith("stream 1 of 2\n")
    assert info("joined") == (0, joined, "")
    assert "bit rate  0.00 kb/s, 0 bytes in packets\npackets   0, 0 empty, largest 0 bytes\n" in info("none")[1]


def test_json(info):
    assert info("wide --json") == (0, json.dumps(WIDE_FIELDS | {"streams": [WIDE_FIELDS]}, indent=2) + "\n", "")
    joined = json.loads(info("joined --json")[1])
    totals = {"samples": 176841, "seconds": 4.01, "kbps": 9.552, "packets": 201, "packet_bytes": 4800}
    assert joined == WIDE_FIELDS | totals | {"streams": joined["streams"]}
    assert [stream["kbps"] for stream in joined["streams"]] == [13.069, 6, 6]
    assert json.loads(info("none --json")[1])["kbps"] == 0


def test_several_files_are_each_named(info):
    tables = f"file      wide\n{WIDE_TABLE}\nfile      narrow\n{NARROW_TABLE}"
    assert info("wide narrow") == (0, tables, "")
    wide, narrow = map(json.loads, info("wide narrow --json")[1].splitlines())
    assert wide == WIDE_FIELDS | {"file": "wide", "streams": [WIDE_FIELDS]}
    assert (narrow["file"], narrow["kbps"]) == ("narrow", 6)


def test_a_bad_file_among_several_is_named_and_stops_no_other(info):
    truncated = "short: the stream is truncated: it ends early, at 0.96 s\n"
    status, _, errors = info("short narrow")
    assert (status, errors) == (0, f"ringlet: warning: {truncated}")
    assert info("short narrow missing --strict") == (
        1,
        f"file      narrow\n{NARROW_TABLE}",
        f"ringlet: failed: {truncated}"
        "ringlet: failed: cannot read missing: No such file or directory\n"
        "ringlet: error: 2 of 3 files failed\n",
    )
