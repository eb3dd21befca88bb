"""A bank of 128 fourth-order gammatone filters from 80 to 5000 Hz, and its inverse."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import fft

from ...arrays import Floats, Singles

RATE = 11025
CHANNELS = 128
_RING_SAMPLES = 2048  # Room for the filters to ring out, so that the FFT does not wrap them round.
_ERB_AT_0_HZ, _ERB_PER_HZ = 24.7, 0.108
_MOST_BOOST = 4  # Outside the bank's span, levelling would otherwise raise noise without bound.


def bandwidth(frequency: float | Floats) -> float | Floats:
    """The ear's equivalent rectangular bandwidth (ERB) in Hz."""
    return _ERB_AT_0_HZ + _ERB_PER_HZ * frequency


CENTRES = (np.geomspace(bandwidth(80), bandwidth(5000), CHANNELS) - _ERB_AT_0_HZ) / _ERB_PER_HZ
"""Evenly spaced when counted in bandwidths."""


class Filterbank:
    """The filters for signals of `length` samples at `RATE`.

    Each has a gammatone's magnitude and no phase, so that the channels line up in time and add up without cancelling.
    """

    def __init__(self, length: int) -> None:
        self._length = length
        self._size = fft.next_fast_len(length + _RING_SAMPLES, real=True)
        self._frequencies = fft.rfftfreq(self._size, 1 / RATE).astype(np.float32)

    def analyse(self, signal: Floats) -> Iterator[Singles]:
        """The channels one at a time, from the lowest up."""
        spectrum = fft.rfft(signal.astype(np.float32), self._size)
        for response in self._responses():
            yield fft.irfft(spectrum * response, self._size)[: self._length]

    def synthesise(self, channels: Iterable[Singles]) -> Floats:
        """Filter each channel again, which keeps the edges of a mask in their band, and level the sum."""
        spectrum, gain = np.zeros(len(self._frequencies), complex), np.zeros(len(self._frequencies))
        for channel, response in zip(channels, self._responses(), strict=True):
            spectrum += fft.rfft(channel, self._size) * response
            gain += response**2
        return fft.irfft(spectrum / np.maximum(gain, gain.max() / _MOST_BOOST), self._size)[: self._length]

    def _responses(self) -> Iterator[Singles]:
        for centre in CENTRES.tolist():
            yield 1 / (1 + ((self._frequencies - centre) / bandwidth(centre)) ** 2) ** 2
