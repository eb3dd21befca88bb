"""Working out how much of a file's audio FFmpeg left unread, which it does not say.

There are three kinds of evidence: a length in the header, jumps in the timestamps, and bytes that gave no audio.
"""

import re
from collections.abc import Sequence
from typing import IO, BinaryIO, cast

import av
from av.container import InputContainer

from ringlet.bitstream.ogg import LAST, PageScanner
from ringlet.errors import StreamError

from .id3 import ID3_HEADER, id3_end
from .scanning import find_all, read_at, size_of
from .source import warn, warn_unread

MP4 = "mov,mp4,m4a,3gp,3g2,mj2"
_MATROSKA = "matroska,webm"
_BARE_FRAMES = {"mp3", "aac", "ac3", "eac3", "amr"}
"""Formats that are only frames, one after the other, with no timestamps of their own."""
_STATED_LENGTH = {"flac", "nistsphere", "wv", "tta", "ape", MP4}
"""In other formats, FFmpeg's length may be a guess from the bit rate."""
_ENDS_WITH_ITS_AUDIO = {"wv", "tta"}
_EXACT_CLOCK = {"flac", "nistsphere", "wv", "tta"}
_JITTER_SECONDS = 0.1
_LONGEST_PICTURE_SECONDS = 1.0  # The last frame of a video may not say how long it lasts.
_ROUNDING_SECONDS = 0.001
_PADDING_BYTES = 4096
_LARGEST_XING_FRAME = 1441
_LONGEST_LEAD_IN = 1 << 20
_XING_FRAME_COUNT = re.compile(rb"(?:Xing|Info)\0\0\0[\x01\x03\x05\x07\x09\x0b\x0d\x0f](....)", re.DOTALL)
_OTHER_TAG = re.compile(rb"TAG|APETAGEX")
_ID3_V1_BYTES, _APE_HEADER_BYTES = 128, 32


class Tally:
    """Counts what is read of one track, and in the end warns of the rest."""

    def __init__(self, container: InputContainer, track: av.AudioStream, file: IO[bytes]) -> None:
        self._container, self._track, self._file = container, track, file
        self._format = container.format.name
        self._slack = _ROUNDING_SECONDS if self._format in _EXACT_CLOCK else _JITTER_SECONDS
        self.needs_every_track = self._format == _MATROSKA
        """Matroska states only the length of its longest track."""
        self.has_failures = False
        self.was_abandoned = False
        """Whether FFmpeg could not reach the end of the file."""
        self._seconds_read = self._seconds_skipped = self._seconds_failed = 0.0
        self._first_loss: float | None = None
        self._first_time: float | None = None
        self._next_time: float | None = None
        self._packets = self._packets_decoded = self._bytes_decoded = self._largest_packet = 0
        self._first_byte: int | None = None
        self._last_byte, self._last_time, self._packet_seconds = 0, 0.0, 0.0

    def count_packet(self, packet: av.Packet) -> None:
        """Of any track."""
        self._packets += 1
        self._packet_seconds = float((packet.duration or 0) * packet.time_base)
        if packet.pos is not None:
            self._first_byte = packet.pos if self._first_byte is None else self._first_byte
            self._last_byte = max(self._last_byte, packet.pos + packet.size)
        if packet.pts is not None:
            time = float(packet.pts * packet.time_base)
            self._first_time = time if self._first_time is None else self._first_time
            self._last_time = max(self._last_time, time + self._packet_seconds)

    def count_failure(self, packet: av.Packet) -> None:
        self.has_failures = True
        if packet.size:
            self._note_loss()
            self._seconds_failed += self._packet_seconds
            self._next_time = self._next_time and self._next_time + self._packet_seconds

    def count_decoded(self, packet: av.Packet, frames: Sequence[av.AudioFrame]) -> None:
        if self._format in _BARE_FRAMES and packet.size:
            size = len(bytes(packet).lstrip(b"\0")) if self._format == "mp3" else packet.size
            self._packets_decoded += 1
            self._bytes_decoded += size
            self._largest_packet = max(self._largest_packet, size)
        for frame in frames:
            time = None if frame.pts is None else float(frame.pts * (self._track.time_base or 0))
            if time is not None and self._next_time is not None and time - self._next_time > self._slack:
                self._note_loss()
                self._seconds_skipped += time - self._next_time
            self._seconds_read += frame.samples / frame.rate
            self._next_time = None if time is None else time + frame.samples / frame.rate

    def report(self) -> None:
        if self._format == "ogg":
            stray_bytes, is_whole = _check_ogg_pages(self._file)
        else:
            stray_bytes, is_whole = self._stray_bytes(), True
        if lost := self._lost_by_the_clock() or self._seconds_in(stray_bytes):
            warn_unread(lost, self._first_loss)
        elif not is_whole:
            warn(f"the input is truncated: it ends early, at {self._seconds_read:.2f} s, and states no length")

    def _lost_by_the_clock(self) -> float:
        if self._format in _BARE_FRAMES:
            return self._short_of_xing_count()
        within = self._seconds_skipped + self._seconds_failed
        if self._format == _MATROSKA:
            return self._lost_at_matroskas_start() + within + self._lost_at_matroskas_end()
        return max(within, self._short_of_stated_length())

    def _note_loss(self) -> None:
        if self._first_loss is None:
            self._first_loss = self._seconds_read

    def _seconds_in(self, stray_bytes: int) -> float:
        """How long these bytes would have lasted, at the mean rate of the others."""
        used = self._bytes_decoded or size_of(self._file) - stray_bytes
        return self._seconds_read * stray_bytes / used if stray_bytes > 0 and used else 0.0

    def _short_of_stated_length(self) -> float:
        if self._format not in _STATED_LENGTH or not self._track.duration or not self._track.time_base:
            return 0.0
        missing = float(self._track.duration * self._track.time_base) - self._seconds_read
        return missing if missing > self._slack else 0.0

    def _lost_at_matroskas_start(self) -> float:
        """A late start is a loss if there are bytes before it that could have held the audio."""
        late = self._first_time or 0.0
        return late if late > self._slack and self._seconds_in(self._first_byte or 0) > late / 2 else 0.0

    def _lost_at_matroskas_end(self) -> float:
        if self._container.duration and not self._track.duration:
            missing = self._container.duration / av.time_base - self._last_time
        else:  # A live recording, as a browser makes, which has no length and no index at its end.
            missing = self._seconds_in(size_of(self._file) - self._last_byte)
        return (
            missing if missing > (_LONGEST_PICTURE_SECONDS if self._container.streams.video else self._slack) else 0.0
        )

    def _stray_bytes(self) -> int:
        """Those that gave no audio and are not tags, where the format lets us tell."""
        size = size_of(self._file)
        if self._format in _BARE_FRAMES:
            if self._xing_count() == self._packets_decoded:
                return 0
            start = self._first_byte or 0
            stray = size - start - self._bytes_decoded
            # Tags stand wherever files were joined. FFmpeg drops the frame after each, which holds no audio.
            tags = _tag_sizes(self._file, start) if stray > 0 else []
            skipped_at_start = max(len(self._lead_in().strip(b"\0")) - _LARGEST_XING_FRAME, 0)
            return skipped_at_start + max(stray - sum(tags) - 2 * self._largest_packet * len(tags), 0)
        if self._format in _ENDS_WITH_ITS_AUDIO or self.was_abandoned:
            stray = size - self._last_byte - sum(_tag_sizes(self._file, self._last_byte))
            return stray if self._last_byte and stray > _PADDING_BYTES else 0
        return 0

    def _short_of_xing_count(self) -> float:
        missing = (self._xing_count() or 0) - self._packets
        # Some encoders count the Xing frame too.
        return missing * self._packet_seconds + self._seconds_failed if missing > 1 else 0.0

    def _xing_count(self) -> int | None:
        """An MP3 file may count its frames in a first one that holds no audio."""
        count = _XING_FRAME_COUNT.search(self._lead_in())
        return int.from_bytes(count[1]) if count else None

    def _lead_in(self) -> bytes:
        """What stands between the file's tags and its first packet."""
        start = id3_end(self._file, 0)
        return read_at(self._file, start, min(max((self._first_byte or 0) - start, 0), _LONGEST_LEAD_IN))


def _tag_sizes(file: IO[bytes], start: int) -> list[int]:
    sizes = []
    for offset in find_all(file, [ID3_HEADER, _OTHER_TAG], start):
        if offset < start:
            continue
        header = read_at(file, offset, _APE_HEADER_BYTES)
        if header.startswith(b"ID3"):
            size = id3_end(file, offset) - offset
        elif header.startswith(b"APE"):
            size = int.from_bytes(header[12:16], "little") + _APE_HEADER_BYTES
        else:
            size = _ID3_V1_BYTES
        sizes.append(size)
        start = offset + size
    return sizes


def _check_ogg_pages(file: IO[bytes]) -> tuple[int, bool]:
    """How many bytes lie outside good pages, and whether the last page says that it is the last."""
    size = size_of(file)
    file.seek(0)
    scanner, stray, is_whole = PageScanner(cast(BinaryIO, file)), 0, False
    try:
        while found := scanner.next_page():
            stray, is_whole = stray + scanner.skipped, bool(found.page.flags & LAST)
    except StreamError:
        return stray + size - scanner.offset, False
    return stray + (0 if is_whole else scanner.skipped), is_whole
