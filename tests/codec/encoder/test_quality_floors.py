"""The least quality of the two samples at each rate. The encoder's vectors may be renewed, but these may only rise.

Each floor lies about 0.2 dB, or 0.06 of PESQ, under the lower score of a file and a call. That is about three times the
spread that a change of 0.1 dB in the input's level brings, so a search that differs only in its rounding passes.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from scipy.signal import stft
from speech import both_encoders, frame_levels, kbps_of, play, speech

from ringlet.tools.benchmarks import measures


class Floor(NamedTuple):
    rate: int
    kbps: int
    segmental_snr: float
    loudness_snr: float
    pesq: float


FLOORS = [
    Floor(8000, 5, 9.6, 14.8, 3.74),
    Floor(8000, 8, 13.3, 18.25, 4.16),
    Floor(8000, 12, 17.15, 21.95, 4.30),
    Floor(8000, 24, 25.35, 29.6, 4.45),
    Floor(16000, 6, 6.55, 14.1, 2.79),
    Floor(16000, 9, 9.5, 16.3, 3.48),
    Floor(16000, 12, 11.5, 17.65, 3.75),
    Floor(16000, 16, 13.6, 19.6, 3.96),
    Floor(16000, 24, 16.95, 23.4, 4.13),
    Floor(16000, 48, 24.95, 29.8, 4.43),
]
every_floor = pytest.mark.parametrize("floor", FLOORS, ids=lambda floor: f"{floor.rate}-{floor.kbps}")


@cache
def coded(encode, rate, kbps):
    original = np.concatenate([speech(rate), speech(rate, "speech")])
    packets = encode(original, rate, kbps)
    assert kbps_of(packets) <= 1.015 * kbps
    return original, play(packets, rate)


def segmental_snr(original, decoded, rate):
    """The waveform's, in dB, over the frames within 30 dB of the loudest."""
    levels = frame_levels(original, rate)
    return np.mean((levels - frame_levels(original.astype(float) - decoded, rate))[levels > levels.max() - 30])


def loudness(samples, rate):
    """By Bark and time, with Zwicker's exponent."""
    hertz, _, spectra = stft(samples.astype(float), rate, nperseg=rate // 50)
    barks = (26.81 * hertz / (1960 + hertz)).astype(int)
    return np.add.reduceat(abs(spectra) ** 2, np.flatnonzero(np.diff(barks, prepend=-1))) ** 0.23


def loudness_snr(original, decoded, rate):
    """In dB. It is deaf to phase, and hears the quiet bands and frames that the waveform's SNR does not."""
    wanted, found = loudness(original, rate), loudness(decoded, rate)
    return 10 * np.log10(np.sum(wanted**2) / np.sum((wanted - found) ** 2))


@both_encoders
@every_floor
def test_waveform_and_loudness_stay_above_their_floors(encode, floor):
    original, decoded = coded(encode, floor.rate, floor.kbps)
    assert segmental_snr(original, decoded, floor.rate) >= floor.segmental_snr
    assert loudness_snr(original, decoded, floor.rate) >= floor.loudness_snr


@both_encoders
@every_floor
def test_pesq_stays_above_its_floor(encode, floor):
    pytest.importorskip("pesq", reason="needs the `measures` extra")
    assert measures.pesq(*coded(encode, floor.rate, floor.kbps), floor.rate) >= floor.pesq
