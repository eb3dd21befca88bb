"""The kernels' elementary functions, against the C library's."""

import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ringlet.kernels import int32, maths, uint32

many = settings(max_examples=300)


@many
@given(st.floats(-1e15, 1e15))
@example(-3.0)
def test_floor(value):
    assert maths.floor(value) == math.floor(value)


@many
@given(st.floats(-700, 700))
@example(math.log(2) / 2)
def test_exp(value):
    assert maths.exp(value) == pytest.approx(math.exp(value), rel=1e-13, abs=0)


def test_exp_stops_at_700():
    assert (maths.exp(1e300), maths.exp(-math.inf)) == (maths.exp(700), maths.exp(-700))


@many
@given(st.floats(1e-307, 1e308) | st.floats(0.5, 2))
@example(math.sqrt(0.5))
def test_log(value):
    assert maths.log(value) == pytest.approx(math.log(value), rel=1e-14, abs=0)


def test_the_log_of_0_is_finite():
    assert maths.log(0.0) == pytest.approx(-709, abs=0.1)


@many
@given(st.floats(-100, 100))
@example(math.pi / 2)
def test_sin_and_cos(angle):
    assert (maths.sin(angle), maths.cos(angle)) == pytest.approx((math.sin(angle), math.cos(angle)), abs=3e-14)


def test_the_low_32_bits():
    values = (-1, 2**31, 2**32 + 5, -(2**31) - 1)
    assert list(map(int32, values)) == [-1, -(2**31), 5, 2**31 - 1]
    assert list(map(uint32, values)) == [2**32 - 1, 2**31, 5, 2**31 - 1]
