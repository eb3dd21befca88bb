"""Working out how much of a file's audio FFmpeg left unread, which it does not say.

There are three kinds of evidence: a length in the header, jumps in the timestamps, and bytes that gave no audio.
A jump alone is no damage, since recorders leave out what they never received.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from typing import IO, BinaryIO, cast

import av
from av.container import InputContainer

from ringlet.bitstream.ogg import LAST, PageScanner
from ringlet.errors import StreamError

from .id3 import ID3_HEADER, id3_end
from .scanning import find_all, read_at, size_of
from .source import warn, warn_unread
from .timeline import NEIGHBOURS, Timed
from .truncation import seconds_before_truncation

MP4 = "mov,mp4,m4a,3gp,3g2,mj2"
_MATROSKA = "matroska,webm"
_BARE_FRAMES = {"mp3", "aac", "ac3", "eac3", "amr"}
"""Formats that are only frames, one after the other, with no timestamps of their own."""
_STATED_LENGTH = {"flac", "nistsphere", "wv", "tta", "ape", MP4}
"""In other formats, FFmpeg's length may be a guess from the bit rate."""
_ENDS_WITH_ITS_AUDIO = {"wv", "tta"}
_EXACT_CLOCK = {"flac", "nistsphere", "wv", "tta"}
_INDEXED_OR_CHECKED = {MP4, "ogg"}
"""Bytes between packets say nothing here: MP4 has an index, and Ogg's pages are checked in the end."""
_JITTER_SECONDS = 0.1
_LONGEST_PICTURE_SECONDS = 1.0  # The last frame of a video may not say how long it lasts.
_ROUNDING_SECONDS = 0.001
_PADDING_BYTES = 4096
_FRAMING_BYTES = 64
_PADDED_FRAMING_BYTES = dict.fromkeys(("asf", "mpeg", "mpegts"), 2048)
_LEAST_SHARE_OF_MEAN_RATE = 1 / 8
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
        self.needs_every_track = self._format not in _BARE_FRAMES | _EXACT_CLOCK | _INDEXED_OR_CHECKED
        """To tell which bytes were skipped, and because some formats state only the length of their longest track."""
        self.has_failures = False
        self.was_abandoned = False
        """Whether FFmpeg could not reach the end of the file."""
        self.position = 0.0
        """The seconds given so far, with the silence in gaps."""
        self._seconds_read = self._seconds_in_gaps = self._seconds_lost_in_gaps = self._seconds_failed = 0.0
        self._first_loss: float | None = None
        self._first_gap: float | None = None
        self._skipped_bytes, self._follows_failure = 0, False
        self._recent_skips: deque[int] = deque(maxlen=2 * NEIGHBOURS)
        self._first_time: float | None = None
        self._packets = self._packets_decoded = self._bytes_decoded = self._largest_packet = 0
        self._first_byte: int | None = None
        self._last_start = -1
        self._last_byte, self._last_time, self._packet_seconds = 0, 0.0, 0.0

    def count_packet(self, packet: av.Packet) -> None:
        """Of any track."""
        self._packets += 1
        self._packet_seconds = float((packet.duration or 0) * packet.time_base)
        if packet.pos is None or packet.pos <= self._last_start:  # Several packets may share a place.
            self._last_byte += packet.size
        else:
            if self._first_byte is None:
                self._first_byte = packet.pos
            elif self.needs_every_track:
                self._skipped_bytes = max(self._skipped_bytes, packet.pos - self._last_byte)
            self._last_start, self._last_byte = packet.pos, max(self._last_byte, packet.pos + packet.size)
        if packet.pts is not None:
            time = float(packet.pts * packet.time_base)
            self._first_time = time if self._first_time is None else self._first_time
            self._last_time = max(self._last_time, time + self._packet_seconds)

    def count_failure(self, packet: av.Packet) -> None:
        self.has_failures = True
        if packet.size:
            self._follows_failure = True
            self._seconds_failed += self._packet_seconds

    def count_decoded(self, packet: av.Packet, frames: Sequence[av.AudioFrame]) -> Iterator[Timed]:
        """The frames, each with what went wrong just before it."""
        if packet.size:
            size = len(bytes(packet).lstrip(b"\0")) if self._format == "mp3" else packet.size
            self._packets_decoded += 1
            self._bytes_decoded += size
            self._largest_packet = max(self._largest_packet, size)
        for frame in frames:
            has_time = frame.pts is not None and self._format not in _BARE_FRAMES
            time = float((frame.pts or 0) * (self._track.time_base or 0)) if has_time else None
            timed = Timed(frame, time, self._follows_failure)
            self._recent_skips.append(self._skipped_bytes)
            self._seconds_read += frame.samples / frame.rate
            self._skipped_bytes, self._follows_failure = 0, False
            yield timed

    def count_given(self, timed: Timed, gap: float, is_filled: bool) -> None:
        """A frame as it is handed on, which is some time after it was decoded, and the gap before it."""
        is_loss = timed.follows_failure or (gap > 0 and self._is_damage(gap))
        if is_loss and self._first_loss is None:
            self._first_loss = self.position
        if gap and self._first_gap is None:
            self._first_gap = self.position
        self._seconds_in_gaps += gap
        self._seconds_lost_in_gaps += gap * is_loss
        self.position += gap * is_filled + timed.frame.samples / timed.frame.rate

    def report(self) -> None:
        if self._follows_failure and self._first_loss is None:
            self._first_loss = self.position
        if self._format == "ogg":
            stray_bytes, is_whole = _check_ogg_pages(self._file)
            if 0 < self._seconds_in_gaps * _LEAST_SHARE_OF_MEAN_RATE < self._seconds_in(stray_bytes):
                self._seconds_lost_in_gaps, self._first_loss = self._seconds_in_gaps, self._first_gap
        else:
            stray_bytes, is_whole = self._stray_bytes(), True
        if lost := self._lost_by_the_clock() or self._seconds_in(stray_bytes):
            warn_unread(lost, self._first_loss)
        elif not is_whole:
            warn(f"the input is truncated: it ends early, at {self.position:.2f} s, and states no length")

    def _is_damage(self, gap: float) -> bool:
        """A gap is a loss if the format never leaves any, or if bytes that could hold it were skipped nearby."""
        skipped = max(self._recent_skips) - _PADDED_FRAMING_BYTES.get(self._format, _FRAMING_BYTES)
        least = _LEAST_SHARE_OF_MEAN_RATE * gap * self._bytes_decoded / self._seconds_read
        return self._format in _EXACT_CLOCK or skipped > least

    def _lost_by_the_clock(self) -> float:
        if self._format in _BARE_FRAMES:
            return self._short_of_xing_count()
        within = max(self._seconds_lost_in_gaps, self._seconds_failed)
        if self._format == _MATROSKA:
            return self._lost_at_matroskas_start() + within + self._lost_at_matroskas_end()
        if self._format == "flv":
            return within + self._beyond_slack((self._container.duration or 0) / av.time_base - self._last_time)
        if stated := seconds_before_truncation(self._file, self._format, self._track):
            return within + max(stated - self._last_time, 0)
        return max(within, self._seconds_lost_in_gaps + self._short_of_stated_length())

    def _seconds_in(self, stray_bytes: int) -> float:
        """How long these bytes would have lasted, at the mean rate of the others."""
        used = self._bytes_decoded if self._format in _BARE_FRAMES else size_of(self._file) - stray_bytes
        return self._seconds_read * stray_bytes / used if stray_bytes > 0 and used else 0.0

    def _short_of_stated_length(self) -> float:
        if self._format not in _STATED_LENGTH or not self._track.duration or not self._track.time_base:
            return 0.0
        missing = float(self._track.duration * self._track.time_base) - self._seconds_read - self._seconds_in_gaps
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
        return self._beyond_slack(missing)

    def _beyond_slack(self, missing: float) -> float:
        slack = _LONGEST_PICTURE_SECONDS if self._container.streams.video else self._slack
        return missing if missing > slack else 0.0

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
