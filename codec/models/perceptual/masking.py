"""MPEG-1 psychoacoustic model I (ISO/IEC 11172-3, annex D), with formulas in place of its tables for three rates.

Powers are linear, and 1 is 0 dB SPL. A frame lasts 32 ms, as in Layer II at 32 kHz, so lines are 31.25 Hz apart.
"""

import numpy as np
from scipy.signal.windows import hann

from ...arrays import Floats

FRAME_SECONDS = 0.032
FULL_SCALE_POWER = 10 ** (96 / 10)
"""The standard takes a full-scale sinusoid to be played at 96 dB SPL."""

_TONAL_MARGIN = 10 ** (7 / 10)  # A tone stands 7 dB above its neighbours.
_CLOSEST_TONES_BARK = 0.5


def bark(hertz: Floats) -> Floats:
    """Zwicker's critical-band rate."""
    return 13 * np.arctan(0.00076 * hertz) + 3.5 * np.arctan((hertz / 7500) ** 2)


def threshold_in_quiet(hertz: Floats) -> Floats:
    """Terhardt's absolute threshold of hearing, held level outside 20 Hz to 20 kHz."""
    khz = np.clip(hertz / 1000, 0.02, 20)
    return 10 ** ((3.64 * khz**-0.8 - 6.5 * np.exp(-0.6 * (khz - 3.3) ** 2) + 1e-3 * khz**4) / 10)


def line_frequencies(size: int, rate: int) -> Floats:
    """In hertz, for a DFT of `size` points."""
    return np.fft.rfftfreq(size, 1 / rate).astype(float)


def power_spectrum(frame: Floats, size: int) -> Floats:
    """The power of a sinusoid at each line of a DFT of `size` points, seen through a Hann window."""
    window = hann(len(frame), sym=False)
    return FULL_SCALE_POWER * np.abs(np.fft.rfft(frame * window, size) * 2 / window.sum()) ** 2


def global_threshold(frame: Floats, rate: int, barks: Floats, quiet: Floats) -> Floats:
    """What `frame` masks at each of `barks`, where the threshold in quiet is `quiet`."""
    hertz = line_frequencies(len(frame), rate)
    threshold = quiet.copy()
    _add_spectrum(threshold, barks, power_spectrum(frame, len(frame)), bark(hertz), threshold_in_quiet(hertz))
    return threshold


def add_masker(threshold: Floats, barks: Floats, place: float, power: float, tonal: bool) -> None:
    """Raise `threshold` by the individual threshold of one masker at `place` Bark.

    The numbers are the standard's masking index and spreading function, in dB.
    """
    level = 10 * np.log10(power)
    masking_index = -(6.025 + 0.275 * place if tonal else 2.025 + 0.175 * place)
    for line in range(np.searchsorted(barks, place - 3), np.searchsorted(barks, place + 8)):
        distance = barks[line] - place
        if distance < -1:
            spread = 17 * (distance + 1) - (0.4 * level + 6)
        elif distance < 0:
            spread = (0.4 * level + 6) * distance
        elif distance < 1:
            spread = -17 * distance
        else:
            spread = -(distance - 1) * (17 - 0.15 * level) - 17
        threshold[line] += np.exp((level + masking_index + spread) * np.log(10) / 10)


def _add_spectrum(threshold: Floats, barks: Floats, powers: Floats, line_barks: Floats, line_quiet: Floats) -> None:
    """Split a spectrum into tones and a noise for each critical band, and add those that can be heard."""
    noise = powers.copy()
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

    first = 1
    while first < len(powers):
        stop = np.searchsorted(line_barks, np.floor(line_barks[first]) + 1)
        middle, power = round(np.sqrt(first * (stop - 1))), noise[first:stop].sum()
        if power >= line_quiet[middle]:
            add_masker(threshold, barks, line_barks[middle], power, False)
        first = stop


def _is_tonal(powers: Floats, line: int, reach: int) -> bool:
    for step in range(2, reach + 1):
        if powers[line] < _TONAL_MARGIN * max(powers[line - step], powers[line + step]):
            return False
    return powers[line - 1] < powers[line] >= powers[line + 1]
