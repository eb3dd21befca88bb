"""Telling which packets belong to the call, and when its sender has started anew."""

from . import rtp

_EARLIEST, _LATEST = -0.5, 3.0
"""Seconds by which a packet's time on the way may differ from the usual. Beyond them its timestamp is wild."""
_FALL, _RISE = 0.02, 0.002  # the most that one packet moves what is usual
_SILENT_SECONDS = 0.5  # longer than DTX leaves between packets
_PROOF_PACKETS = 2
_MOST_CANDIDATES = 1024
_COARSE_TICKS = 1 << 18


class Source:
    """One run of a sender. Its frames are numbered from the first packet that was heard."""

    def __init__(self, packet: rtp.Packet, now: float) -> None:
        self.ssrc, self._payload_type, self._origin = packet.ssrc, packet.payload_type, packet.timestamp
        self.packets, self.last_heard = 1, now
        self._usual_transit, self._newest = now, 0

    def start_of(self, packet: rtp.Packet, now: float) -> int | None:
        """The number of its first frame, or None if it is not of this run."""
        if packet.ssrc != self.ssrc or packet.payload_type != self._payload_type:
            return None
        expected = round((now - self._usual_transit) * rtp.CLOCK_RATE)
        ticks = rtp.unwrap(packet.timestamp - self._origin, expected, rtp.TIMESTAMPS)
        lateness = (expected - ticks) / rtp.CLOCK_RATE
        if not _EARLIEST <= lateness <= _LATEST:
            return None
        if ticks > self._newest:
            self._usual_transit += min(max(lateness, -_FALL), _RISE)
            self._newest, self.packets, self.last_heard = ticks, self.packets + 1, now
        return round(ticks / rtp.FRAME_TICKS)


class Sources:
    """Follows one source. Another takes its place only once it has proved itself, and the first has fallen silent."""

    def __init__(self) -> None:
        self.current: Source | None = None
        self._displaced: Source | None = None
        self._candidates: dict[tuple[int, int, int], Source] = {}

    def start_of(self, packet: rtp.Packet, now: float) -> int | None:
        """The number of its first frame in `current`, which it may change; or None if it is to be ignored."""
        if self.current is None:
            self.current = Source(packet, now)
        start = self.current.start_of(packet, now)
        if start is None and (rival := self._rival(packet, now, self.current)):
            is_proved = self.current.packets >= _PROOF_PACKETS and rival is not self._displaced
            self._displaced, self.current = self.current if is_proved else None, rival
            self._candidates.clear()
            return rival.start_of(packet, now)
        return start

    def _rival(self, packet: rtp.Packet, now: float, current: Source) -> Source | None:
        if displaced := self._displaced:  # if it comes back, it had only been cut off
            packets = displaced.packets
            if displaced.start_of(packet, now) is not None:
                return displaced if displaced.packets > packets else None
        candidate = self._candidate(packet, now)
        is_vacant = current.packets < _PROOF_PACKETS or abs(now - current.last_heard) > _SILENT_SECONDS
        return candidate if is_vacant and candidate.packets >= _PROOF_PACKETS else None

    def _candidate(self, packet: rtp.Packet, now: float) -> Source:
        """The key has the timestamp in it roughly, so that wild ones do not push out a restart under the same SSRC."""
        origin = (packet.timestamp - round(now * rtp.CLOCK_RATE)) % rtp.TIMESTAMPS
        key = packet.ssrc, packet.payload_type, origin // _COARSE_TICKS
        candidate = self._candidates.pop(key, None)
        if candidate is None or candidate.start_of(packet, now) is None:
            candidate = Source(packet, now)
        if len(self._candidates) == _MOST_CANDIDATES:
            del self._candidates[next(iter(self._candidates))]
        self._candidates[key] = candidate
        return candidate
