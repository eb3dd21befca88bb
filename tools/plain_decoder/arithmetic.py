"""Integer arithmetic: "Arithmetic" in docs/format.md.

Python's `//`, `%` and `>>` round toward minus infinity, as the specification's do. C's `/` and `%` do not.
"""

from collections.abc import Iterable
from operator import mul

from .tables import COSINE, EXP2_TABLE, LOG2_TABLE

TURN = 5120


def bounded(value: int, bits: int) -> int:
    """The value itself. Python's integers never overflow, so this checks what "Bounds" promises to a port."""
    assert abs(value) <= 1 << bits, f"{value} is beyond 2^{bits}"
    return value


def all_bounded(values: list[int], bits: int) -> list[int]:
    bounded(max(map(abs, values)), bits)
    return values


def dot(u: Iterable[int], v: Iterable[int]) -> int:
    """The sum of the products, as far as the shorter of the two goes."""
    return sum(map(mul, u, v))


def clamp(x: int, low: int, high: int) -> int:
    return low if x < low else high if x > high else x


def saturate(x: int) -> int:
    return clamp(x, -(1 << 27), 1 << 27)


def clip(x: int) -> int:
    return clamp(x, -32768, 32767)


def shift(x: int, n: int) -> int:
    return (x + (1 << (n - 1))) >> n


def exp2(x: int) -> int:
    return 0 if x < 0 else (EXP2_TABLE[x & 255] << (x >> 8)) >> 15


def log2(x: int) -> int:
    x = max(x, 1)
    e = x.bit_length() - 1
    leading = x >> (e - 8) if e >= 8 else x << (8 - e)
    return 256 * e + LOG2_TABLE[leading - 256]


def log_dot(u: list[int], v: list[int]) -> int:
    return log2(bounded(dot([x >> 2 for x in u], [x >> 2 for x in v]), 61))


def cos20(angle: int) -> int:
    angle %= TURN
    if angle >= 2560:
        return -cos20(angle - 2560)
    return COSINE[angle] if angle < 1280 else -COSINE[2560 - angle]


COS14 = [shift(cos20(angle), 6) for angle in range(TURN)]


def cos14(angle: int) -> int:
    return COS14[angle % TURN]
