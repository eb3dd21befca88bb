"""The tones and noises that psychoacoustic model I finds in a spectrum, and the threshold that each one casts."""

import math

from ...arrays import Floats
from ...kernels import inlined, kernel, routine, sqrt
from ...kernels.maths import exp, floor, log

_TONAL_MARGIN = 10 ** (7 / 10)  # A tone stands 7 dB above its neighbours.
_CLOSEST_TONES_BARK = 0.5
_DECIBEL = math.log(10) / 10  # as a natural logarithm of power


def add_maskers(threshold: Floats, barks: Floats, powers: Floats, line_barks: Floats, line_quiet: Floats) -> None:
    """Split a spectrum into tones and a noise for each critical band, and raise `threshold` by those that are heard.

    `threshold` lies at `barks`. `powers`, and the threshold in quiet beside them, lie at `line_barks`. Both rise.
    """
    if len(threshold) != len(barks) or not len(powers) == len(line_barks) == len(line_quiet):
        raise ValueError("every threshold and every power needs its place in Bark")
    noise = powers.copy()
    _add_tonal_maskers(threshold, barks, powers, line_barks, line_quiet, noise)
    _add_noise_maskers(threshold, barks, noise, line_barks, line_quiet)


@kernel
def _add_tonal_maskers(
    threshold: Floats, barks: Floats, powers: Floats, line_barks: Floats, line_quiet: Floats, noise: Floats
) -> None:
    """Also clears the tones from `noise`."""
    tone_place, tone_power = 0.0, 0.0
    for line in range(3, len(powers) - 1):
        # The standard's neighbourhoods for Layer II, in lines.
        reach = 2 if line < 63 else 3 if line < 127 else 6 if line < 255 else 12
        if line + reach >= len(powers) or not _is_tonal(powers, line, reach):
            continue
        noise[line - reach : line + reach + 1] = 0
        power = powers[line - 1] + powers[line] + powers[line + 1]
        if power < line_quiet[line]:
            continue
        # A tone waits for the next, because of two close ones only the stronger counts.
        if tone_power > 0 and line_barks[line] - tone_place >= _CLOSEST_TONES_BARK:
            add_masker(threshold, barks, tone_place, tone_power, True)
            tone_power = 0.0
        if power > tone_power:
            tone_place, tone_power = line_barks[line], power
    if tone_power > 0:
        add_masker(threshold, barks, tone_place, tone_power, True)


@inlined
def _is_tonal(powers: Floats, line: int, reach: int) -> bool:
    for step in range(2, reach + 1):
        if powers[line] < _TONAL_MARGIN * max(powers[line - step], powers[line + step]):
            return False
    return powers[line - 1] < powers[line] >= powers[line + 1]


@kernel
def _add_noise_maskers(threshold: Floats, barks: Floats, noise: Floats, line_barks: Floats, line_quiet: Floats) -> None:
    first = 1
    while first < len(noise):
        stop, power = first + 1, noise[first]
        while stop < len(noise) and floor(line_barks[stop]) == floor(line_barks[first]):
            stop, power = stop + 1, power + noise[stop]
        middle = round(sqrt(first * (stop - 1)))
        if power >= line_quiet[middle]:
            add_masker(threshold, barks, line_barks[middle], power, False)
        first = stop


@routine
def add_masker(threshold: Floats, barks: Floats, place: float, power: float, tonal: bool) -> None:
    """Raise `threshold` by the individual threshold of one masker at `place` Bark.

    The numbers are the standard's masking index and spreading function, in dB.
    """
    level = log(power) / _DECIBEL
    masking_index = -(6.025 + 0.275 * place if tonal else 2.025 + 0.175 * place)
    for line in range(_count_below(barks, place - 3), _count_below(barks, place + 8)):
        distance = barks[line] - place
        if distance < -1:
            spread = 17 * (distance + 1) - (0.4 * level + 6)
        elif distance < 0:
            spread = (0.4 * level + 6) * distance
        elif distance < 1:
            spread = -17 * distance
        else:
            spread = -(distance - 1) * (17 - 0.15 * level) - 17
        threshold[line] += exp((level + masking_index + spread) * _DECIBEL)


@routine
def _count_below(rising: Floats, limit: float) -> int:
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) // 2
        if rising[middle] < limit:
            low = middle + 1
        else:
            high = middle
    return low
