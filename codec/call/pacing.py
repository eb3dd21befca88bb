"""Bringing the delay to what is wanted, by taking time out of the sound or putting time in.

That does least harm between phrases, more between words, and most in speech. The longer the delay has been wrong, and
the further out it is, the less particular the pacer becomes.
"""

from typing import NamedTuple

from ..arrays import Pcm
from .pauses import Pauses
from .reading import Reader
from .splicing import Tape


class _Patience(NamedTuple):
    """In frames of error, summed over the pulls since the delay was right."""

    between_phrases: int
    between_words: int
    in_speech: int


_TO_TAKE, _TO_GIVE = _Patience(25, 1000, 2500), _Patience(0, 150, 400)
_PHRASE_FRAMES, _WORD_FRAMES = 9, 2  # of a pause so far
_REST = 2  # pulls between two jumps in speech
_LIKENESS, _RELENTING = 0.9, 0.01
"""The correlation that a jump in speech needs, and its fall at each pull that finds none, as in music or noise."""


class Pacer:
    """It works on a tape that has a frame or more waiting."""

    def __init__(self, reader: Reader, tape: Tape, size: int) -> None:
        self._reader, self._tape, self._size, self._pauses = reader, tape, size, Pauses()
        self._error = self._since_jump = self._misses = 0

    def play(self, surplus_frames: int) -> Pcm:
        """The next frame. Packets are decoded so many frames later than they need be, or if negative, too soon."""
        self._error = surplus_frames + (self._error if self._error * surplus_frames > 0 else 0)
        self._since_jump += 1
        if surplus := surplus_frames * self._size + len(self._tape) % self._size:
            self._pace(surplus, _TO_TAKE if surplus > 0 else _TO_GIVE)
        frame = self._tape.take(self._size)
        self._pauses.hear(frame)
        return frame

    def _pace(self, surplus: int, patience: _Patience) -> None:
        error = abs(self._error)
        if 0 < error < patience.between_phrases:
            return
        pause_frames = _WORD_FRAMES if error > patience.between_words else _PHRASE_FRAMES
        count = min(max(surplus, -self._size), self._size)
        if self._pauses.has_lasted(pause_frames, self._tape.waiting[: self._size]):
            self._pace_pause(count)
        elif error > patience.in_speech and self._since_jump > _REST:
            self._pace_speech(count)

    def _pace_pause(self, count: int) -> None:
        if count < 0:
            if self._since_jump > 1:  # the same 20 ms again and again would buzz
                self._jump(count)
        elif self._has(self._size + count) and self._pauses.has_lasted(0, self._tape.waiting[count:][: self._size]):
            self._jump(count)

    def _pace_speech(self, most: int) -> None:
        if not self._has(self._size + most):
            return
        count, likeness = self._tape.periods_up_to(most)
        if likeness >= _LIKENESS - _RELENTING * self._misses:
            self._jump(count)
        else:
            self._misses += 1

    def _has(self, count: int) -> bool:
        if len(self._tape) < count and self._reader.is_ready:
            self._reader.read()
        return len(self._tape) >= count

    def _jump(self, count: int) -> None:
        self._tape.jump(count)
        self._since_jump = self._misses = 0
