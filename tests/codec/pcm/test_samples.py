import mmap
import warnings
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringlet.errors import InputError, RingletWarning
from ringlet.pcm.samples import check_rate, mix_down, mono_floats, to_pcm

PCM = np.array([0, 16384, -16384, -32768, 256], np.int16)
FLOATS = [0, 0.5, -0.5, -1, 1 / 128]
TONE = 0.5 * np.sin(0.1 * np.arange(20_000))


def mixed(*channels):
    with pytest.warns(RingletWarning, match=f"mixing {len(channels)} channels"):
        return mono_floats(np.column_stack(channels))


@pytest.mark.parametrize(
    "samples",
    [
        PCM,
        PCM.tolist(),
        FLOATS,
        PCM.astype(">i2"),
        PCM.astype(np.int64),
        PCM.astype(np.int32) << 16,
        (PCM.astype(np.int32) << 16).astype(">i4"),
        (PCM >> 8).astype(np.int8),
        np.array([128, 192, 64, 0, 129], np.uint8),
        np.array([32768, 49152, 16384, 0, 33024], np.uint16),
        np.array(FLOATS, ">f4"),
        np.array(FLOATS, np.float16),
        np.repeat(PCM, 3)[::3],
        PCM[::-1].copy()[::-1],
        PCM[:, np.newaxis],
    ],
)
def test_every_form_of_a_signal_gives_the_same_floats(samples):
    floats = mono_floats(samples)
    assert floats.tolist() == FLOATS
    assert floats.dtype == np.float64 and floats.flags.c_contiguous


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ("talk.wav", "not str"),
        (None, "not NoneType"),
        (b"\0\1", "not bytes"),
        (memoryview(b"\0\1"), "not bytes"),
        (memoryview(bytearray(4))[2:], "not bytes"),
        (memoryview(np.zeros(4, np.int16)).cast("B"), "not bytes"),
        (mmap.mmap(-1, 16), "not bytes"),
        ([[1, 2], [3]], "one length"),
        (np.zeros(4, complex), "complex"),
        (np.zeros(4, bool), "bool"),
        (0.5, "one dimension"),
        (np.zeros((2, 2, 2)), "shape"),
        (np.zeros((50, 320)), "shape"),
        ([0, 40_000], "full scale is unknown"),
        (PCM.astype(np.int32), "pass them as int16"),
        (PCM.astype(float), "reach 32768"),
        ([0, 0, np.nan], "sample 2 is NaN"),
        ([[0, 0], [0, -np.inf], [np.nan, 0]], "sample 1 of channel 2 is infinite"),
    ],
)
def test_unusable_samples_are_refused_with_the_cause(samples, cause):
    with pytest.raises(InputError, match=cause):
        mono_floats(samples)


@pytest.mark.parametrize("samples", [[], np.zeros(0, np.int32), np.zeros((0, 2))])
def test_no_samples_are_an_empty_signal(samples):
    assert mono_floats(samples).shape == (0,)


@pytest.mark.parametrize(
    "rate", [0, -8000, 999, 768_001, 8000.5, np.nan, np.inf, pytest.param(10**400, id="huge"), "8000", None, True]
)
def test_unusable_rates_are_refused(rate):
    with pytest.raises(InputError, match="sample rate"):
        check_rate(rate)


@pytest.mark.parametrize("rate", [44100, 44100.0, np.int32(44100)])
def test_a_whole_rate_becomes_an_int(rate):
    assert check_rate(rate) == 44100
    assert type(check_rate(rate)) is int


def test_floats_beyond_full_scale_clip():
    assert to_pcm(np.array([1, 1.5, 1e300, -1, -1.5, 0.5])).tolist() == [32767, 32767, 32767, -32768, -32768, 16384]


def test_unrelated_channels_give_their_mean():
    noise = np.random.default_rng(0).normal(0, 0.1, len(TONE))
    assert np.array_equal(mixed(TONE, noise), (TONE + noise) / 2)


@pytest.mark.parametrize("transpose", [False, True])
def test_channels_may_lie_along_either_axis(transpose):
    stereo = np.column_stack([TONE, TONE / 2])
    with pytest.warns(RingletWarning):
        np.testing.assert_allclose(mono_floats(stereo.T if transpose else stereo), 0.75 * TONE)


def test_a_single_row_is_mono():
    assert np.array_equal(mono_floats(TONE[np.newaxis, :]), TONE)


def test_opposite_channels_do_not_cancel():
    assert np.array_equal(mixed(TONE, -TONE), TONE)
    np.testing.assert_allclose(mixed(0 * TONE, TONE, -TONE, -TONE / 2), 2.5 / 4 * TONE)


def test_channels_that_turn_opposite_midway_recover_within_a_block():
    turning = np.where(np.arange(len(TONE)) < 9000, TONE, -TONE)
    assert np.array_equal(mixed(TONE, turning)[11_500:], TONE[11_500:])


@given(st.lists(st.integers(0, len(TONE)), max_size=8))
def test_the_mix_does_not_depend_on_where_blocks_fall(edges):
    stereo = np.column_stack([TONE, TONE * np.cos(np.arange(len(TONE)) / 2000)])
    blocks = [stereo[start:stop] for start, stop in pairwise([0, *sorted(edges), len(stereo)])]
    with warnings.catch_warnings(action="ignore"):
        assert np.array_equal(np.concatenate(list(mix_down(blocks))), mono_floats(stereo))


def test_a_memoryview_that_knows_its_type_is_samples():
    assert mono_floats(memoryview(b"\x00\x40\x40\x00").cast("h")).max() == 0.5
    assert mono_floats(memoryview(np.array([0, 192], np.uint8))).tolist() == [-1, 0.5]
