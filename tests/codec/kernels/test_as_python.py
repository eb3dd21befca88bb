"""The real kernels as ordinary Python, against the C that is made of them."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from scenes import scene
from speech import frames_of, live_packets, speech

import ringlet

pytestmark = pytest.mark.spawns

CALL_EACH = """
import pickle, sys
method, calls = pickle.load(sys.stdin.buffer)
pickle.dump([method(each) for each in calls], sys.stdout.buffer)
"""


def both_ways(method, calls):
    """The other process takes over the object as it stands, so its few slow frames may be from the middle of a call."""
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", CALL_EACH],
        input=pickle.dumps((method, calls)),
        env=os.environ | {"RINGLET_KERNELS": "python"},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
    return pickle.loads(done.stdout), [method(each) for each in calls]


def decoded_both_ways(rate, coded_rate, **options):
    packets, decoder = live_packets(speech(coded_rate), coded_rate, 12), ringlet.Decoder(rate, **options)
    for packet in packets[:40]:
        decoder.decode(packet)
    return np.array(both_ways(decoder.decode, [packets[40], None, packets[42]]), int)


@pytest.mark.parametrize(("rate", "coded_rate"), [(8000, 8000), (48000, 16000)])
def test_decoding_gives_the_same_samples(rate, coded_rate):
    python, c = decoded_both_ways(rate, coded_rate)
    assert c.std() > 100
    assert np.array_equal(python, c)


def test_enhancing_gives_the_same_samples_but_for_fused_rounding():
    python, c = decoded_both_ways(32000, 16000, enhance=True)
    assert c.std() > 100
    assert np.abs(python - c).max() <= 1


@pytest.mark.parametrize("rate", [8000, 48000])
def test_encoding_gives_the_same_bytes(rate):
    frames, encoder = frames_of(speech(rate), rate), ringlet.Encoder(rate, 16, dtx=True, redundancy=4)
    for frame in frames[:40]:
        encoder.encode(frame)
    python, c = both_ways(encoder.encode, frames[40:42])
    assert min(map(len, c)) > 20
    assert python == c


def test_format_2_gives_the_same_bytes_and_samples():
    frames = scene(48000, 2).reshape(-1, 960, 2)
    encoder, decoder = (
        ringlet.Encoder(48000, 40, band="full", channels=2, redundancy=12),
        ringlet.Decoder(48000, channels=2),
    )
    for frame in frames[:20]:
        decoder.decode(encoder.encode(frame))
    python, packets = both_ways(encoder.encode, frames[20:22])
    assert python == packets
    python, c = np.array(both_ways(decoder.decode, [packets[0], None, packets[1][:40]]))
    assert c.std() > 100
    assert np.array_equal(python, c)
