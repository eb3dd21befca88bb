"""Starting to decode in the middle of a stream, so that the samples are those of a decode from its start.

A decoder's filters forget their past within a pre-roll of two seconds. Only comfort noise outlasts that, since it goes
on for as long as packets are missing, so the pre-roll begins with the last frame that arrived before it.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from numbers import Real
from typing import Self

from ringlet.bitstream.reader import Bookmark, Stream

from ..errors import InputError
from ..format.band import load_band
from ..format.frame import parse
from ..format.header import LOST
from ..format.limits import FRAMES_PER_SECOND
from ..mode import Mode

PRE_ROLL_SECONDS = 2
_SEARCH_PACKETS = 500
_MOST_EXACT_PHASES = 441  # as between 16 and 44.1 kHz


@dataclass(frozen=True)
class Excerpt:
    """A stretch of a file, in seconds. It lasts to the end if `seconds` is None."""

    start: float = 0.0
    seconds: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.start, Real) or not 0 <= float(self.start) < math.inf:
            raise InputError(f"the start must be 0 seconds or later, not {self.start!r}")
        if self.seconds is not None and not (isinstance(self.seconds, Real) and float(self.seconds) > 0):
            raise InputError(f"the length must be more than 0 seconds, not {self.seconds!r}")

    @classmethod
    def if_given(cls, start: float | None, seconds: float | None) -> Self | None:
        return None if start is None and seconds is None else cls(0.0 if start is None else start, seconds)

    def in_samples(self, rate: int) -> tuple[int, int]:
        """The first sample, and the most samples to give."""
        longest = 2.0**56  # No stream has as many samples.
        seconds = math.inf if self.seconds is None else float(self.seconds)
        return round(min(float(self.start) * rate, longest)), round(min(seconds * rate, longest))

    def check_within(self, length: int, rate: int) -> None:
        """Refuse to start at or after the end of a file of `length` samples."""
        first, _ = self.in_samples(rate)
        if first and first >= length:
            raise InputError(f"cannot start at {float(self.start):g} s: the audio lasts only {length / rate:g} s")


def pre_roll_start(sample: int, rate: int, mode: Mode) -> int:
    """The packet to decode from. It begins a whole second, which falls on a sample at every rate."""
    step = math.lcm(FRAMES_PER_SECOND, mode.frames)
    return max(sample // rate - PRE_ROLL_SECONDS, 0) * FRAMES_PER_SECOND // step * step // mode.frames


def resampler_keeps_time(coded_rate: int, rate: int) -> bool:
    """Whether resampling may begin at any second. At an odd ratio soxr's clock drifts, and must run from the start."""
    return rate // math.gcd(rate, coded_rate) <= _MOST_EXACT_PHASES


def seek_before(packet: int, stream: Stream, bookmarks: Sequence[Bookmark]) -> int:
    """Move `stream` to the last bookmark from which `skip_packets` can reach `packet`, and give that one's number."""
    stop = packet
    for bookmark in reversed([each for each in bookmarks if each.packets < packet]):
        stream.seek(bookmark)
        has_arrival = _last_arrival(islice(stream.packets, stop - bookmark.packets + 1), stream.header.mode)
        if has_arrival or not bookmark.packets:
            stream.seek(bookmark)
            return bookmark.packets
        stop = bookmark.packets
    return 0


def skip_packets(packets: Iterator[bytes], count: int, mode: Mode) -> Iterator[bytes]:
    """The packets after the first `count`, led by one that stands for all of those. Empty past the end."""
    arrival = b""
    batch = list(islice(packets, 1))
    while count and batch:
        step = min(count, _SEARCH_PACKETS)
        batch += islice(packets, step)
        arrival = _last_arrival(batch, mode) or arrival
        batch, count = batch[step:], count - step
    return chain([arrival], batch, packets) if batch else iter(())


def _last_arrival(packets: Iterable[bytes], mode: Mode) -> bytes:
    """The last that a decoder would not take for lost, if any. The final packet only lends its redundancy."""
    if mode.version > 1:
        from ..playout.core import repaired

        return next((each for each in list(repaired(packets))[-2::-1] if each and _has_header(each, mode)), b"")
    band = load_band(mode.coded_rate)
    for packet, following in reversed(list(pairwise(packets))):
        if (packet or following) and (frame := parse(band, packet, following)).header.kind != LOST:
            return frame.coder.octets[: frame.length].tobytes()
    return b""


def _has_header(packet: bytes, mode: Mode) -> bool:
    from ..format2.packet import Lead, read_lead

    lead = Lead.new()
    read_lead(packet, lead)
    return lead.table.frames == mode.frames and any(each.kind != LOST for each in lead.table.headers[: mode.parts])
