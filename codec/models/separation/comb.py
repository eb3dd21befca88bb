"""Where in a spectrogram the harmonics of a melody fall."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, SingleRows, Singles
from ...kernels import kernel, table
from ...kernels.maths import exp
from .melody import Melody

_MOMENTS = np.linspace(-0.07, 0.07, 15)
"""The times about a frame's centre at which the pitch is read, so that a glide widens the comb's teeth."""
_MOMENT_WEIGHTS = table(np.hanning(len(_MOMENTS) + 2)[1:-1] / np.hanning(len(_MOMENTS) + 2).sum())
_PITCH_ERROR = 0.003
"""As a share of the frequency. The comb's teeth widen by this much."""

_AtMoments = Annotated[Floats, None, len(_MOMENTS)]


def harmonic_comb(melody: Melody, times: Floats, frequencies: Floats) -> Singles:
    """From 0 to about 1, how much of a harmonic falls in each cell. `frequencies` rise evenly from 0."""
    comb = np.zeros((len(times), len(frequencies)), np.float32)
    _add_comb_teeth(melody.at(times[:, np.newaxis] + _MOMENTS) / frequencies[1], comb)
    return comb


@kernel
def _add_comb_teeth(pitches: _AtMoments, comb: SingleRows) -> None:
    """`pitches` are in bins."""
    bins = comb.shape[1]
    for frame in range(len(comb)):
        for moment in range(len(_MOMENT_WEIGHTS)):
            pitch, weight = pitches[frame, moment], _MOMENT_WEIGHTS[moment]
            harmonics = int(bins / pitch) if pitch > 0 else 0
            for harmonic in range(1, harmonics + 1):
                centre = harmonic * pitch
                width = min(1 + _PITCH_ERROR * centre, pitch / 2)
                for k in range(max(int(centre - 3 * width), 0), min(int(centre + 3 * width) + 2, bins)):
                    distance = (k - centre) / width
                    comb[frame, k] = float(comb[frame, k]) + weight * exp(-0.5 * distance * distance)
