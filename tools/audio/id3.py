"""Reading ID3 tags, which MP3, WAV and AIFF files carry. FFmpeg would keep only the first of a frame's values."""

import re
from collections.abc import Iterator
from typing import IO

from ringlet.bitstream.chapters import Chapter

from .id3_frames import LONG_ID, NAME_OF
from .scanning import read_at
from .tags import COVER_ART, LARGEST_TAG, Metadata, undeclared_text

ID3_HEADER = re.compile(rb"ID3[\x02-\x04]\0[\0\x10\x20\x40\x80\xc0][\0-\x7f]{4}[A-Z\0]{3}")
_HEADER_BYTES = 10
_ENCODINGS = {1: "utf-16", 2: "utf-16-be", 3: "utf-8"}
_UNSYNCHRONISED, _EXTENDED = 0x80, 0x40
_BOOKKEEPING_FRAMES = ("CTOC", "PRIV", "PCNT", "MLLT", "ASPI", "SEEK", "RBUF", "TSIZ", "TFLT", "TDEN", "TDTG")


def id3_end(file: IO[bytes], offset: int) -> int:
    """Past the ID3 tags, if any, that begin at `offset`."""
    while size := _tag_size(read_at(file, offset, _HEADER_BYTES)):
        offset += size
    return offset


def leading_id3(file: IO[bytes]) -> Metadata:
    """What the tags at the start of a file hold. Of several, the first wins."""
    metadata, offset = Metadata(), 0
    while size := _tag_size(read_at(file, offset, _HEADER_BYTES)):
        metadata = read_id3(read_at(file, offset, min(size, LARGEST_TAG))) | metadata
        offset += size
    return metadata


def read_id3(tag: bytes) -> Metadata:
    if not (size := _tag_size(tag[:_HEADER_BYTES])):
        return Metadata()
    version, flags, body = tag[3], tag[5], tag[_HEADER_BYTES:size]
    if flags & _UNSYNCHRONISED and version < 4:  # From version 4, each frame says so itself.
        body = _resynchronised(body)
    if flags & _EXTENDED:
        body = body[_unpack_size(body[:4], 7) if version == 4 else 4 + int.from_bytes(body[:4]) :]
    rest = Metadata(left_out=["the end of its ID3 tag"] if size > len(tag) == LARGEST_TAG else [])
    return _read_frames(body, version, has_chapters=True) | rest


def _tag_size(header: bytes) -> int:
    is_tag = len(header) == _HEADER_BYTES and re.match(rb"ID3[\x02-\x04]", header)
    return _HEADER_BYTES + _unpack_size(header[6:], 7) if is_tag else 0


def _read_frames(body: bytes, version: int, has_chapters: bool) -> Metadata:
    entries: list[tuple[str, str]] = []
    chapters: list[Chapter] = []
    left_out: list[str] = []
    for identifier, frame in _frames(body, version):
        if frame is not None and identifier == "CHAP" and has_chapters:
            times = frame.partition(b"\0")[2]
            inner = _read_frames(times[16:], version, has_chapters=False)
            chapters.append(inner.as_chapter(int.from_bytes(times[:4])))
            left_out += inner.left_out
        elif frame is not None and (identifier[0] in "TW" or identifier in NAME_OF):
            entries += _entries(identifier, frame) if frame and identifier not in _BOOKKEEPING_FRAMES else []
        elif identifier not in _BOOKKEEPING_FRAMES:
            left_out.append(COVER_ART if identifier == "APIC" else f"ID3's {identifier} frame")
    return Metadata.of(_with_whole_date(entries), chapters, left_out)


def _entries(identifier: str, frame: bytes) -> list[tuple[str, str]]:
    name = NAME_OF.get(identifier, identifier)
    if identifier[0] == "W":  # An address is never in UTF-16, though the description before it may be.
        return [(name, undeclared_text(frame.rstrip(b"\0").rpartition(b"\0")[2]))]
    has_language = identifier in ("COMM", "USLT")
    encoding, data = _ENCODINGS.get(frame[0]), frame[4 if has_language else 1 :]
    # Many programs put UTF-8 in frames that they mark as Latin-1.
    text = data.decode(encoding, errors="replace") if encoding else undeclared_text(data)
    values = text.replace("\ufeff", "").split("\0")
    if has_language or identifier == "TXXX":
        description = values.pop(0)
        name = name if identifier == "USLT" else description or "comment"
    return [(name, value) for value in values if value]


def _with_whole_date(entries: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Before version 2.4, the day and the month have a frame of their own."""
    found = dict(entries)
    year, day = found.get("date", ""), found.get("TDAT", "")
    if not re.fullmatch(r"\d{4} \d{4}", f"{year} {day}"):
        return entries
    whole = f"{year}-{day[2:]}-{day[:2]}"
    return [(name, whole if name == "date" else value) for name, value in entries if name != "TDAT"]


def _frames(body: bytes, version: int) -> Iterator[tuple[str, bytes | None]]:
    """Each one's identifier, and its content unless that is compressed or encrypted."""
    width, header_bytes = (3, 6) if version == 2 else (4, 10)
    position = 0
    while len(header := body[position : position + header_bytes]) == header_bytes and header[:width].isalnum():
        start, size_field = position + header_bytes, header[width : 2 * width]
        position = start + _unpack_size(size_field, 7 if version == 4 else 8)
        if (
            version == 4
            and not _is_frame_end(body, position)
            and _is_frame_end(body, start + int.from_bytes(size_field))
        ):
            position = start + int.from_bytes(size_field)  # Some programs count as in version 2.3.
        identifier = header[:width].decode()
        yield LONG_ID.get(identifier, identifier), _content(body[start:position], version, header[-1])


def _is_frame_end(body: bytes, position: int) -> bool:
    return position <= len(body) and bool(re.fullmatch(rb"[A-Z0-9]{4}|\0*", body[position : position + 4]))


def _content(frame: bytes, version: int, flags: int) -> bytes | None:
    if version == 3:
        return None if flags & 0xC0 else frame[bool(flags & 0x20) :]  # after a group's number
    if version == 4:
        frame = _resynchronised(frame) if flags & 0x02 else frame
        return None if flags & 0x0C else frame[bool(flags & 0x40) + 4 * (flags & 0x01) :]  # and after a length
    return frame


def _resynchronised(data: bytes) -> bytes:
    """Without the zeros that kept a tag from looking like MP3."""
    return data.replace(b"\xff\0", b"\xff")


def _unpack_size(data: bytes, bits_per_byte: int) -> int:
    return sum(byte << bits_per_byte * place for place, byte in enumerate(reversed(data)))
