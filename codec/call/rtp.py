"""The RTP header (RFC 3550). docs/rtp.md says how Ringlet fills it in."""

import struct
from typing import NamedTuple

from ..errors import InputError
from ..format.limits import FRAMES_PER_SECOND

CLOCK_RATE = 48000
"""Of the timestamps, whatever the band."""
FRAME_TICKS = CLOCK_RATE // FRAMES_PER_SECOND
SEQUENCES = 1 << 16
TIMESTAMPS = SSRCS = 1 << 32
VERSION = 2 << 6
RTCP_TYPES = range(64, 96)
"""Payload types that mark RTCP where it shares a port (RFC 5761)."""

Datagram = bytes | bytearray | memoryview

_HEADER = struct.Struct("!BBHII")
_VERSION_BITS, _PADDING, _EXTENSION, _CSRC_COUNT = 0xC0, 0x20, 0x10, 0x0F
_MARKER = 0x80
_WORD = 4


class Packet(NamedTuple):
    payload_type: int
    sequence: int
    timestamp: int
    ssrc: int
    header: bytes
    """With any CSRCs and extension, and marked as having no padding."""
    payload: bytes


def pack_header(payload_type: int, marker: bool, sequence: int, timestamp: int, ssrc: int) -> bytes:
    return _HEADER.pack(VERSION, marker * _MARKER | payload_type, sequence % SEQUENCES, timestamp % TIMESTAMPS, ssrc)


def parse(datagram: Datagram) -> Packet | None:
    """None unless it is well-formed RTP."""
    data = as_bytes(datagram)
    if len(data) < _HEADER.size:
        return None
    flags, second, sequence, timestamp, ssrc = _HEADER.unpack_from(data)
    payload_type = second & ~_MARKER
    if flags & _VERSION_BITS != VERSION or payload_type in RTCP_TYPES:
        return None
    start = _HEADER.size + _WORD * (flags & _CSRC_COUNT)
    if flags & _EXTENSION:
        start += _WORD * (1 + int.from_bytes(data[start + 2 : start + 4]))
    header, end = data[:start], len(data)
    if flags & _PADDING:
        if not data[-1]:  # the count includes its own byte
            return None
        header, end = bytes([flags ^ _PADDING]) + header[1:], end - data[-1]
    return Packet(payload_type, sequence, timestamp, ssrc, header, data[start:end]) if start <= end else None


def as_bytes(datagram: Datagram) -> bytes:
    if not isinstance(datagram, Datagram):
        raise InputError(f"a datagram is bytes, not {type(datagram).__name__}")
    return bytes(datagram)


def unwrap(wrapped: int, near: int, modulus: int) -> int:
    """The count that is nearest to `near`, of those that wrap to `wrapped`."""
    return near + (wrapped - near + modulus // 2) % modulus - modulus // 2
