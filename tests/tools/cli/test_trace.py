import json
import re
import zlib
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import pytest
from command_line import run, start, vowel
from streams import DECODER_2_VECTORS

import ringlet
from ringlet.mode import Mode
from ringlet.tools.cli.trace import format_2_lines, trace_lines


def checks(lines, name):
    return [int(line.partition("=")[2], 16) for line in lines if line.startswith(f"  check {name}=")]


@pytest.mark.parametrize("rate", [8000, 16000])
def test_output_checks_are_those_of_the_decoded_frames(rate):
    random = np.random.default_rng(1)
    packets = [random.bytes(size) for size in (40, 0, 300, 1, 9, 0, 0, 80, 20)]
    decoder = ringlet.Decoder(rate)
    frames = [decoder.decode(packet) for packet in packets]
    assert checks(trace_lines(packets, rate), "output") == [zlib.crc32(f.astype("<i2").tobytes()) for f in frames]


def test_a_spare_is_traced_in_place_of_an_empty_packet():
    first, second = bytes(range(150, 180)), bytes(range(160, 190))
    repaired = list(trace_lines([b"", bytes([255, len(second)]) + second + first], 16000))
    whole = list(trace_lines([first, second], 16000))
    assert repaired == [f"frame 0 spare={first.hex()}", *whole[1:]]


def test_frames_without_speech_show_their_kind_alone():
    lines = list(trace_lines([bytes(2), b""], 8000))
    assert [line for line in lines if not line.startswith("  check")] == [
        "frame 0 own=0000",
        "  header kind=SILENCE",
        "frame 1 spare=",
        "  header kind=LOST",
    ]
    assert checks(lines, "output") == [zlib.crc32(bytes(320))] * 2


def test_format_2_has_a_block_for_each_part():
    stereo = np.stack([vowel(0.2, 48000)] * 2, axis=1)
    packets = ringlet.packets(ringlet.encode(stereo, 48000, 32, band="full", channels=2, packet_ms=40))
    lines = list(format_2_lines(packets[1:2], Mode("full", 2, channels=2, frames=2)))
    assert lines[0] == f"packet 0 own={packets[1].hex()}"
    assert lines[1].startswith(f"  top share={packets[1][0] - 190} bytes=")
    assert lines[2].startswith("  table band=wide channels=2 frames=2 bytes=")
    # Like channels lie on the diagonal, which leaves the second part of each frame silent.
    parts = [(line.split()[1:4], after.split()[1]) for line, after in pairwise(lines) if line.startswith("  part")]
    assert parts == [
        ([str(part), f"frame={part // 2}", "angle=40"], "kind=SILENCE" if part % 2 else "kind=VOICED")
        for part in range(4)
    ]


def test_format_2_checks_the_decoded_samples_and_traces_a_far_spare():
    packets = ringlet.packets(ringlet.encode(vowel(0.6), 16000, 16, packet_ms=40, redundancy=6, reach=0.16))
    packets[3] = packets[4] = packets[-1] = b""
    decoder = ringlet.Decoder(16000, version=2)
    decoded = [decoder.decode(packet, following=packets[after:]) for after, packet in enumerate(packets, 1)]
    lines = list(format_2_lines(packets, Mode("wide", 2, frames=2)))
    assert checks(lines, "output") == [zlib.crc32(each.astype("<i2").tobytes()) for each in decoded]
    frames = np.concatenate(decoded).astype("<i2").reshape(-1, 320)
    assert checks([line[2:] for line in lines], "low") == [zlib.crc32(frame.tobytes()) for frame in frames]
    assert any(line.startswith("  spare lag=4 ") for line in lines)
    assert any(re.fullmatch("packet 3 spare=[0-9a-f]+", line) for line in lines)
    assert lines.count("    header kind=LOST") == 2


@pytest.fixture
def trace(tmp_path, capsys):
    def lines_of(data, *options):
        (tmp_path / "talk.rlt").write_bytes(data)
        assert run("info", tmp_path / "talk.rlt", "--trace", *options) == 0
        return capsys.readouterr().out.splitlines()

    return lines_of


def blocks_of(lines):
    return re.split(r"\n(?=\S)", "\n".join(lines))


def test_json_has_the_fields_of_frames_a_frame_to_a_line(trace):
    data = DECODER_2_VECTORS.read("stereo-full.rlt")
    frames = [json.loads(line) for line in trace(data, "--json")]
    assert frames == [json.loads(json.dumps(asdict(frame))) for frame in ringlet.frames(data)]
    assert {"frequency", "onset", "damping", "amplitude", "phase"} < frames[10]["atoms"][0].keys()
    chosen = [json.loads(line) for line in trace(data, "--json", "--start", "0:00.1", "--seconds", 0.03)]
    assert chosen == frames[10:14]


@pytest.mark.parametrize(
    ("options", "chosen"),
    [
        (["--start", 0.06, "--seconds", 0.04], [3, 4]),
        (["--seconds", 0.001], [0]),
        (["--start", 0.2, "--seconds", 0.02], [10, 11]),
        (["--start", 0.215, "--seconds", 0.001], [11]),  # and not the first stream's padding
        (["--start", 0.34], [13, 14]),
    ],
)
def test_a_stretch_of_the_plain_trace_has_the_lines_of_the_whole(trace, options, chosen):
    data = ringlet.encode(vowel(0.21), 16000) + ringlet.encode(vowel(0.24), 16000, packet_ms=60)
    whole = blocks_of(trace(data))
    assert blocks_of(trace(data, *options)) == [whole[number] for number in chosen]


def test_the_whole_plain_trace_has_the_packets_that_the_header_skips(trace):
    data = DECODER_2_VECTORS.read("skip-wide.rlt")
    assert len(blocks_of(trace(data))) == len(ringlet.packets(data))


@pytest.mark.spawns
def test_a_start_past_the_end_of_a_pipe_is_refused():
    process = start("info", "-", "--trace", "--json", "--start", 1)
    output, errors = process.communicate(ringlet.encode(vowel(0.2), 16000))
    assert (process.returncode, output) == (1, b"")
    assert b"lasts only 0.2 s" in errors


def test_the_checks_start_from_the_headers_first_frame(trace):
    data = DECODER_2_VECTORS.read("first-frame-full.rlt")
    second_packet = DECODER_2_VECTORS.read_samples("first-frame-full").reshape(-1, 2)[1920 - 1234 :][:1920]
    assert checks(trace(data), "output")[1] == zlib.crc32(second_packet.astype("<i2").tobytes())
