"""The kernels that the encoder's pitch rests on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringlet.pitch.autocorrelation import lag_correlations, strongest_periods
from ringlet.pitch.correlation import PADDING, correlate_with_past
from ringlet.pitch.extrema import refine_peak


def row_with_peaks(heights):
    row = np.zeros((1, 141), np.float32)
    row[0, list(heights)] = list(heights.values())
    return row


@given(st.integers(1, 200), st.integers(1, 40), st.integers(0, 130))
def test_correlations_are_the_cosines_between_spans(length, shortest, more):
    longest = shortest + more
    signal = np.random.default_rng(length).normal(0, 3000, longest + length + 9).astype(np.float32)
    starts = np.array([longest, longest + 9])
    for start, row in zip(starts, lag_correlations(signal, starts, length, shortest, longest), strict=True):
        spans = np.array([signal[start - lag :][:length] for lag in range(longest + 1)], float)
        spans /= np.linalg.norm(spans, axis=1, keepdims=True)
        assert row[shortest:] == pytest.approx((spans @ spans[0])[shortest:], abs=1e-4)
        assert not row[:shortest].any()


def test_silence_correlates_with_nothing():
    signal = np.concatenate([np.zeros(300), np.full(10, 32767)]).astype(np.float32)
    correlations = lag_correlations(signal, np.array([140, 150]), 160, 18, 140)
    assert not correlations.any()
    assert strongest_periods(correlations, 18)[1].tolist() == [0, 0]


def test_vector_instructions_change_no_bit():
    """Run by the interpreter, the kernels do one IEEE operation at a time."""
    length, shortest, longest = 163, 30, 90
    span = np.random.default_rng(0).normal(size=longest + length + PADDING).astype(np.float32)
    compiled = lag_correlations(span, np.array([longest]), length, shortest, longest)[0, shortest:]
    interpreted = np.empty(longest + PADDING, np.float32)
    correlate_with_past(span, length, shortest, longest, np.empty(longest + length + 1), interpreted)
    assert compiled.tobytes() == interpreted[longest - shortest :: -1].tobytes()


@pytest.mark.parametrize("start", [139, 151])
def test_a_span_outside_the_signal_is_refused(start):
    with pytest.raises(ValueError, match="inside the signal"):
        lag_correlations(np.zeros(310, np.float32), np.array([start]), 160, 18, 140)


@given(st.floats(19, 139))
def test_a_fractional_period_is_recovered(period):
    phase = 2 * np.pi * np.arange(300) / period
    signal = (np.sin(phase) + 0.5 * np.sin(2 * phase + 1)).astype(np.float32)
    periods, strengths = strongest_periods(lag_correlations(signal, np.array([140]), 160, 18, 140), 18)
    assert periods[0] == pytest.approx(period, abs=0.05)
    assert strengths[0] == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize(
    ("heights", "period"),
    [
        ({40: 0.85, 80: 0.87, 120: 0.9}, 40),
        ({40: 0.7, 80: 0.9}, 80),
        ({55: 0.89, 80: 0.9}, 80),
    ],
)
def test_only_a_nearly_as_strong_fraction_replaces_the_strongest_period(heights, period):
    periods, strengths = strongest_periods(row_with_peaks(heights), 18)
    assert (periods[0], strengths[0]) == pytest.approx((period, heights[period]))


@pytest.mark.parametrize("curve", [2.0, -2.0])
def test_the_vertex_of_a_parabola(curve):
    assert refine_peak(*(5 + curve * (x - 0.3) ** 2 for x in (-1, 0, 1))) == pytest.approx((0.3, 5))
