from random import Random

import numpy as np
import pytest

from ringlet.format.band import load_band
from ringlet.format.frame import Frame, parse
from ringlet.format.header import COMFORT_NOISE, SILENCE, UNVOICED, VOICED
from ringlet.format.limits import MAX_PACKET_BYTES
from ringlet.tools.benchmarks import fuzz_format2
from ringlet.tools.benchmarks.fuzz_packets import fuzz
from ringlet.tools.conformance.random_encoder import EXTREME, MODERATE, write_random_frame


@pytest.mark.parametrize("rate", [8000, 16000])
def test_any_bytes_decode_to_a_frame_and_a_prefix_never_contradicts_its_packet(rate):
    assert any(fuzz(rate, 4000, seed=1, originals=30))


@pytest.mark.parametrize("rate", [8000, 16000])
def test_random_decisions_are_read_as_they_were_written(rate):
    band, rng, kinds = load_band(rate), Random(2), set()
    for choices in [MODERATE, MODERATE, EXTREME] * 30:
        written = Frame.new()
        packet = write_random_frame(band, written, choices, rng)
        read = parse(band, packet)
        kinds.add(read.header.kind)
        for field in ("kind", "period", "glide", "ramp"):
            assert getattr(read.header, field) == getattr(written.header, field)
        if read.header.kind in (UNVOICED, VOICED) and len(packet) < MAX_PACKET_BYTES:
            count = written.atoms.count
            assert read.atoms.count == count
            assert np.array_equal(read.atoms.rows[:count], written.atoms.rows[:count])
            for index, length in enumerate(written.rounds.path_lengths[: written.rounds.count]):
                assert read.rounds.trims[index] == written.rounds.trims[index]
                assert np.array_equal(read.rounds.paths[index, :length], written.rounds.paths[index, :length])
    assert kinds == {SILENCE, COMFORT_NOISE, UNVOICED, VOICED}


def test_any_bytes_of_format_2_play_decode_and_cut():
    assert fuzz_format2.fuzz(48, seed=1) == 48 * fuzz_format2.RUN_LENGTH
