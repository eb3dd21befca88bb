"""Records, vectors and local arrays, in Python and compiled."""

from typing import Annotated

import numba
import numpy as np
import pytest

from ringlet.arrays import Int32s, Singles
from ringlet.compiling import vectors
from ringlet.compiling.intrinsics import bit_length, copy_record, local_zeros
from ringlet.compiling.records import Record, fill

both_ways = pytest.mark.parametrize("made", [lambda function: function, numba.njit], ids=["plain", "compiled"])


class Inner(Record):
    gain: float


class Outer(Record):
    count: int
    inner: Inner
    rows: Annotated[Int32s, 2, 20]
    levels: Annotated[Singles, 3]


def test_a_records_dtype_follows_its_class():
    kinds = {name: (Outer.dtype[name].base, Outer.dtype[name].shape) for name in Outer.dtype.names}
    assert kinds == {
        "count": (np.int64, ()),
        "inner": (Inner.dtype, ()),
        "rows": (np.int32, (2, 20)),
        "levels": (np.float32, (3,)),
    }
    assert [each.rows.ctypes.data % 64 for each in Outer.new_array(3)] == [0, 0, 0]


def test_a_field_that_numpy_would_hide_is_refused():
    with pytest.raises(TypeError, match=r"Bad\.size would be hidden"):
        type("Bad", (Record,), {"__annotations__": {"size": int}})


@both_ways
def test_a_record_is_copied_whole(made):
    source, target = Outer.new(), Outer.new()
    fill(source, {"count": 7, "rows": np.array([[1], [2]])})
    source.inner.gain = 0.5
    made(lambda first, second: copy_record(first, second))(source, target)
    assert (target.count, target.inner.gain, target.rows[:, :2].tolist()) == (7, 0.5, [[1, 0], [2, 0]])


def reduce_vectors(values, output):
    first, second = vectors.load(values, 1), vectors.load(values, 17)
    vectors.store_alternating(output, 0, vectors.minimum(first, second), vectors.square_root(first * first) - second)
    return vectors.total(first), vectors.highest(second), vectors.lanes_above(first, vectors.broadcast(11))


@both_ways
def test_vectors_work_lane_by_lane(made):
    values, output = np.arange(33, dtype=np.float32), np.zeros(32, np.float32)
    assert made(reduce_vectors)(values, output) == (136, 32, 0xF800)
    assert (output[::2].tolist(), set(output[1::2])) == (list(range(1, 17)), {-16})


def count_bits(most):
    total = 0
    for value in range(1, most):
        scratch = local_zeros(4, np.int64)
        scratch[value % 4] += bit_length(value)
        total += scratch[0] + scratch[1] + scratch[2] + scratch[3]
    return total


@both_ways
def test_a_local_array_starts_from_zeros_each_time(made):
    assert made(count_bits)(9) == 1 + 2 * 2 + 4 * 3 + 4
