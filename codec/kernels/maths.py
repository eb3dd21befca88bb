"""The elementary functions, to about 14 digits. A C library's differ between machines, and freestanding C has none."""

import math

from .marks import inlined
from .numbers import bits_of_float, float_of_bits

PI = math.pi
LN_2 = 0.6931471805599453
_FRACTION_BITS = 52
_BIAS = 1023
_ROOT_HALF_BITS = bits_of_float(math.sqrt(0.5))
_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(11, -1, -1))
_LOG_SERIES = tuple(2 / power for power in range(17, 0, -2))
_SINE_SERIES = tuple((-1) ** (power // 2) / math.factorial(power) for power in range(19, 0, -2))


@inlined
def floor(value: float) -> int:
    whole = int(value)
    return whole - (whole > value)


@inlined
def exp(value: float) -> float:
    """Beyond ±700 it gives what it does there."""
    bounded = min(max(value, -700.0), 700.0)
    octaves = round(bounded * (1 / LN_2))
    rest = bounded - octaves * LN_2
    series = 0.0
    for term in range(len(_EXP_SERIES)):
        series = series * rest + _EXP_SERIES[term]
    return series * float_of_bits((octaves + _BIAS) << _FRACTION_BITS)


@inlined
def log(value: float) -> float:
    """Of a value above 0. For 0 it gives about −709."""
    octaves = (bits_of_float(value) - _ROOT_HALF_BITS) >> _FRACTION_BITS
    near_one = float_of_bits(bits_of_float(value) - (octaves << _FRACTION_BITS))
    ratio = (near_one - 1) / (near_one + 1)
    series = 0.0
    for term in range(len(_LOG_SERIES)):
        series = series * (ratio * ratio) + _LOG_SERIES[term]
    return series * ratio + octaves * LN_2


@inlined
def sin(angle: float) -> float:
    half_turns = round(angle * (1 / PI))
    rest = angle - half_turns * PI
    series = 0.0
    for term in range(len(_SINE_SERIES)):
        series = series * (rest * rest) + _SINE_SERIES[term]
    return -series * rest if half_turns & 1 else series * rest


@inlined
def cos(angle: float) -> float:
    return sin(angle + PI / 2)
