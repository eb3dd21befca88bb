"""Streams for the tests of the codecs that are not in Python."""

from importlib.resources import files
from itertools import islice
from random import Random

import numpy as np

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.writer import write_stream
from ringlet.format.redundancy import join_packet
from ringlet.mode import Mode
from ringlet.pcm.resampling import resample_to_pcm
from ringlet.settings import band_name
from ringlet.tools.conformance.folder import VECTORS, Folder
from ringlet.tools.conformance.random_encoder import EXTREME, MODERATE, random_packets

DECODER_VECTORS = Folder(VECTORS / "decoder")
DECODER_2_VECTORS = Folder(VECTORS / "decoder2")
ENCODER_VECTORS = Folder(VECTORS / "encoder")
WEIGHTS = files("ringlet") / "enhancer" / "weights.f16"
ENHANCER_TOLERANCE = 2  # in steps of a 16-bit sample, as docs/native.md states


def vector(name):
    return DECODER_VECTORS.read(f"{name}.rlt")


def speech_at(rate, seconds):
    """Up to five seconds."""
    samples = np.frombuffer(ENCODER_VECTORS.read("input-speech-wide.raw"), "<i2").astype(np.int16)
    return np.concatenate([*resample_to_pcm([samples], 16000, rate)])[: round(rate * seconds)]


def speech_packets(name="speech-24k-wide"):
    """One second."""
    return ringlet.packets(vector(name))


def tagged_stream(packets, rate=16000, **tags):
    header = Header(Mode(band_name(rate)), rate)
    return b"".join(write_stream(header, tags, packets, lambda: header.length_of(len(packets))))


def wild_packets(rate, count):
    """Noise and random decisions, of which some are cut short, some carry a spare, and some are lost in bursts."""
    rng = Random(rate)
    packets = [rng.randbytes(rng.randrange(1, 120)) for _ in range(count)]
    for choices in (MODERATE, EXTREME):
        packets += islice(random_packets(rate, choices, seed=1), count // 4)
    rng.shuffle(packets)
    result = []
    for packet in packets:
        cut = packet[: rng.randrange(len(packet) + 1)]
        forms = [packet], [cut], [b"", join_packet(cut, packet[:30])], [b""] * rng.randrange(1, 13) + [packet]
        result += rng.choices(forms, (14, 4, 1, 1))[0]
    return result
