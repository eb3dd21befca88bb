import zlib

import numpy as np
import pytest

import ringlet
from ringlet.tools.cli.trace import trace_lines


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
