from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringlet.pcm.resampling import resample, resample_to_pcm

RATES = [1000, 7999, 8000, 11025, 16000, 22050, 44100, 48000, 192_000, 768_000]


def joined(blocks):
    return np.concatenate(list(blocks))


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("length", [0, 1, 2, 159, 1001, 12_345])
def test_the_length_is_the_exact_one_rounded_up(rate, length):
    for old, new in (rate, 16000), (16000, rate):
        assert len(joined(resample([np.ones(length)], old, new))) == (length * new + old - 1) // old


@pytest.mark.parametrize(("old", "new"), [(44100, 16000), (16000, 44100), (6000, 8000), (8000, 48001)])
def test_a_tone_keeps_its_level_and_its_phase(old, new):
    def tone(rate):
        return 0.5 * np.sin(2 * np.pi * 997 * np.arange(rate) / rate)

    middle = slice(new // 10, -new // 10)
    np.testing.assert_allclose(joined(resample([tone(old)], old, new))[middle], tone(new)[middle], atol=1e-4)


def test_a_tone_above_the_new_band_does_not_alias():
    tone = 0.9 * np.sin(2 * np.pi * 8500 * np.arange(48000) / 48000)
    assert not joined(resample_to_pcm([tone], 48000, 16000))[1000:-1000].any()


def test_digital_silence_stays_silent_after_a_sound():
    samples = np.r_[np.full(1000, 20_000), np.zeros(43_100)].astype(np.int16)
    assert not joined(resample_to_pcm([samples], 44100, 16000))[1000:].any()


@pytest.mark.parametrize("level", [1.0, 1e300])
def test_overshoot_clips_and_never_wraps(level):
    step = np.r_[np.full(4410, -level), np.full(4410, level)]
    pcm = joined(resample_to_pcm([step], 44100, 16000))
    assert pcm[10:1595].max() < -25_000 and pcm[1605:-10].min() > 25_000


def test_an_unchanged_rate_changes_no_sample():
    pcm = np.random.default_rng(0).integers(-32768, 32768, 1000).astype(np.int16)
    assert np.array_equal(joined(resample_to_pcm([pcm[:10], pcm[10:] / 32768], 16000, 16000)), pcm)


@given(st.lists(st.integers(0, 30_000), max_size=8))
def test_where_blocks_fall_changes_no_bit(edges):
    noise = np.random.default_rng(0).normal(0, 0.1, 30_000)
    blocks = [noise[start:stop] for start, stop in pairwise([0, *sorted(edges), len(noise)])]
    assert np.array_equal(joined(resample(blocks, 44100, 16000)), joined(resample([noise], 44100, 16000)))
