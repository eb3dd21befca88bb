"""From RTP packets, as they come, to a loudspeaker's frames."""

import copy
import math
from numbers import Real
from typing import Self

import numpy as np

from ..arrays import Pcm
from ..errors import InputError
from ..format.limits import FRAMES_PER_SECOND
from ..live.rates import check_device_rate
from ..playout.core import PartsDecoder
from ..settings import choose_mode
from . import rtp
from .pacing import Pacer
from .payload import PayloadReader
from .reading import Reader
from .report import Report
from .sources import Sources
from .splicing import Tape
from .stream import LONGEST_DELAY, Stream

_FRAME = 1 / FRAMES_PER_SECOND
_LONGEST_FIXED_DELAY = 2.0
_CREEP = 1.005  # how much slower than `now` the sound card's clock may be
_HITCH = 0.2  # a pull that is later than this was not merely scheduled late
_ROUNDING = 1e-6


class Receiver:
    """A jitter buffer and a decoder, for one sender. Use each receiver from one thread at a time.

    Args:
        rate: The sample rate to give: 8000, 16000, 24000, 32000, 44100 or 48000 Hz.
        channels: How many to give. Two come as columns.
        delay: How many seconds to hold the quickest packets, up to 2; by default the least that the network allows.
        enhance, top_band: As for `ringlet.Decoder`.
    """

    def __init__(
        self, rate: int, *, channels: int = 1, delay: float | None = None, enhance: bool = True, top_band: bool = True
    ) -> None:
        rate = check_device_rate(rate)
        mode = choose_mode(rate, channels=channels, version=2)
        if delay is not None and not (isinstance(delay, Real) and 0 <= float(delay) <= _LONGEST_FIXED_DELAY):
            raise InputError(f"the delay must be 0 to {_LONGEST_FIXED_DELAY:g} s, or None to adapt, not {delay!r}")
        self._fixed_delay = None if delay is None else float(delay)
        self._size = rate // FRAMES_PER_SECOND
        self._shape = (self._size, mode.channels) if mode.channels > 1 else (self._size,)
        decoder = PartsDecoder(mode, rate, mode.channels, is_live=True, enhance=enhance, widest_rate=rate * top_band)
        self._tape = Tape(rate, mode.channels)
        self._reader = Reader(decoder, self._tape)
        self._pacer = Pacer(self._reader, self._tape, self._size)
        self._sources, self._payload = Sources(), PayloadReader()
        self._stream: Stream | None = None
        self._playing: Stream | None = None
        self._clock, self._delay = -math.inf, 0.0

    def push(self, datagram: rtp.Datagram, now: float) -> None:
        """Take a datagram that came at `now`, in seconds on any steady clock. What is not of the call is ignored."""
        now, packet = _checked_time(now), rtp.parse(datagram)
        frames = self._payload.read(packet.payload) if packet else 0
        if not packet or not frames:
            return
        source = self._sources.current
        start = self._sources.start_of(packet, now)
        if start is None:
            return
        if not self._stream or self._sources.current is not source:
            self._stream = Stream(packet.ssrc, self._fixed_delay)
        self._stream.take(packet.sequence, start, frames, self._payload, now)

    def pull(self, now: float) -> Pcm:
        """The next 20 ms as int16, whatever has come. `now` is on the clock that `push` is given."""
        self._tick(_checked_time(now))
        stream = self._stream
        if stream and stream is not self._playing and self._offset(stream.buffer.first()) >= stream.deadline().wanted:
            self._playing = stream
            self._reader.start(stream.buffer, stream.buffer.first())
        if stream and stream is self._playing:
            return self._play(stream).reshape(self._shape)
        if not self._playing:
            return np.zeros(self._shape, np.int16)
        self._reader.idle()
        return self._pacer.play(0).reshape(self._shape)

    def report(self) -> Report:
        """How the network has lately been. Send it to the other end every second or so, for `adapt`."""
        stream, repairs = self._stream, self._reader.repairs
        if not stream or stream is not self._playing:
            return Report(repairs=repairs, ssrc=stream.ssrc if stream else 0)
        loss, burst = stream.statistics.losses(self._reader.position)
        return Report(loss, burst, stream.statistics.jitter, self._delay, repairs, stream.patience(), stream.ssrc)

    def __copy__(self) -> Self:
        """Two receivers that shared their state would spoil each other's sound."""
        return copy.deepcopy(self)

    def _tick(self, now: float) -> None:
        """A program's pulls come unevenly, and packets must be there for the earliest."""
        expected = self._clock + _FRAME * _CREEP
        self._clock = expected if expected < now < expected + _HITCH else now

    def _offset(self, frame: int) -> float:
        """How long after its start, on the sender's clock, a frame is decoded if it comes next. See `transit`."""
        return self._clock + (len(self._tape) // self._size - frame) * _FRAME + _ROUNDING

    def _play(self, stream: Stream) -> Pcm:
        reader, base = self._reader, stream.transits.outlook.base
        _, least, most = stream.deadline()
        if (behind := self._offset(reader.position) - most) > LONGEST_DELAY:  # too far to catch up by ear
            reader.skip(int(behind / _FRAME))
        if len(self._tape) < self._size:
            self._read(base, least)
        offset = self._offset(reader.position)
        self._delay = max(offset - _ROUNDING - base + len(self._tape) % self._size / self._size * _FRAME, 0.0)
        surplus = math.floor((offset - least) / _FRAME) if offset < least else max(int((offset - most) / _FRAME), 0)
        return self._pacer.play(surplus)

    def _read(self, base: float, least: float) -> None:
        """One concealed frame is better left behind than waited for, unless the delay is too short anyway."""
        offset = self._offset(self._reader.position)
        room = base + LONGEST_DELAY - offset if self._fixed_delay is None else 0.0
        self._reader.read(max(int(room / _FRAME), 0), 1 if offset < least else 2)


def _checked_time(now: float) -> float:
    if not isinstance(now, (float, Real)) or not math.isfinite(now):
        raise InputError(f"now is a time in seconds, not {now!r}")
    return float(now)
