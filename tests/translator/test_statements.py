"""Control flow, scopes, and the order in which things happen."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ringlet.arrays import Integers
from ringlet.kernels import Record, inlined, kernel, rarely, routine, unrolled

small = st.integers(-6, 6)
_LIMIT = 3
_weights = (2, 5)


class Counter(Record):
    count: int


@routine
def _bump(counter: Counter) -> int:
    counter.count += 1
    return counter.count


@inlined
def _sorted(a: int, b: int) -> tuple[int, int, bool]:
    if a > b:
        return b, a, True
    return a, b, False


@kernel
def short_circuits(a: int, b: int, counter: Counter, out: Integers) -> None:
    if a and _bump(counter) > b or not b and _bump(counter):  # noqa: RUF021
        out[0] = 1
    out[1] = _bump(counter) if a < b else -counter.count
    out[2] = a < b < _bump(counter)
    out[3] = b != 0 and a // b > 0
    out[4] = (1 if a else 2) if b else (3 if a > 0 else 4) + 10
    while _bump(counter) < a:
        out[5] += counter.count


@given(small, small)
def test_only_what_python_works_out_has_an_effect(agreed, a, b):
    agreed(short_circuits, a, b, counter := Counter.new(), np.zeros(6, np.int64))
    assert counter.count >= max(a, 1)


@kernel
def tuples(a: int, b: int, counter: Counter, out: Integers) -> int:
    a, b = b, a + b
    out[0], out[1] = out[1], out[0]
    index = 2
    index, out[index] = 3, a
    out[index + 1], index = index, 5
    out[index], out[6] = counter.count, _bump(counter)
    out[counter.count + 6], before = 1, _bump(counter)
    first = second = _bump(counter)
    a, b, was_swapped = _sorted(b, a)
    _, _, swapped = _sorted(b, a)
    return a + 20 * b + 400 * (before + first + second) + 8000 * (swapped + was_swapped)


@given(small, small)
def test_every_value_of_a_tuple_is_worked_out_before_any_is_assigned(agreed, a, b):
    agreed(tuples, a, b, Counter.new(), out := np.arange(10, 20))
    assert out.tolist() == [11, 10, 12, b, 3, 0, 1, 17, 1, 19]


@kernel
def ranges(start: int, stop: int, step: int, counter: Counter, out: Integers) -> None:
    for i in range(start, stop, step):
        out[0] = 3 * out[0] + i
        step += 1
    for i in range(stop, start, -2):
        out[1] = 3 * out[1] + i
    for _ in range(stop):
        stop -= 1
        for _ in range(start if start > 0 else 2):
            out[2] += 1
    counter.count = 3
    for _ in range(counter.count):
        _bump(counter)
    for i in range(start & 3, 9):
        if i % 2:
            continue
        if i > 5:
            break
        out[3] += i


@given(small, small, st.integers(1, 3))
def test_the_bounds_of_a_range_are_worked_out_once(agreed, start, stop, step):
    agreed(ranges, start, stop, step, counter := Counter.new(), np.zeros(4, np.int64))
    assert counter.count == 6


@kernel
def hinted(n: int) -> int:
    digits = 0
    for digit in unrolled(4, 0, -1):
        if not rarely(digit == n):
            digits = 10 * digits + digit
    return digits


def test_hints_change_no_result(agreed):
    assert [agreed(hinted, n) for n in (0, 3)] == [4321, 421]


@kernel
def scopes(n: int, values: Integers) -> float:
    total = 0.0
    for i in range(len(values)):
        if values[i] > n or i == 0:
            kept = values[i]  # it outlives this pass
        total += kept
    if n > 0:
        share = n / 4
        total += share
    elif n < -3:
        share = 2 * n  # another variable, of another type
        total += share // 3
    if n % 2:  # noqa: SIM108
        part = values[1:]
    else:
        part = values[n & 2 :]
    i = 0.5
    return total + part[0] * len(part) + i


@given(small, st.lists(small, min_size=3, max_size=6))
def test_a_variable_lives_as_long_as_it_does_in_python(agreed, n, values):
    assert agreed(scopes, n, np.array(values)) % 0.25 == 0


@routine
def total(double: int) -> int:
    """The vectors' C has a function of this name."""
    return double + 1


@kernel
def awkward_names(values: Integers, default: int, int64_t: int) -> int:
    held1, floor_divide, unnamed, linux = 1, 2, 3, 4
    held1, floor_divide = floor_divide, held1
    LIMIT = _LIMIT + 1
    weights = _weights[1]
    if default:
        values_length = len(values) - 1
        repeat2 = 100
        for _ in range(2):
            unnamed += repeat2 + values_length * len(values)
    i_stop = 7
    for i in range(values[0]):
        unnamed += i + i_stop
    return total(held1 // default + floor_divide + unnamed + linux + LIMIT + weights + _LIMIT + int64_t)


def test_names_that_c_or_the_translator_uses_are_free_in_python(agreed):
    assert agreed(awkward_names, np.array([2, 0, 0]), 1, 1000) == 1250


@kernel
def awkward_comments(n: int) -> int:
    """C would join the next line to one that ends in \\"""
    n += 1  # \
    n += 10
    # or in a trigraph??/
    n += 100
    return n


def test_a_comment_cannot_swallow_a_statement(agreed):
    assert agreed(awkward_comments, 0) == 111
