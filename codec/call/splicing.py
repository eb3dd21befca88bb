"""The decoded sound that waits to be played, and ways to make it longer or shorter with no click."""

import numpy as np

from ..arrays import Pcm, Singles

_LONGEST_PERIOD = 0.014  # seconds
_MATCH_SECONDS = 0.012
_JOIN_SECONDS = 0.003
_PAST_SECONDS = 0.02 + _LONGEST_PERIOD


class Tape:
    """Samples have a column to a channel. A jump goes forward, over samples, or if negative back, to repeat them."""

    def __init__(self, rate: int, channels: int) -> None:
        self._past = round(rate * _PAST_SECONDS) + 1
        self._match = round(rate * _MATCH_SECONDS)
        self._overlap = round(rate * _JOIN_SECONDS)
        self._period = round(rate * _LONGEST_PERIOD)
        self._samples: Pcm = np.zeros((self._past, channels), np.int16)  # those just played, then those that wait

    def __len__(self) -> int:
        return len(self._samples) - self._past

    @property
    def waiting(self) -> Pcm:
        return self._samples[self._past :]

    def append(self, samples: Pcm) -> None:
        self._samples = np.concatenate((self._samples, samples))

    def take(self, count: int) -> Pcm:
        taken = self._samples[self._past : self._past + count].copy()
        self._samples = self._samples[count:]
        return taken

    def withdraw(self, most: int) -> Pcm:
        """Take back the last that were appended."""
        self._samples, last = np.split(self._samples, [len(self._samples) - min(most, len(self))])
        return last

    def periods_up_to(self, most: int) -> tuple[int, float]:
        """The jump of whole pitch periods, within one of `most` and not past it, and the correlation across it."""
        first = most - self._period
        others = self._samples[self._past + first : self._past + most + self._match]
        offset, likeness = _best_match(self.waiting[: self._match], others)
        return first + offset, likeness

    def jump(self, count: int) -> None:
        """`count` more samples must be waiting than are to be taken next."""
        played, after = self._samples[: self._past], self._samples[self._past + count :]
        self._samples = np.concatenate((played, _crossed(self.waiting[: self._match], after)))

    def join(self, tail: Pcm, samples: Pcm, is_on_time: bool) -> None:
        """Append `samples`, which do not follow from what waits. `tail` does, and goes on until it is in phase."""
        overlap = self._overlap
        offset = (
            0 if is_on_time else _best_match(samples[: self._match // 2], tail[: self._period + self._match // 2])[0]
        )
        self.append(np.concatenate((tail[:offset], _crossed(tail[offset : offset + overlap], samples))))


def _best_match(wanted: Pcm, others: Pcm) -> tuple[int, float]:
    """Where `others` are most like `wanted`, and the normalised correlation there."""
    pattern, signal = wanted.astype(np.float64), others.astype(np.float64)
    products = sum(np.correlate(column, own) for column, own in zip(signal.T, pattern.T, strict=True))
    energy = np.concatenate(([0], np.cumsum(np.square(signal).sum(axis=1))))
    energies = energy[len(pattern) :] - energy[: -len(pattern)]
    likeness = 2 * products / (energies + np.square(pattern).sum() + 1)  # a change of level counts against it too
    return int(likeness.argmax()), float(likeness.max())


def _crossed(leaving: Pcm, coming: Pcm) -> Pcm:
    """`coming`, which starts by fading in over `leaving`."""
    rise: Singles = np.sin(np.pi / 2 * (np.arange(len(leaving), dtype=np.float32) + 0.5) / len(leaving))[:, None] ** 2
    start = np.rint(leaving * (1 - rise) + coming[: len(leaving)] * rise).astype(np.int16)
    return np.concatenate((start, coming[len(leaving) :]))
