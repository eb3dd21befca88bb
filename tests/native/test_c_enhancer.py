"""The C enhancer against Python's, with whatever weights the package has."""

import ctypes

import numpy as np
import pytest
from streams import ENHANCER_TOLERANCE, WEIGHTS, tagged_stream, vector, wild_packets

import ringlet

FOR_CALLS, BAD_WEIGHTS = 1, -7


class Bytes(ctypes.Structure):
    _fields_ = (("data", ctypes.c_char_p), ("size", ctypes.c_size_t))

    def __init__(self, data):
        super().__init__(data, len(data))


@pytest.fixture(scope="module")
def library(make):
    return ctypes.CDLL(str(next(make().glob("libringlet*.0*"))))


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


def test_wrong_weights_are_refused(library):
    model, weights = ctypes.create_string_buffer(library.ringlet_model_size()), WEIGHTS.read_bytes()
    for wrong in (b"", weights[:-1], weights + bytes(2), weights[:-2] + np.array(np.nan, "<f2").tobytes()):
        assert library.ringlet_model_init(model, Bytes(wrong), FOR_CALLS) == BAD_WEIGHTS
