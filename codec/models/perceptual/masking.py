"""MPEG-1 psychoacoustic model I (ISO/IEC 11172-3, annex D), with formulas in place of its tables for three rates.

Powers are linear, and 1 is 0 dB SPL. A frame lasts 32 ms, as in Layer II at 32 kHz, so lines are 31.25 Hz apart.
"""

import numpy as np
from scipy.signal.windows import hann

from ...arrays import Floats
from .maskers import add_maskers

FRAME_SECONDS = 0.032
FULL_SCALE_POWER = 10 ** (96 / 10)
"""The standard takes a full-scale sinusoid to be played at 96 dB SPL."""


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
    add_maskers(threshold, barks, power_spectrum(frame, len(frame)), bark(hertz), threshold_in_quiet(hertz))
    return threshold
