"""The rules for numbers: C must give the bits that Python does."""

import math

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from ringlet.arrays import Floats, Int16s, Int32s, Integers, Octets, Singles
from ringlet.kernels import bit_length, int32, kernel, maths, sqrt, table, uint32

LARGE = 3 << 40
NEGATIVE = -5
LARGEST_INT32 = (1 << 31) - 1
TENTH = np.float32(0.1)
THIRD = 1 / 3
LOWEST = np.float32(-np.inf)
TAPS = (3, -1, 1 << 35)
HALVES = (0.5, -1.5)
GRID = table(np.arange(6, dtype=np.int16).reshape(2, 3) * -6000)
ZEROS = table(np.array([0.0, -0.0, 1e-45, 0.0, -0.0], np.float32))


def signed(bits):
    low, high = -(1 << bits - 1), (1 << bits - 1) - 1
    return st.sampled_from([low, high, -1]) | st.integers(low, high)


def integers(count=24):
    return np.zeros(count, np.int64)


reals = st.floats(-1e9, 1e9)
singles = st.floats(-1e9, 1e9, width=32)


@kernel
def divisions(a: int, b: int, out: Integers) -> None:
    out[0], out[1] = a // b, a % b
    out[2], out[3] = a // 8, a % 8
    out[4], out[5] = a // 7, a % 7
    out[6], out[7] = a // -4, a % -4
    out[8], out[9] = a // 1, a % 1
    out[10], out[11] = a // (1 << 40), a % (1 << 40)
    out[12] = -a // 2 * 3 % 5
    a //= 3
    a %= b
    out[13] = a


@given(signed(62), signed(62).filter(bool))
@example(-7, 2)
@example(7, -2)
@example(-8, 2)
def test_division_rounds_down(agreed, a, b):
    agreed(divisions, a, b, out := integers())
    assert tuple(out[:2]) == divmod(a, b)


@kernel
def shifts_and_masks(a: int, b: int, bits: int, out: Integers) -> None:
    out[0], out[1] = a << bits, a >> bits
    out[2], out[3] = 1 << bits + 30, -1 << bits
    out[4] = a + b << 2 >> 1
    out[5] = a & b | a ^ b & 12
    out[6] = a & b == b
    out[7] = a - (b - a) - -b
    out[8] = a * (b // 3) + (a > b) - (a == b)
    out[9] = (a < b) << 40
    out[10] = bit_length(abs(a) + 1 << bits)
    out[11] = (a < b) & (b < 0) ^ (not a)
    a -= b - 1
    a >>= 1 + bits
    out[12] = a


@given(signed(31), signed(31), st.integers(0, 31))
def test_shifts_and_bitwise_operators_keep_pythons_precedence(agreed, a, b, bits):
    agreed(shifts_and_masks, a, b, bits, out := integers())
    assert out[0] == a * 2**bits


@kernel
def narrow_elements(words: Int32s, halves: Int16s, octets: Octets, out: Integers) -> None:
    a, b = words[0], words[1]
    out[0], out[1], out[2] = words[0] * words[1], words[0] + words[1], words[0] - words[1]
    out[3], out[4] = -words[0], abs(words[0])
    out[5] = halves[0] * halves[1] * halves[1]
    out[6], out[7] = octets[0] << 30, octets[0] - octets[1]
    out[8], out[9] = words[0] >> 35, words[0] >> octets[0] % 64
    out[10] = min(words[0], words[1]) * 3 + max(words[0], halves[0], 7) * words[1]
    out[11] = (words[0] if a < b else words[1]) * 4
    out[12] = (words[0] >> 1) * (words[1] | 1)
    out[13], out[14] = words[0] // -1, words[0] % (1 << 33)
    out[15] = int(a < b) * LARGEST_INT32 * 2
    out[16] = len(words[: octets[0] & 1]) + LARGEST_INT32
    halves[0] = words[0] >> 16
    octets[1] = words[1] & 255


@given(st.tuples(signed(32), signed(31)), st.tuples(signed(16), signed(16)), st.binary(min_size=2, max_size=2))
def test_narrow_elements_are_computed_with_in_64_bits(agreed, words, halves, octets):
    arrays = np.array(words, np.int32), np.array(halves, np.int16), np.array(list(octets), np.uint8)
    agreed(narrow_elements, *arrays, out := integers())
    assert out[0] == words[0] * words[1]


@kernel
def low_bits(a: int, b: int, out: Integers) -> None:
    out[0], out[1] = int32(a), uint32(a)
    out[2], out[3] = int32(a) * int32(b), -int32(a)
    out[4], out[5] = uint32(a) - uint32(b), uint32(a) > -1
    out[6], out[7] = int32(a + b) >> 3, uint32(int32(a)) >> 3
    out[8], out[9] = int32(int32(a) * 3 - 7 + b * -1), uint32(5 - (a - b) + (a < b))
    narrow = 0
    for _ in range(3):
        narrow = int32(narrow + a)
    out[10], out[11] = narrow * narrow, -narrow


@given(signed(62), signed(62))
@example(1 << 31, 1 << 31)
def test_int32_and_uint32_wrap_once_and_no_further(agreed, a, b):
    agreed(low_bits, a, b, out := integers())
    assert tuple(out[:2]) == (np.int64(a).astype(np.int32), np.int64(a).astype(np.uint32))


@kernel
def roundings(x: float, single: np.float32, out: Integers) -> None:
    out[0], out[1], out[2] = round(x), int(x), maths.floor(x)
    out[3], out[4] = round(single), int(single)
    out[5], out[6] = bool(x), not single


@given(st.floats(-(2.0**50), 2.0**50) | signed(20).map(lambda whole: whole / 2), singles)
@example(2.5, -0.5)
@example(0.49999999999999994, 1.5)
def test_halves_round_to_even_and_int_towards_zero(agreed, x, single):
    agreed(roundings, x, single, out := integers())
    assert tuple(out[:3]) == (np.rint(x), np.trunc(x), np.floor(x))


@kernel
def mixed_floats(single: np.float32, x: float, n: int, out: Floats, narrowed: Singles) -> np.float32:
    out[0], out[1], out[2] = single * x, single + n, single * 0.1
    out[3], out[4] = x * 0.1 * single, float(single) * x
    out[5], out[6], out[7] = n / 3, 7 / 2, x / 3 + n
    out[8], out[9] = single == x, single < n
    out[10], out[11] = sqrt(abs(single)), sqrt(abs(x))
    out[12], out[13] = sqrt(abs(n)), min(x, n, 0.5)
    out[14] = x * x - x * 0.7  # a fused multiply-add would differ
    out[15] = x - (x - 0.1) + (0.1 + x)
    out[16] = x
    out[16] += single
    narrowed[0], narrowed[1] = x, n
    narrowed[1] *= x
    return max(single, np.float32(x)) * single - single


@given(singles, reals, signed(40))
@example(float(TENTH), 0.1, (1 << 24) + 1)
def test_anything_with_a_float32_is_one(agreed, single, x, n):
    agreed(mixed_floats, single, x, n, out := np.zeros(17), np.zeros(2, np.float32))
    assert out[0] == np.float32(single) * np.float32(x)


@kernel
def constants(out: Integers, reals: Floats) -> None:
    out[0], out[1] = LARGEST_INT32 + 1, LARGEST_INT32 * LARGEST_INT32
    out[2], out[3], out[4] = NEGATIVE // 2, NEGATIVE % 3, 7 % NEGATIVE
    out[5], out[6], out[7] = 1 << 31, NEGATIVE << 30, 5 >> 40
    out[8], out[9] = -NEGATIVE, LARGE // 7 - -LARGE
    out[10], out[11] = TAPS[2] + len(TAPS), GRID[1, 2] * GRID[1, 1] * GRID[0, 1]
    out[12] = True + True
    reals[0], reals[1] = np.float32(0.1), float(np.float32(0.1)) * 3
    reals[2], reals[3] = TENTH * THIRD, THIRD * HALVES[1]
    reals[4], reals[5] = -math.inf, LOWEST
    reals[6], reals[7] = -np.float32(-0.0), float(np.float32(16777217))
    for index in range(len(ZEROS)):
        reals[8 + index] = ZEROS[index]


def test_constants_keep_their_values_and_types(agreed):
    agreed(constants, out := integers(), reals := np.zeros(13))
    assert (*out[:5], reals[0], reals[7]) == (2**31, (2**31 - 1) ** 2, -3, 1, -3, 13421773 / 2**27, 2**24)


@kernel
def elementary(x: float, out: Floats) -> None:
    out[0], out[1], out[2], out[3] = maths.exp(x), maths.log(abs(x)), maths.sin(x), maths.cos(x)


@given(st.floats(-800, 800))
def test_the_elementary_functions_are_the_same_on_every_path(agreed, x):
    agreed(elementary, x, out := np.zeros(4))
    assert abs(out[2] - math.sin(x)) < 1e-12
