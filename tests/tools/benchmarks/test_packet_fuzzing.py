from random import Random

import numpy as np
import pytest

from ringlet.format.band import load_band
from ringlet.format.frame import COMFORT_NOISE, SILENCE, UNVOICED, VOICED
from ringlet.format.parsing import WORK, parse
from ringlet.settings import MAX_PACKET_BYTES
from ringlet.tools.benchmarks.fuzz_packets import fuzz
from ringlet.tools.conformance.random_encoder import EXTREME, MODERATE, write_random_frame


@pytest.mark.parametrize("rate", [8000, 16000])
def test_any_bytes_decode_to_a_frame_and_a_prefix_never_contradicts_its_packet(rate):
    assert any(fuzz(rate, 4000, seed=1, originals=30))


@pytest.mark.parametrize("rate", [8000, 16000])
def test_random_decisions_are_read_as_they_were_written(rate):
    band, rng, kinds = load_band(rate), Random(2), set()
    for choices in [MODERATE, MODERATE, EXTREME] * 30:
        written = np.zeros(1, WORK)[0]
        packet = write_random_frame(band, written, choices, rng)
        read = parse(band, packet)
        kinds.add(read.frame.kind)
        for field in ("kind", "period", "glide", "ramp"):
            assert read.frame[field] == written.frame[field]
        if read.frame.kind in (UNVOICED, VOICED) and len(packet) < MAX_PACKET_BYTES:
            count = written.frame.atom_count
            assert read.frame.atom_count == count
            assert np.array_equal(read.frame.atoms[:count], written.frame.atoms[:count])
            for index, length in enumerate(written.frame.path_lengths[: written.frame.rounds]):
                assert read.frame.trims[index] == written.frame.trims[index]
                assert np.array_equal(read.frame.paths[index, :length], written.frame.paths[index, :length])
    assert kinds == {SILENCE, COMFORT_NOISE, UNVOICED, VOICED}
