"""Fitting streams to one receiver's link, without decoding them."""

import copy
from numbers import Real
from typing import Self

from ..encoder.format2.forwarding import Forwarder, forward_packet
from ..encoder.options import Options, options_of
from ..errors import InputError
from ..mode import Mode
from ..settings import Settings, band_name, check_reach, kbps_range
from . import rtp
from .adaptation import protection_for
from .report import Report

_LEAST_KBPS = kbps_range(Mode("narrow", 2))[0]
_MOST_KBPS = kbps_range(Mode("full", 2, channels=2))[1]
_MOST_STREAMS, _MOST_UNPROVEN = 32, 16
_REMEMBERED_PACKETS = 128


class Relay:
    """Lowers the rate of RTP for one receiver, and protects it for the last hop. Use each from one thread at a time.

    Each stream that passes through it gets the whole of `kbps`. The three settings may be changed before any packet.

    Args:
        kbps: The mean rate of the payloads that it forwards, from 4 to 128. A sender with less stays as it is.
        redundancy: The part of that, up to half, that repeats earlier packets, in place of any that the sender added.
            With None, the sender's own redundancy is cut along with the rest.
        reach: How far back the repeats may go, in seconds, up to 1. By default they go one packet back.
    """

    __slots__ = ("__weakref__", "_kbps", "_latest", "_options", "_reach", "_redundancy", "_streams")
    _kbps: float
    _redundancy: float | None
    _reach: float | None
    _options: Options

    def __init__(self, kbps: float, *, redundancy: float | None = None, reach: float | None = None) -> None:
        self._change(kbps, redundancy, reach)
        if redundancy is not None and redundancy > kbps / 2:
            raise InputError(f"redundancy must be 0 to {kbps / 2:g} kb/s, half the rate, not {redundancy!r}")
        self._streams: dict[tuple[int, int], _Stream] = {}
        self._latest: _Stream | None = None

    def forward(self, datagram: rtp.Datagram) -> bytes | None:
        """The datagram with its payload cut and protected. It is None for a duplicate, or for what is not Ringlet's."""
        packet = rtp.parse(datagram)
        if packet is None:
            return None
        key = packet.ssrc, packet.payload_type
        stream = self._streams.pop(key) if key in self._streams else self._new_stream(packet)
        self._streams[key] = stream  # the latest goes last
        payload = stream.forward(packet, self._options, self._redundancy is None)
        if not payload:
            return None
        self._latest = stream
        return packet.header + payload

    def adapt(self, report: Report) -> None:
        """Set `redundancy` and `reach` to suit the loss that the receiver reports. `kbps` stays."""
        mode = self._latest.mode if self._latest else Mode("wide", 2)
        self._change(self._kbps, *protection_for(report, self._kbps, mode, bool(self._redundancy)))

    @property
    def kbps(self) -> float:
        return self._kbps

    @kbps.setter
    def kbps(self, kbps: float) -> None:
        self._change(kbps, self._redundancy, self._reach)

    @property
    def redundancy(self) -> float | None:
        return self._redundancy

    @redundancy.setter
    def redundancy(self, redundancy: float | None) -> None:
        self._change(self._kbps, redundancy, self._reach)

    @property
    def reach(self) -> float | None:
        return self._reach

    @reach.setter
    def reach(self, reach: float | None) -> None:
        self._change(self._kbps, self._redundancy, reach)

    def __copy__(self) -> Self:
        """Two relays that shared their streams would take each other's packets for duplicates."""
        return copy.deepcopy(self)

    def _change(self, kbps: float, redundancy: float | None, reach: float | None) -> None:
        if not isinstance(kbps, Real) or not _LEAST_KBPS <= float(kbps) <= _MOST_KBPS:
            raise InputError(f"a relay's bit rate must be {_LEAST_KBPS} to {_MOST_KBPS} kb/s, not {kbps!r}")
        if redundancy is not None and not (isinstance(redundancy, Real) and 0 <= float(redundancy) <= _MOST_KBPS / 2):
            raise InputError(f"redundancy must be 0 to {_MOST_KBPS / 2:g} kb/s, or None, not {redundancy!r}")
        check_reach(reach)
        self._kbps, self._redundancy, self._reach = kbps, redundancy, reach
        self._options = options_of(Settings(kbps, redundancy=redundancy or 0.0, reach=reach))

    def _new_stream(self, packet: rtp.Packet) -> "_Stream":
        """Junk seldom names the same stream twice, so it makes room for more junk before any call does."""
        if len(self._streams) == _MOST_STREAMS:
            unproven = [key for key, stream in self._streams.items() if stream.count < 2]
            del self._streams[unproven[0] if len(unproven) >= _MOST_UNPROVEN else next(iter(self._streams))]
        return _Stream(packet.timestamp)


class _Stream:
    def __init__(self, first_timestamp: int) -> None:
        self.count = 0
        self._forwarder = Forwarder.new()
        self._origin = first_timestamp - rtp.CLOCK_RATE * 60  # some may come that are older than the first
        self._seen: list[tuple[int, int] | None] = [None] * _REMEMBERED_PACKETS

    @property
    def mode(self) -> Mode:
        layout = self._forwarder.plan.layout
        return Mode("full" if layout.has_top else band_name(layout.rate), 2, layout.channels, layout.frames)

    def forward(self, packet: rtp.Packet, options: Options, keeps_spares: bool) -> bytes:
        slot, name = packet.sequence % _REMEMBERED_PACKETS, (packet.sequence, packet.timestamp)
        if self._seen[slot] == name:
            return b""
        start = (packet.timestamp - self._origin) % rtp.TIMESTAMPS // rtp.FRAME_TICKS
        length = forward_packet(packet.payload, start, options, keeps_spares, self._forwarder)
        if length:
            self._seen[slot] = name
            self.count += 1
        return self._forwarder.packet.octets.data[:length].tobytes()
