"""Arrays, slices, scratch space and records."""

import subprocess
import sys
from pathlib import Path
from typing import Annotated

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ringlet.arrays import Int16s, Int32s, IntegerRows, Integers, Octets, Singles
from ringlet.kernels import (
    Record,
    Records,
    built_in,
    copy_record,
    kernel,
    local_array,
    local_record,
    local_zeros,
    routine,
)
from ringlet.kernels.vectors import load, total

place = st.integers(0, 4)


class Inner(Record):
    is_set: bool
    level: np.float32
    octets: Annotated[Octets, 3]


class Outer(Record):
    is_first: bool
    count: int
    halves: Annotated[Int16s, 3]
    inner: Inner
    rows: Annotated[Int32s, 3, 7]  # long enough to start on a cache line
    gain: float
    inners: Annotated[Records[Inner], 2]
    signed: bool


@kernel
def overlapping_copies(source: int, target: int, count: int, values: Int16s) -> None:
    values[target : target + count] = values[source : source + count]
    values[9 : 9 + count] = 0


@given(place, place, place)
def test_a_copy_may_overlap_its_source(agreed, source, target, count):
    agreed(overlapping_copies, source, target, count, values := np.arange(1, 15, dtype=np.int16))
    assert values[target : target + count].tolist() == list(range(source + 1, source + count + 1))


@routine
def _weighted(values: Integers) -> int:
    result = 0
    for index in range(len(values)):
        result += (index + 1) * values[index]
    return result


@kernel
def rows_and_slices(row: int, start: int, rows: IntegerRows, data: bytes) -> int:
    later = rows[1:]
    chosen = later[row % 2, start:] if row > 1 else rows[row][:start]
    rows[0, 0] = later[1][2:][1:3][1] + len(later) * rows.shape[1]
    rows[2] = rows[row % 3]
    later[2:] = rows[:1]
    rows[1, start:] = 0
    return _weighted(chosen) + _weighted(rows[2, start : start + 1]) + data[start:][0] * len(data[:row])


@given(place, place)
def test_rows_and_slices_are_views_that_know_their_lengths(agreed, row, start):
    agreed(rows_and_slices, row, start, rows := np.arange(20).reshape(4, 5), b"\xff\x80abc")
    assert rows[0, 0] == rows[3, 0] == 14 + 3 * 5


@kernel
def scratch_space(count: int) -> int:
    grid = local_array((2, 3), np.int64)
    grid[:] = 0
    for value in range(count):
        zeros = local_zeros(4, np.int64)
        inner = local_record(Inner)
        zeros[value % 4] += value
        inner.octets[value % 3] += 1
        grid[value % 2, 2] += _weighted(zeros) + inner.octets[0] + inner.octets[1] + inner.octets[2]
    return grid[0, 2] + grid[1, 2]


def test_scratch_space_starts_from_zeros_each_time(agreed):
    assert agreed(scratch_space, 6) == 0 + 1 * 2 + 2 * 3 + 3 * 4 + 4 + 5 * 2 + 6


@kernel
def set_every_field(outers: Records[Outer]) -> None:
    outer = outers[1]
    outer.is_first = outer.signed = True
    outer.count = -2
    outer.halves[2] = -3
    outer.inner.level = np.float32(4.5)
    outer.inner.octets[2] = 5
    outer.rows[2, 6] = 6
    outer.gain = 7
    copy_record(outer.inner, outer.inners[1])
    (outer.inners[0] if outer.count < 0 else outer.inner).is_set = True
    outers[2:] = outers[1:2]


def test_python_and_c_agree_on_where_each_field_lies(agreed):
    agreed(set_every_field, outers := Outer.new_array(3))
    last = outers[2]
    assert (last.count, last.halves[2], last.rows[2, 6], last.gain, last.signed) == (-2, -3, 6, 7, True)
    assert (last.inners[0].is_set, last.inners[1].level, last.inners[1].octets[2]) == (True, 4.5, 5)
    assert not any(bytes(outers[0]))


@built_in
def _made_by_python() -> Outer:
    outer = Outer.new()
    outer.count, outer.gain, outer.signed = -(1 << 40), 0.1, True
    outer.rows[:2] = np.arange(14).reshape(2, 7) ** 5
    outer.inners[1].level = 1e-3
    return outer


@kernel
def load_built_in() -> Outer:
    return _made_by_python()


def test_a_built_in_record_has_the_bytes_that_python_made(each_way):
    assert {bytes(function()) for function in each_way(load_built_in).values()} == {bytes(_made_by_python())}


@kernel
def overstep(case: int, index: int) -> float:
    values = local_zeros(20, np.float32)
    outer = local_record(Outer)
    part = values[2:6]
    if case == 0:
        return float(part[index])  # an element
    if case == 1:
        return outer.rows[0, index]  # a column
    if case == 2:
        tail = part[1:index]  # a slice
        return len(tail)
    if case == 3:
        return float(total(load(values, index)))  # a vector
    _copy_into(values[:index], part)
    return 0.0


@routine
def _copy_into(target: Singles, source: Singles) -> None:
    target[:] = source  # a copy


OVERSTEP = """
import ctypes, sys
ctypes.CDLL(sys.argv[1]).rl_overstep(*(ctypes.c_int64(int(word)) for word in sys.argv[2:]))
"""


@pytest.mark.spawns
@pytest.mark.parametrize(
    ("what", "case", "good", "bad"),
    [
        ("an element", 0, 3, 4),
        ("an element", 0, 0, -1),
        ("a column", 1, 6, 7),
        ("a slice", 2, 4, 5),
        ("a slice", 2, 1, 0),
        ("a vector", 3, 4, 5),
        ("a copy", 4, 4, 5),
    ],
)
def test_the_checked_build_stops_at_a_bad_index_and_names_its_line(paths, tmp_path, what, case, good, bad):
    def run(index):
        command = [sys.executable, "-S", "-c", OVERSTEP, paths["checked"][0]._name, str(case), str(index)]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    lines = Path(__file__).read_text("utf-8").splitlines()
    (line,) = (number for number, text in enumerate(lines, 1) if text.endswith(f"# {what}"))
    assert run(good).returncode == 0
    stopped = run(bad)
    assert stopped.returncode != 0
    assert stopped.stderr.startswith(f"tests/translator/test_memory.py:{line}: elements ")
