"""How the encoder searches and shares out its bits. None of this is part of the format.

Its tables come from integers and + − × ÷ alone, so that the encoder makes the same choices on every machine.
"""

from functools import cache

import numpy as np

from ..arrays import Record, record_type
from ..format import limits
from ..format.band import DECAY, FIRST_RING, FORM, FREQUENCIES, SPACING, STRUCK, load_band
from ..format.fixed_point import COSINE_Q14, COSINE_Q20, OCTAVE, TURN, exp2, log2
from ..format.limits import MAX_RINGS, MAX_SIZE
from .tuning import EFFORTS, TUNING
from .voicing import LAG_MARGIN, LAG_POINTS

WARPED_POINTS = 164
"""Long atoms are correlated on this many points of warped time: 160 to a frame, and two more at either end."""
MASKER_BINS = 8

SEARCH = record_type(
    *((name, "f8" if isinstance(value, float) else "i8") for name, value in (TUNING[16000] | EFFORTS[1]).items()),
    ("window_q14", "i8", MAX_SIZE * 5 // 4),
    ("lag_window", "f8", limits.MAX_ORDER + 1),
    ("codebooks", "f4", (limits.MAX_STAGES, limits.MAX_ORDER, limits.CODEBOOK_SIZE)),
    ("whole_lags", "i8", LAG_POINTS),
    ("lag_parabolas", "f4", (3, LAG_POINTS)),
    ("rings",),
    ("resonators", "f4", (2, MAX_RINGS)),
    ("strike_taps", "f4", (8, 4, MAX_RINGS)),
    ("long_waves", "f4", (2, WARPED_POINTS // 2, limits.MAX_FREQUENCIES)),
    ("quiet", "i8", MAX_SIZE),
    ("spreading", "f4", (MAX_SIZE // MASKER_BINS, MAX_SIZE)),
    ("code", "f4", (limits.CODE_ROWS, limits.CODE_COLUMNS)),
)


@cache
def load_search(rate: int, effort: int) -> Record:
    """The search for a committed band. It is shared, so leave it as it is."""
    return make_search(load_band(rate), TUNING[rate] | EFFORTS[effort])


def make_search(band: Record, choices: dict[str, float]) -> Record:
    search = np.zeros(1, SEARCH)[0]
    for name, value in choices.items():
        search[name] = value
    search.codebooks[:] = band.codebooks.reshape(limits.MAX_STAGES, limits.CODEBOOK_SIZE, -1).transpose(0, 2, 1)
    search.code[:] = band.code / 4096
    _set_windows(band, search)
    _set_lags(band, search)
    _set_resonators(band, search)
    _set_long_waves(search)
    _set_masking(band, search)
    return search


def _set_windows(band: Record, search: Record) -> None:
    """A window that rises over the last 5 ms of the frame before and half of this one, and falls to the frame's end."""
    fall = band.samples * search.window_fall_q8 >> 8
    rise = band.samples * 5 // 4 - fall
    angles = np.r_[np.arange(rise)[::-1] * (TURN // 4 - 16) // rise, np.arange(fall) * (TURN // 4 - 40) // fall]
    search.window_q14[: rise + fall] = COSINE_Q14[angles]
    turns = 6.283 * search.smoothing_hz * np.arange(band.order + 1) / (50 * band.samples)
    bell = 1 / (1 + turns * turns / 32)
    for _ in range(4):  # (1 + x/16)**-16 is close to exp(-x)
        bell = bell * bell
    search.lag_window[: band.order + 1] = bell


def _set_lags(band: Record, search: Record) -> None:
    lags = [band.periods[0] / 8]
    for _ in range(LAG_MARGIN):
        lags[0] /= 1.00403
    while len(lags) < LAG_POINTS:
        lags.append(lags[-1] * 1.00403)
    search.whole_lags[:] = np.rint(lags)
    off = lags - search.whole_lags
    search.lag_parabolas[:] = off * (off - 1) / 2, 1 - off * off, off * (off + 1) / 2


def _set_resonators(band: Record, search: Record) -> None:
    """A real two-pole recursion per ring, and the taps that turn two of its outputs into a complex correlation."""
    for family in band.families[band.families[:, FORM] == STRUCK]:
        rings = slice(family[FIRST_RING], family[FIRST_RING] + family[FREQUENCIES])
        steps = (2 * np.arange(family[FREQUENCIES]) + 1) * family[SPACING] * (TURN // 4 // band.samples)
        decay = family[DECAY] / (1 << 15)
        search.resonators[0, rings], search.resonators[1, rings] = 2 * decay * _cos(steps), -decay * decay
        for eighths in range(8):
            ahead = steps * eighths // 8
            behind = ahead - steps
            taps = _cos(ahead), -decay * _cos(behind), _cos(ahead - TURN // 4), -decay * _cos(behind - TURN // 4)
            search.strike_taps[eighths, :, rings] = taps
        search.rings = max(search.rings, rings.stop)


def _set_long_waves(search: Record) -> None:
    """Cosines and sines about the middle of warped time, which halves the work."""
    angles = np.outer(2 * np.arange(WARPED_POINTS // 2) + 1, 2 * np.arange(limits.MAX_FREQUENCIES) + 1) * (TURN // 1280)
    search.long_waves[:] = _cos(angles), _cos(angles - TURN // 4)


def _set_masking(band: Record, search: Record) -> None:
    hertz = 25 * np.arange(band.samples) + 12
    # Terhardt's threshold in quiet, 3.64 (f / kHz)**-0.8 dB, as far as it rises over its value at 200 Hz.
    threshold = np.array([155 * exp2(8 * OCTAVE + (log2(1000) - log2(int(f))) * 4 // 5) >> 8 for f in hertz])
    search.quiet[: band.samples] = np.maximum(threshold - threshold[8], 0) * search.quiet_q8 >> 8
    # A masker's power falls by 20 dB to the Bark below it, and by 10 dB above.
    bark_q8 = 6863 * hertz // (1960 + hertz)
    away_q8 = bark_q8 - bark_q8[MASKER_BINS // 2 :: MASKER_BINS, None]
    powers = np.array([exp2(20 * OCTAVE - fall) for fall in range(0, 20 * OCTAVE + 17, 16)]) / (1 << 20)
    falls = np.minimum(np.maximum(-2 * away_q8, away_q8) * 850 >> 12, len(powers) - 1)
    search.spreading[: len(falls), : band.samples] = powers[falls]


def _cos(angles: np.ndarray) -> np.ndarray:
    return COSINE_Q20[angles % TURN] / (1 << 20)
