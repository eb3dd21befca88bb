import tracemalloc
from itertools import repeat

import numpy as np
import pytest
from songs import band, singer, sung_pitch

from ringlet.errors import InputError
from ringlet.models import separate
from ringlet.models.separation import separator
from ringlet.models.separation.melody import Melody
from ringlet.models.separation.separator import EXTRACTORS, separate_blocks
from ringlet.tools.benchmarks.separation import si_sdr

RATE = 16000
every_method = pytest.mark.parametrize("method", EXTRACTORS)


def error_db(found, wanted):
    return 10 * np.log10(np.sum((found - wanted) ** 2) / np.sum(wanted**2))


@pytest.fixture
def short_chunks(monkeypatch):
    monkeypatch.setattr(separator, "_CHUNK_SECONDS", 2)
    monkeypatch.setattr(separator, "_CONTEXT_SECONDS", 1)


@pytest.mark.parametrize("rate", [8000, 44100])
@pytest.mark.parametrize(("method", "gain_db"), [("wiener", 10), ("stft", 5), ("casa", 5)])
def test_the_voice_comes_out_at_its_own_level_and_the_parts_sum_to_the_mix(method, gain_db, rate):
    sung = singer(rate=rate)
    mix = sung + band(rate=rate)
    voice, rest = separate(mix, rate, method=method)
    assert error_db(voice, sung) < error_db(mix, sung) - gain_db
    np.testing.assert_allclose(voice + rest, mix, atol=1e-12)


@every_method
def test_the_melody_decides_which_of_two_tones_is_kept(method):
    times = np.arange(2 * RATE) / RATE
    low, high = (sum(0.1 * np.sin(2 * np.pi * k * f0 * times) for k in (1, 2)) for f0 in (300, 410))
    for f0, wanted in ((300.0, low), (410.0, high)):
        assert error_db(EXTRACTORS[method](low + high, RATE, Melody(np.zeros(1), np.array([f0]))), wanted) < -10


def test_the_default_leaves_a_note_that_lies_under_a_harmonic():
    times = np.arange(4 * RATE) / RATE
    sung, held = singer(), 0.1 * np.sin(2 * np.pi * 440 * times)
    melody = Melody(times[::160], sung_pitch(times[::160]))
    default, plain = (EXTRACTORS[method](sung + held, RATE, melody) for method in ("wiener", "stft"))
    assert error_db(default, sung) < error_db(plain, sung) - 3


def test_a_singer_alone_stays_whole():
    assert error_db(separate(singer(), RATE)[0], singer()) < -18


@every_method
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rate", [1000, 96000])
@pytest.mark.parametrize("length", [0, 1, 2, 257, 3001])
def test_silence_and_short_input_keep_their_length(method, rate, length):
    assert separate(np.zeros(length), rate, method=method)[0].tolist() == [0] * length
    voice = separate(np.resize(singer(0.1, rate), length), rate, method=method)[0]
    assert len(voice) == length
    assert np.isfinite(voice).all()


def test_integers_are_scaled_and_the_input_is_left_alone():
    mix = np.rint(32768 * singer(1)).astype(np.int16)
    floats = mix / 32768
    np.testing.assert_array_equal(separate(mix, RATE), separate(floats, RATE))
    np.testing.assert_array_equal(floats, mix / 32768)


def test_chunks_join_without_a_trace_wherever_the_blocks_fall(short_chunks):
    sung = singer(6.05)[RATE // 4 :]
    mix = sung + band(5.8)
    pieces = list(separate_blocks(np.array_split(mix, 37), RATE, "wiener"))
    voice = np.concatenate([piece.voice for piece in pieces])
    assert len(pieces) == 3
    np.testing.assert_array_equal(voice, separate(mix, RATE)[0])
    for seam in (2 * RATE, 4 * RATE):
        around = slice(seam - 1600, seam + 1600)
        assert si_sdr(voice[around], sung[around]) > 8


def test_chunks_that_disagree_are_faded_into_each_other(short_chunks, monkeypatch):
    levels = iter([1, 0])
    monkeypatch.setitem(EXTRACTORS, "stft", lambda mix, rate, melody: mix * next(levels))
    voice = separate(np.full(4 * RATE, 0.5), RATE, method="stft")[0]
    assert (voice[0], voice[-1]) == (0.5, 0)
    assert np.abs(np.diff(voice)).max() < 0.001


def test_memory_does_not_grow_with_length(short_chunks):
    second = singer(1, 8000) + band(1, 8000)

    def peak(seconds):
        tracemalloc.start()
        for _ in separate_blocks(map(np.copy, repeat(second, seconds)), 8000, "stft"):
            pass
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)  # Loading stays out of the measure.
    assert peak(40) < peak(8) + 8 * second.nbytes


@pytest.mark.parametrize(
    ("samples", "rate", "method", "message"),
    [
        (np.zeros(9), RATE, "best", "choose from wiener, stft, casa"),
        (np.zeros(0), RATE, None, "unknown separation method"),
        (np.zeros(9), 0, "stft", "sample rate"),
        (np.array([0, np.nan]), RATE, "casa", "sample 1 is NaN"),
    ],
)
def test_bad_input_is_refused(samples, rate, method, message):
    with pytest.raises(InputError, match=message):
        separate(samples, rate, method=method)
