"""Simulated packet loss, at random or in bursts."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True)
class Loss:
    percent: float
    burst: float = 1.0
    """The mean length of a run of lost packets. Runs are never shorter than chance makes them, so 1 is random loss."""
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 <= self.percent <= 100:
            raise InputError(f"the loss must be 0 to 100 percent, not {self.percent:g}")
        if not 1 <= self.burst < math.inf:
            raise InputError(f"the mean length of a burst must be 1 packet or more, not {self.burst:g}")

    def pattern(self) -> Iterator[bool]:
        """Whether each packet is lost, without end: a two-state Markov chain that starts in its steady state."""
        draw = random.Random(self.seed).random  # the one method that Python keeps the same between versions
        share = self.percent / 100
        recovery = min(1 / self.burst, 1 - share)
        onset = recovery * share / (1 - share) if share < 1 else 1
        lost = draw() < share
        while True:
            yield lost
            lost = draw() < (1 - recovery if lost else onset)
