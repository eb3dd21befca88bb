import math
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ringlet.format.fixed_point import COSINE_Q14, COSINE_Q20, TURN, exp2, isqrt, log2, shift


def test_the_cosines_are_rounded_to_the_nearest_step():
    exact = np.cos(2 * np.pi * np.arange(TURN) / TURN)
    assert np.abs(COSINE_Q20 - exact * 2**20).max() <= 0.5
    assert np.abs(COSINE_Q14 - exact * 2**14).max() <= 0.51


def test_exp2_is_right_to_fifteen_bits():
    logarithms = np.arange(46 * 256)
    exact = 2 ** (logarithms / 256)
    assert np.all(np.abs([exp2(each) for each in logarithms] - exact) <= 1 + exact / 2**15)
    assert exp2(-1) == 0


@given(st.integers(1, 2**62))
def test_log2_is_right_to_two_steps(value):
    assert abs(log2(value) - 256 * math.log2(value)) < 2


def test_log2_is_exact_at_powers_of_two_and_zero_below_them():
    assert [log2(1 << octaves) for octaves in range(63)] == list(range(0, 63 * 256, 256))
    assert log2(0) == log2(-5) == 0


@given(st.integers(1, 2**31 - 1), st.integers(-1, 1))
def test_isqrt_is_exact_on_either_side_of_a_square(root, step):
    assert isqrt(root * root + step) == math.isqrt(root * root + step)


@given(st.integers(-(2**40), 2**40), st.integers(1, 30))
def test_shift_rounds_halves_upward(value, bits):
    assert shift(value, bits) == math.floor(Fraction(value, 2**bits) + Fraction(1, 2))
