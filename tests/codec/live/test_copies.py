"""A copy of an encoder or a decoder goes on exactly as its original does."""

import copy
import pickle
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context

import numpy as np
import pytest
from speech import frames_of, live_packets, noise, pcm, speech

import ringlet

every_copier = pytest.mark.parametrize(
    "copier", [copy.copy, copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))], ids=["copy", "deep", "pickle"]
)
ENCODERS = [
    (8000, {}),
    (16000, {}),
    (16000, {"constant": True, "redundancy": 4}),
    (16000, {"dtx": True, "redundancy": 4, "max_bytes": 40}),
    (8000, {"effort": 3}),
    (8000, {"pitch": "yin"}),
    (48000, {"dtx": True}),
    (44100, {"band": "narrow"}),
    (48000, {"band": "full", "redundancy": 6, "reach": 0.2}),
]
DECODERS = [(8000, {}), (16000, {}), (16000, {"enhance": True}), (44100, {}), (48000, {"enhance": True})]
DECODERS += [(48000, {"version": 2, "enhance": True})]
POINTS = (0, 1, 23, 52, 90)  # before the call, in speech, as it ends, and deep in the pause


@cache
def call(rate):
    """Speech, a pause and speech again, over a rumble."""
    words = speech(rate)[rate // 2 : 3 * rate // 2]
    signal = np.concatenate([words, np.zeros(rate), words[: rate // 2]])
    return frames_of(pcm(signal + noise(rate, 2.5, -45, pole=0.99)), rate)


def lossy_packets(coded_rate, version=None):
    packets = live_packets(call(coded_rate), coded_rate, 12, dtx=True, version=version)
    return [None if index in (22, 23, 24, 40) else packet for index, packet in enumerate(packets)]


@every_copier
@pytest.mark.parametrize(("rate", "options"), ENCODERS, ids=str)
def test_a_copied_encoder_writes_the_rest_of_the_call(copier, rate, options):
    encoder, packets, copies = ringlet.Encoder(rate, 16, **options), [], {}
    for index, frame in enumerate(call(rate)):
        if index in POINTS:
            copies[index] = copier(encoder)
        packets.append(encoder.encode(frame))
    assert packets == live_packets(call(rate), rate, 16, **options)
    assert (b"" in packets) == ("dtx" in options)
    for index, twin in copies.items():
        assert list(map(twin.encode, call(rate)[index:])) == packets[index:]


@every_copier
@pytest.mark.parametrize(("rate", "options"), DECODERS, ids=str)
def test_a_copied_decoder_plays_the_rest_of_the_call(copier, rate, options):
    packets = lossy_packets(min(rate, 16000), options.get("version"))
    decoder, frames, copies = ringlet.Decoder(rate, **options), [], {}
    for index, packet in enumerate(packets):
        if index in POINTS:
            copies[index] = copier(decoder)
        frames.append(decoder.decode(packet))
    for index, twin in copies.items():
        assert np.array_equal(list(map(twin.decode, packets[index:])), frames[index:])


@every_copier
def test_a_copy_has_the_changed_settings_and_changes_its_own(copier):
    encoder = ringlet.Encoder(16000, constant=True)
    encoder.kbps = 20
    twin = copier(encoder)
    assert len(twin.encode(call(16000)[10])) == 50
    twin.kbps = 8
    assert (encoder.kbps, len(encoder.encode(call(16000)[10]))) == (20, 50)


@pytest.mark.spawns
def test_a_spawned_process_takes_over_a_call():
    encoder, decoder = ringlet.Encoder(48000, dtx=True, redundancy=4), ringlet.Decoder(48000, enhance=True)
    before, after = np.split(call(48000), [30])
    for frame in before:
        decoder.decode(encoder.encode(frame))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        packets = list(pool.map(encoder.encode, after, chunksize=len(after)))
        frames = list(pool.map(decoder.decode, packets, chunksize=len(packets)))
    assert packets == list(map(encoder.encode, after))
    assert np.array_equal(frames, list(map(decoder.decode, packets)))
