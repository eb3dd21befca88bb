"""The tables that come from a formula. Nothing here needs the codec, so they can be made from nothing."""

import numpy as np
from scipy.stats import norm

from ringlet.arrays import Floats, Integers
from ringlet.format import limits

from .design import DECAYS, NOTES, STAGE_COUNTS

Tables = dict[str, int | Integers]

_NOISE_KNOTS_HZ = 0, 250, 500, 1000, 2000, 4000, 8000


def rounded(values: Floats) -> Integers:
    return np.rint(values).astype(np.int64)


def common_tables() -> Tables:
    return {
        "cosine": rounded(2**20 * np.cos(np.arange(1281) * np.pi / 2560)),
        "exp2": rounded(2 ** (15 + np.arange(256) / 256)),
        "log2": rounded(256 * np.log2(1 + np.arange(256) / 256)),
        **refinement_tables(),
    }


def refinement_tables() -> Tables:
    sizes = norm.ppf(0.5 + (np.arange(limits.CODE_COLUMNS) + 0.5) / (2 * limits.CODE_COLUMNS)) ** 0.65
    sizes *= 4096 / np.sqrt(np.mean(sizes**2))
    # The legacy generator, because its stream is frozen.
    random = np.random.RandomState(1)
    rows = [random.permutation(sizes) * random.choice([-1, 1], len(sizes)) for _ in range(limits.CODE_ROWS)]
    return {"code": rounded(np.array(rows)), "shares": rounded(2**15 * np.sqrt(1 - 2 ** (-np.arange(512) / 128)))}


def band_tables(rate: int, design: dict[str, float], emphasis: float) -> Tables:
    """`emphasis` is that of the encoder's analysis, which the envelope leaves out."""
    samples, scale = rate // 50, rate // 8000
    first, second = design["tilt_poles_0"], design["tilt_poles_1"]
    poles = {"tilt_pole1_q15": 2**15 * (first + second), "tilt_pole2_q15": -(2**15) * first * second}
    chosen = design | poles | {"samples": samples}

    hertz = 25 * (np.arange(samples) + 0.5)
    z = np.exp(-2j * np.pi * hertz / rate)
    tilt = (1 - design["tilt_zero_q15"] / 2**15 * z) / ((1 - first * z) * (1 - second * z) * (1 - emphasis * z))
    noise = [design[f"noise_{knot}"] for knot in range(len(_NOISE_KNOTS_HZ))]
    fill = 256 * np.log2(1 - np.exp(-hertz / design["fill_corner_hz"])) + design["fill_slope"] * (hertz / 1000 - 2)

    side, edge = design["ltp_side_q15"], design["ltp_edge_q15"]
    low_pass = [edge, side, 2**15 - 2 * (side + edge), side, edge]

    families, first_ring = [[0, 1, limits.MAX_FREQUENCIES, 0, 0, 0, 0]], 0
    for constant, length, spacing, hop in DECAYS:
        decay_q15 = round(2**15 * np.exp(-1 / (constant * scale)))
        families += [
            [form, spacing, samples // spacing, hop * scale, decay_q15, length * scale, first_ring] for form in (1, 2)
        ]
        first_ring += samples // spacing

    return {
        **{name: round(chosen[name]) for name in NOTES},
        "families": np.array(families),
        "stage_counts": np.array(STAGE_COUNTS[rate]),
        "periods": rounded(8 * scale * np.geomspace(18, 140, limits.PERIODS)),
        "harmonic_taps": rounded(np.array([np.convolve(low_pass, [1 - late, late]) for late in np.arange(8) / 8])),
        "tilt_response": rounded(256 * np.log2(np.abs(tilt))),
        "noise_curve": rounded(np.interp(hertz, _NOISE_KNOTS_HZ, noise)),
        "fill_curve": rounded(fill),
    }
