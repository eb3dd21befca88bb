"""Voiced sound as a waveform that changes from cycle to cycle, held as its harmonics and played back at any pace."""

from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.fft import irfft, next_fast_len, rfft
from scipy.signal import resample

from ...arrays import Floats, Integers
from .catmull_rom import interpolate

Harmonics = NDArray[np.complex128]

ROWS_PER_CYCLE = 4
_OVERSAMPLING = 4


def analyse(samples: Floats, cycles: Floats) -> Harmonics:
    """The Fourier coefficient of each harmonic (column) at every quarter cycle (row). `cycles` counts up from 0.

    The signal is resampled to the same number of points in every cycle, which makes its pitch constant. A Hann window
    of two cycles then splits all of it, breath included, among the harmonics, so `play` gives all of it back.
    """
    hop = next_fast_len(int(1 / np.diff(cycles).min() / ROWS_PER_CYCLE) + 1, real=True)
    points = ROWS_PER_CYCLE * hop
    positions = np.interp(np.arange(int(cycles[-1] * points)) / points, cycles, np.arange(len(cycles)))
    steady = np.pad(_read_between_samples(samples, positions), points)
    frames = sliding_window_view(steady, 2 * points)[::hop] * np.hanning(2 * points + 1)[:-1]
    harmonics = rfft(frames[:, :points] + frames[:, points:], norm="forward")
    # Phases are counted from the start of a cycle, not of a frame, so that a steady waveform gives equal rows.
    for row in range(1, ROWS_PER_CYCLE):
        harmonics[row::ROWS_PER_CYCLE] *= np.exp(-2j * np.pi * np.arange(harmonics.shape[1]) * row / ROWS_PER_CYCLE)
    return harmonics


def play(harmonics: Harmonics, input_cycles: Floats, output_cycles: Floats) -> Floats:
    """Sample n has the waveform that the input had at `input_cycles[n]`, at the phase `output_cycles[n]`."""
    points = _OVERSAMPLING * next_fast_len(2 * harmonics.shape[1], real=True)
    waveforms = irfft(harmonics.astype(np.complex64), points, norm="forward")
    rows = np.clip(input_cycles * ROWS_PER_CYCLE, 0, len(harmonics) - 1)
    row = np.minimum(rows.astype(int), len(harmonics) - 2)
    blend = rows - row

    def value_at(point: Integers) -> Floats:
        index = row * points + point % points
        return (1 - blend) * waveforms.take(index) + blend * waveforms.take(index + points)

    return interpolate(value_at, output_cycles * points)


def _read_between_samples(samples: Floats, positions: Floats) -> Floats:
    size = next_fast_len(len(samples), real=True)
    dense = resample(np.pad(samples, (0, size - len(samples))), _OVERSAMPLING * size)
    return interpolate(partial(dense.take, mode="wrap"), _OVERSAMPLING * positions)
