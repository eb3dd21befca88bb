"""What the tests of calls share: senders with known numbers, a network, and measures of what is heard."""

import struct
from collections import deque
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.signal import correlate
from speech import frames_of, speech

from ringlet.call import Sender

RATE, SIZE, TICK = 16000, 320, 0.02


class Fields(NamedTuple):
    flags: int
    marker_and_type: int
    sequence: int
    timestamp: int
    ssrc: int


def fields(datagram):
    return Fields(*struct.unpack_from("!BBHII", datagram))


def rewritten(datagram, **changes):
    new = fields(datagram)._replace(**changes)
    return struct.pack("!BBHII", *new[:2], new.sequence % 2**16, new.timestamp % 2**32, new.ssrc) + datagram[12:]


def renumbered(datagrams, sequence=1000, timestamp=5000, ssrc=7):
    """As if the sender had started from these."""
    first = fields(next(filter(None, datagrams)))

    def moved(datagram):
        own = fields(datagram)
        return rewritten(
            datagram,
            sequence=own.sequence - first.sequence + sequence,
            timestamp=own.timestamp - first.timestamp + timestamp,
            ssrc=ssrc,
        )

    return [datagram and moved(datagram) for datagram in datagrams]


@cache
def phrases(seconds):
    """The two sample voices in turn, with half a second of faint noise between phrases."""
    rng, parts = np.random.default_rng(0), []
    for name in ("speech-man", "speech"):
        for phrase in np.array_split(speech(RATE, name), 2):
            parts += [phrase, rng.normal(0, 4, RATE // 2).astype(np.int16)]
    return np.resize(np.concatenate(parts), round(seconds * RATE))


def send(samples, kbps=16, **options):
    """A datagram, or None, for each frame."""
    sender = Sender(RATE, kbps, effort=1, **options)
    return renumbered([sender.send(frame) for frame in frames_of(samples, RATE)])


@cache
def sent(seconds, kbps=16, **options):
    return tuple(send(phrases(seconds), kbps, **options))


def arrivals(datagrams, transit=0.0, lost=False, period=TICK):
    """Pairs of a time and a datagram. The first leaves at 0."""
    times = np.arange(len(datagrams)) * period + transit
    kept = ~np.broadcast_to(lost, len(datagrams))
    return [(time, each) for time, each, is_kept in zip(times, datagrams, kept, strict=True) if each and is_kept]


def hear(receiver, events, seconds, times=None):
    """What it gives, and its report after each half second."""
    waiting, frames, reports = deque(sorted(events, key=lambda event: event[0])), [], []
    for tick, now in enumerate(np.arange(round(seconds / TICK)) * TICK if times is None else times):
        while waiting and waiting[0][0] <= now:
            receiver.push(*waiting.popleft()[::-1])
        frames.append(receiver.pull(now))
        if tick % 25 == 24:
            reports.append(receiver.report())
    return np.concatenate(frames), reports


def match(said, heard, start, seconds=1.0):
    """How late that much of what was said is heard, in seconds, and the correlation of the two."""
    piece = said[round(start * RATE) : round((start + seconds) * RATE)].astype(float)
    later = heard[round((start - 0.2) * RATE) :].astype(float)[: len(piece) + 2 * RATE]
    lag = int(correlate(later, piece, "valid").argmax())
    return lag / RATE - 0.2, np.corrcoef(piece, later[lag : lag + len(piece)])[0, 1]


def in_bursts(count, length=5, every=25):
    return np.arange(count) % every >= every - length
