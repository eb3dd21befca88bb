"""The plain decoder against the kernels, in format 2."""

from itertools import islice
from random import Random

import numpy as np
import pytest

import ringlet
from ringlet.mode import CODED_RATES, Mode
from ringlet.tools.benchmarks.fuzz_format2 import hostile_packets
from ringlet.tools.conformance.random_tables import random_table
from ringlet.tools.conformance.streams import stream_in
from ringlet.tools.plain_decoder.__main__ import decode_stream
from ringlet.tools.plain_decoder.container import read_streams

all_bands = pytest.mark.parametrize("band", CODED_RATES)


def assert_both_agree(data):
    (stream,) = read_streams(data, pytest.fail)
    samples, _ = ringlet.decode(data)
    assert samples.any()
    assert np.array_equal(np.frombuffer(decode_stream(stream), "<i2"), samples.ravel())


def encoded(mode, packets, kbps, **options):
    """A breathy vowel, which in stereo moves to the right."""
    t = np.arange(packets * mode.samples_in_packet(mode.coded_rate)) / mode.coded_rate
    voice = 0.1 * sum(np.sin(2 * np.pi * k * (130 * t + 40 * t**2)) / k for k in range(1, 16))
    voice += np.random.default_rng(0).normal(0, 0.005, len(t))
    samples = np.stack([voice * np.cos(9 * t), voice * np.sin(9 * t)], axis=1)[:, : mode.channels]
    options |= {"band": mode.band, "channels": mode.channels, "packet_ms": mode.packet_ms, "version": 2}
    return ringlet.encode(samples, mode.coded_rate, kbps * mode.channels, **options)


@all_bands
@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("frames", range(1, 7))
def test_agrees_on_the_encoder_in_every_mode(band, channels, frames):
    assert_both_agree(encoded(Mode(band, 2, channels, frames), 2 if frames < 4 else 1, 14))


@pytest.mark.parametrize("mode", [Mode("narrow", 2, 2), Mode("wide", 2, 1, 2), Mode("full", 2)], ids=str)
def test_agrees_on_every_prefix_of_a_packet_and_of_its_spares(mode):
    packet = ringlet.packets(encoded(mode, 4, 12, constant=True, redundancy=5))[3]
    assert packet[0] == 206
    assert_both_agree(stream_in(mode, [each for end in range(len(packet) + 1) for each in (b"", packet[:end])]))


@all_bands
@pytest.mark.parametrize(("channels", "frames"), [(1, 1), (2, 2)])
def test_agrees_on_hostile_packets(band, channels, frames):
    mode = Mode(band, 2, channels, frames)
    assert_both_agree(stream_in(mode, list(islice(hostile_packets(mode, Random(band)), 32 // mode.parts))))


def test_a_table_that_lacks_its_last_byte_does_not_borrow_it_from_an_earlier_packet():
    rng, mode = Random(0), Mode("narrow", 2)
    for table in (random_table(mode, rng) for _ in range(100)):
        # Neither opens a table, so both are lost, but they leave different bytes behind.
        after = [
            ringlet.decode(stream_in(mode, [b"\xbe\xff" + filler * 20, table[:-1]]))[0] for filler in (b"\0", b"U")
        ]
        assert np.array_equal(*after)
