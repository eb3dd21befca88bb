"""From a microphone's frames to RTP packets."""

import secrets
from numbers import Integral
from typing import TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Pcm
from ..errors import InputError
from ..live.encoder import Encoder
from ..mode import FRAME_MS
from ..settings import DEFAULT_KBPS
from . import rtp
from .adaptation import protection_for
from .report import Report

_FIRST_DYNAMIC_TYPE = 96
_PAYLOAD_TYPES = 128


class _EncoderOptions(TypedDict, total=False):
    band: str | None
    effort: int
    max_bytes: int | None
    constant: bool
    dtx: bool
    redundancy: float
    pitch: str
    channels: int
    packet_ms: int
    reach: float | None
    version: int | None


class Sender(Encoder):
    """An `Encoder` of format 2 that takes 20 ms at a time and gives RTP. Its settings may be changed in the same way.

    Args:
        payload_type: The number that the two ends agreed on for Ringlet.
        ssrc: The stream's name in RTP; by default a random one.
    """

    __slots__ = ("_frames", "_is_after_pause", "_payload_type", "_sequence", "_ssrc", "_timestamp")

    def __init__(
        self,
        rate: int,
        kbps: float = DEFAULT_KBPS,
        *,
        payload_type: int = _FIRST_DYNAMIC_TYPE,
        ssrc: int | None = None,
        **options: Unpack[_EncoderOptions],
    ) -> None:
        if options.get("version") not in (None, 2):
            raise InputError(f"RTP carries format 2, not {options['version']!r}")
        if not _is_under(payload_type, _PAYLOAD_TYPES) or payload_type in rtp.RTCP_TYPES:
            raise InputError(f"the payload type must be 96 to 127, or failing those 0 to 63, not {payload_type!r}")
        if ssrc is not None and not _is_under(ssrc, rtp.SSRCS):
            raise InputError(f"an SSRC is a whole number of 32 bits, not {ssrc!r}")
        options["version"] = 2
        super().__init__(rate, kbps, **options)
        self._payload_type = int(payload_type)
        self._ssrc = secrets.randbelow(rtp.SSRCS) if ssrc is None else int(ssrc)
        self._sequence, self._timestamp = secrets.randbelow(rtp.SEQUENCES), secrets.randbelow(rtp.TIMESTAMPS)
        self._frames: list[Pcm] = []
        self._is_after_pause = True

    @property
    def ssrc(self) -> int:
        return self._ssrc

    def send(self, frame: ArrayLike) -> bytes | None:
        """The datagram that 20 ms of samples complete. It is None in a `dtx` pause, and while a long packet fills."""
        shape = (self._rate * FRAME_MS // 1000, *self._shape[1:])
        self._frames.append(self._checked(frame, shape).copy())  # a sound card reuses its buffers
        if len(self._frames) < self._mode.frames:
            return None
        frames, self._frames = self._frames, []
        payload, timestamp = self._payload_of(frames), self._timestamp
        self._timestamp += len(frames) * rtp.FRAME_TICKS
        marker, self._is_after_pause = self._is_after_pause, not payload
        if not payload:
            return None
        self._sequence += 1
        return rtp.pack_header(self._payload_type, marker, self._sequence, timestamp, self._ssrc) + payload

    def adapt(self, report: Report) -> None:
        """Set `redundancy` and `reach` to suit the loss that a receiver reports. `kbps` stays."""
        self.redundancy, self.reach = protection_for(report, self.kbps, self._mode, self.redundancy > 0)

    def _payload_of(self, frames: list[Pcm]) -> bytes:
        if len(frames) == self._mode.frames:
            return self.encode(np.concatenate(frames))
        shortened, self.packet_ms = self.packet_ms, len(frames) * FRAME_MS  # while this one was filling
        payload = self.encode(np.concatenate(frames))
        self.packet_ms = shortened
        return payload


def _is_under(number: int, limit: int) -> bool:
    return isinstance(number, Integral) and 0 <= int(number) < limit
