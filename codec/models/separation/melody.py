"""The pitch track that leads a separation."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats


class Melody(NamedTuple):
    times: Floats
    f0: Floats
    """In Hz, and 0 where nobody sings."""

    def at(self, times: Floats) -> Floats:
        """The pitch of the frame nearest to each of `times`. Interpolating would invent pitches between notes."""
        if not len(self.times):
            return np.zeros(np.shape(times))
        return self.f0[np.searchsorted((self.times[:-1] + self.times[1:]) / 2, times)]
