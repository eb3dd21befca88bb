"""Each operation on vectors, on every path through c/vectors.h and c/pairs.h."""

from typing import Annotated

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ringlet.arrays import Int16s, Int32s, Integers, SingleRows, Singles
from ringlet.kernels import inlined, kernel, vectors
from ringlet.kernels.pairs import in_pairs, weigh_pairs
from ringlet.kernels.vectors import LANES, Vector, broadcast, load, store

seeds = st.integers(0, 1000)
starts = st.integers(0, LANES)


def lanes(seed, count=3 * LANES):
    """Of many sizes, so that the order of a sum shows, and with ties."""
    rng = np.random.default_rng(seed)
    return rng.choice((rng.normal(size=24) * 10 ** rng.uniform(-2, 2, 24)).astype(np.float32), count)


@inlined
def _sum_and_difference(first: Vector, second: Vector) -> tuple[Vector, Vector]:
    return first + second, first - second


@kernel
def lane_by_lane(values: Singles, start: int, out: SingleRows) -> None:
    first, second = load(values, start), load(values, start + LANES)
    added, taken = _sum_and_difference(first, second)
    store(out[0], 1, added)
    store(out[1], 1, taken)
    store(out[2], 1, first * second + first)  # not fused
    store(out[3], 1, first / second)
    store(out[4], 1, vectors.minimum(first, second))
    store(out[5], 1, vectors.maximum(first, second))
    store(out[6], 1, vectors.square_root(first * first + broadcast(0.1)))
    if start % 2:  # noqa: SIM108
        chosen = first
    else:
        chosen = broadcast(start) if start else second
    chosen *= second
    store(out[7], 1, chosen)


@given(seeds, starts)
def test_arithmetic_is_lane_by_lane(agreed, seed, start):
    agreed(lane_by_lane, values := lanes(seed), start, out := np.zeros((8, LANES + 2), np.float32))
    a, b = values[start:][: 2 * LANES].reshape(2, LANES)
    expected = [a + b, a - b, a * b + a, a / b, np.minimum(a, b), np.maximum(a, b), np.sqrt(a * a + 0.1)]
    assert np.array_equal(out[:7], np.pad(expected, [(0, 0), (1, 1)]))


@kernel
def across_lanes(values: Singles, start: int, out: Singles, found: Integers) -> None:
    first, second = load(values, start), load(values, start + LANES)
    out[0], out[1] = vectors.total(first), vectors.highest(first)
    found[0] = vectors.lanes_above(first, second)
    found[1] = vectors.first_lane(found[0] | 1 << LANES)
    found[2] = vectors.highest_lane(first)


@given(seeds, starts)
def test_sums_and_searches_across_the_lanes(agreed, seed, start):
    agreed(across_lanes, values := lanes(seed), start, out := np.zeros(2, np.float32), found := np.zeros(3, np.int64))
    a, b = values[start:][: 2 * LANES].reshape(2, LANES)
    above = np.flatnonzero(a > b)
    assert abs(out[0] - a.sum(dtype=float)) <= 1e-6 * abs(a).sum()
    assert (out[1], *found) == (a.max(), sum(1 << above), min(above, default=LANES), np.flatnonzero(a == a.max())[-1])


@kernel
def from_integers(halves: Int16s, words: Int32s, start: int, out: Singles) -> None:
    vectors.store_alternating(out, 1, load(halves, start), load(words, start))


@given(seeds, starts)
def test_integers_are_loaded_as_floats_and_stored_in_turn(agreed, seed, start):
    words = np.random.default_rng(seed).integers(-(2**31), 2**31, 2 * LANES, np.int32)
    agreed(from_integers, halves := words.astype(np.int16), words, start, out := np.zeros(2 * LANES + 2, np.float32))
    assert np.array_equal(out[1:-1:2], halves[start:][:LANES])
    assert np.array_equal(out[2:-1:2], words[start:][:LANES].astype(np.float32))


@kernel
def multiplied_and_added(values: Singles, out: Singles) -> None:
    store(out, 0, vectors.multiply_add(load(values, 0), load(values, LANES), load(values, 2 * LANES)))


@given(seeds)
def test_multiply_add_rounds_once_or_twice(each_way, seed):
    a, b, c = (values := lanes(seed)).reshape(3, LANES)
    once, twice = (a.astype(float) * b + c).astype(np.float32), a * b + c
    for function in each_way(multiplied_and_added).values():
        function(values, out := np.zeros(LANES, np.float32))
        assert np.array_equal(out, once) or np.array_equal(out, twice)


@kernel
def weighed(strip: Annotated[Int16s, None, LANES, 2], weights: Int16s, sums: Int32s) -> None:
    weigh_pairs(strip, weights[1:], sums[1:])


@given(seeds, st.integers(1, 9))
def test_a_product_in_pairs_is_the_matrix_product(agreed, seed, pairs):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-(2**15), 2**15, (2 * pairs, LANES), np.int16)
    weights = rng.integers(-(2**11), 2**11, 2 * pairs + 1, np.int16)
    agreed(weighed, in_pairs(matrix)[0].copy(), weights, sums := np.ones(LANES + 2, np.int32))
    assert sums.tolist() == [1, *(weights[1:].astype(int) @ matrix), 1]
