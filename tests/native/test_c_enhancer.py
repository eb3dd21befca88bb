"""The C enhancer against Python's, with whatever weights the package has."""

import ctypes

import numpy as np
import pytest
from c_library import FOR_CALLS, FOR_FILES, Bytes, memory, pointer
from streams import ENHANCER_TOLERANCE, WEIGHTS, speech_at, tagged_stream, vector, wild_packets

import ringlet

BAD_WEIGHTS = -7


@pytest.mark.parametrize("band", ["narrow", "wide"])
@pytest.mark.parametrize("name", ["constant", "cuts", "loss", "redundancy", "dtx", "silence", "joined", "length-1"])
def test_a_file_is_enhanced_as_in_python(c_decode, name, band):
    stream = vector(f"{name}-{band}")
    samples = np.frombuffer(c_decode(stream, "--enhance").stdout, "<i2").astype(int)
    np.testing.assert_allclose(samples, ringlet.decode(stream, enhance=True)[0], atol=ENHANCER_TOLERANCE, rtol=0)


@pytest.mark.parametrize(("name", "rate"), [("loss-narrow", 8000), ("loss-wide", 16000)])
def test_a_call_is_enhanced_as_in_python(library, name, rate):
    model = ctypes.create_string_buffer(library.ringlet_model_size())
    enhancer = ctypes.create_string_buffer(library.ringlet_enhancer_size())
    assert library.ringlet_model_init(model, Bytes(WEIGHTS.read_bytes()), FOR_CALLS) == 0
    assert library.ringlet_enhancer_init(enhancer, model, rate, 0) == 0
    decoder, pcm = ringlet.Decoder(rate, enhance=True), (ctypes.c_int16 * (rate // 50))()
    assert library.ringlet_enhancer_delay(enhancer) == decoder.delay
    for packet in ringlet.packets(vector(name)):
        assert library.ringlet_enhancer_decode(enhancer, Bytes(packet), Bytes(b""), pcm) == len(pcm)
        np.testing.assert_allclose(list(pcm), decoder.decode(packet), atol=ENHANCER_TOLERANCE, rtol=0)


@pytest.mark.parametrize("rate", [8000, 16000])
def test_random_packets_come_out_nearly_as_in_python(c_decode, rate):
    # Where the arithmetic saturates, lags can match equally well, and rounding picks one.
    stream = tagged_stream(wild_packets(rate, 200), rate)
    done = c_decode(stream, "--enhance")
    assert (done.returncode, done.stderr) == (0, b"")
    differences = np.frombuffer(done.stdout, "<i2").astype(int) - ringlet.decode(stream, enhance=True)[0]
    assert np.mean(np.abs(differences) <= ENHANCER_TOLERANCE) > 0.9


@pytest.mark.parametrize(("source_rate", "rate"), [(8000, 8000), (16000, 16000), (24000, 32000), (48000, 32000)])
def test_a_file_gets_the_top_band_that_its_source_could_hold(library, source_rate, rate):
    stream = ringlet.encode(speech_at(source_rate, 0.5), source_rate)
    file, reader, playback = Bytes(stream), memory(1 << 10), memory(1 << 16)
    model, enhancer = library.model(FOR_FILES), memory(library.ringlet_enhancer_size())
    library.ringlet_reader_init(reader, file)
    library.check(library.ringlet_next_stream(reader, memory(1 << 10)))
    library.ringlet_playback_init(playback, reader)
    library.ringlet_playback_enhance(playback, enhancer, model)
    assert library.ringlet_playback_add_top_band(playback) == rate
    samples, pcm = [], np.empty(640, np.int16)
    while count := library.ringlet_playback_read(playback, pointer(pcm)):
        samples += pcm[:count].tolist()
    expected, _ = ringlet.decode(stream, rate=rate, enhance=True)
    np.testing.assert_allclose(samples, expected, atol=ENHANCER_TOLERANCE, rtol=0)


def test_wrong_weights_are_refused(library):
    model, weights = ctypes.create_string_buffer(library.ringlet_model_size()), WEIGHTS.read_bytes()
    for wrong in (b"", weights[:-1], weights + bytes(2), weights[:-2] + np.array(np.nan, "<f2").tobytes()):
        assert library.ringlet_model_init(model, Bytes(wrong), FOR_CALLS) == BAD_WEIGHTS
