"""Decoding a buffer's packets in order, and going back for one that comes after it was concealed."""

import copy

import numpy as np

from ..arrays import Pcm
from ..format.limits import FRAMES_PER_SECOND
from ..format2.limits import MAX_FRAMES
from ..playout.core import PartsDecoder
from .buffer import Buffer
from .splicing import Tape


class Reader:
    """It writes to the tape.

    Attributes:
        position: The number of the frame that comes next.
        repairs: How many spares it has played.
    """

    def __init__(self, decoder: PartsDecoder, tape: Tape) -> None:
        self.position = self.repairs = 0
        self._decoder, self._tape, self._size = decoder, tape, decoder.rate // FRAMES_PER_SECOND
        self._buffer = Buffer()
        self._gap_start: int | None = None  # of the frames that have been made up since the last packet
        self._before_gap: PartsDecoder | None = None  # as it was then, until there is no sound left to go on from

    @property
    def is_ready(self) -> bool:
        """Whether it can go on without concealing speech."""
        return self._buffer.has_whole(self.position) or self._decoder.is_at_rest

    def start(self, buffer: Buffer, position: int) -> None:
        self._buffer, self.position = buffer, position
        self._gap_start = self._before_gap = None

    def idle(self) -> None:
        """Add 20 ms that take no place in the stream."""
        self._tape.append(self._concealed())

    def skip(self, frames: int) -> None:
        """The decoder crosses from a concealed frame to a packet by itself."""
        self.idle()
        self.start(self._buffer, self.position + frames + 1)

    def read(self, most_frames_back: int = 0, least_frames_back: int = 1) -> None:
        """Add 20 ms or more. If packets have come late, what is heard goes back to them, within those limits."""
        late = self._late_packet(most_frames_back + MAX_FRAMES)
        if late is None:
            self._tape.append(self._next())
            return
        back = min(self.position - late, most_frames_back)
        back = back if back >= least_frames_back or self._decoder.is_at_rest else 0
        resume = self.position - back
        unheard = self._tape.withdraw(self._size)
        tail = np.concatenate((unheard, self._concealed()))
        if self._before_gap and self._gap_start is not None:
            self._decoder, late = self._before_gap, self._gap_start
        self.start(self._buffer, late)
        decoded, repairs = [], self.repairs
        while self.position <= resume:
            self.repairs = repairs  # only the last of these is heard
            decoded.append(self._next())
        first = (resume - late) * self._size - (0 if back else len(unheard))
        self._tape.join(tail, np.concatenate(decoded)[first:], is_on_time=not back)

    def _late_packet(self, most_frames_back: int) -> int | None:
        if self._gap_start is None:
            return None
        return self._buffer.first_in(max(self._gap_start, self.position - most_frames_back), self.position)

    def _next(self) -> Pcm:
        if packet := self._buffer[self.position]:
            self._gap_start = self._before_gap = None
            self.position += packet.frames
            self.repairs += packet.is_spare
            return self._columns(self._decoder.decode(packet.payload))
        if self._decoder.is_at_rest:
            self._before_gap = None
        elif self._gap_start is None:
            self._before_gap = copy.deepcopy(self._decoder)
        if self._gap_start is None:
            self._gap_start = self.position
        self.position += 1
        return self._concealed()

    def _concealed(self) -> Pcm:
        return self._columns(self._decoder.conceal_frame())

    @staticmethod
    def _columns(samples: Pcm) -> Pcm:
        return samples.reshape(len(samples), -1)
