"""What a receiver says of its network, and the RTCP packet that carries it back."""

import math
import struct
from dataclasses import astuple, dataclass, fields
from numbers import Real
from typing import Self

from ..errors import InputError
from .rtp import SSRCS, VERSION, Datagram, as_bytes

_APPLICATION = 204  # RTCP's packet type APP
_NAME = b"RNGL"
_PACKET = struct.Struct("!BBHI4sII5I")
_WORDS = _PACKET.size // 4 - 1
_ONE = 1 << 16  # on the wire, fractions have 16 bits


@dataclass(frozen=True)
class Report:
    """Loss and burst are of the last ten seconds of packets. Times are in seconds."""

    loss: float = 0.0
    """The share of the packets that never came, whether or not they were repaired."""
    burst: float = 0.0
    """The mean number of packets in a run of losses; 0 if there was none."""
    jitter: float = 0.0
    """As RFC 3550 defines it."""
    delay: float = 0.0
    """How long the quickest packets wait to be played."""
    repairs: int = 0
    """How many packets have been played from redundancy, since the call began."""
    patience: float = 1.0
    """The longest that the receiver can wait for redundancy."""
    ssrc: int = 0
    """Of the stream that it hears."""

    def __post_init__(self) -> None:
        for field, value in zip(fields(self), astuple(self), strict=True):
            if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
                raise InputError(f"a report's {field.name} must be a number from 0 up, not {value!r}")
        if self.loss > 1:
            raise InputError(f"a report's loss is a share from 0 to 1, not {self.loss!r}")

    def pack(self, reporter: int = 0) -> bytes:
        """As an RTCP packet. `reporter` is the SSRC of this end's own sender, if it has one."""
        fractions = (self.loss, self.burst, self.jitter, self.delay, self.patience)
        counts = (int(self.ssrc) % SSRCS, int(self.repairs) % SSRCS)
        fixed = (min(round(fraction * _ONE), SSRCS - 1) for fraction in fractions)
        return _PACKET.pack(VERSION, _APPLICATION, _WORDS, reporter % SSRCS, _NAME, *counts, *fixed)

    @classmethod
    def unpack(cls, datagram: Datagram) -> Self | None:
        """None for any datagram that `pack` did not make, so this tells reports from RTP on the same port."""
        data = as_bytes(datagram)
        if len(data) != _PACKET.size:
            return None
        flags, kind, words, _, name, ssrc, repairs, *fixed = _PACKET.unpack(data)
        loss, burst, jitter, delay, patience = (number / _ONE for number in fixed)
        if (flags, kind, words, name) != (VERSION, _APPLICATION, _WORDS, _NAME) or loss > 1:
            return None
        return cls(loss, burst, jitter, delay, repairs, patience, ssrc)
