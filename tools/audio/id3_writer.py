"""Writing ID3 tags. Version 2.3 in UTF-16 is what most players read."""

import re
import struct
from collections.abc import Iterator, Mapping, Sequence

from ringlet.bitstream.chapters import Chapter, split_chapters

from .id3_frames import FRAME_OF

_UTF_16 = b"\1"
_UNKNOWN_LANGUAGE = b"XXX"
_TOP_LEVEL, _ORDERED = 2, 1
_MOST_ENTRIES = 255
_NO_OFFSET = 0xFFFFFFFF
_LATEST = 0xFFFFFFFE  # milliseconds


def id3_tag(tags: Mapping[str, str], seconds: float) -> bytes:
    """A whole tag, or nothing if there is no text for it. The last chapter ends at `seconds`."""
    text, chapters = split_chapters(tags)
    frames = _text_frames(text) + b"".join(_chapter_frames(chapters, round(1000 * seconds)))
    return frames and b"ID3\3\0\0" + bytes(len(frames) >> shift & 0x7F for shift in (21, 14, 7, 0)) + frames


def _text_frames(tags: Mapping[str, str]) -> bytes:
    return b"".join(_text_frame(name.lower(), value) for name, value in tags.items() if value)


def _text_frame(name: str, value: str) -> bytes:
    if name == "date" and (date := re.fullmatch(r"([0-9]{4})(?:-([0-9]{2})-([0-9]{2}))?", value)):
        year, month, day = date.groups()
        return _frame("TYER", _UTF_16 + _utf_16(year)) + (
            _frame("TDAT", _UTF_16 + _utf_16(day + month)) if day else b""
        )
    identifier = FRAME_OF.get(name, "TXXX")
    if identifier in ("COMM", "USLT"):
        return _frame(identifier, _UTF_16 + _UNKNOWN_LANGUAGE + _utf_16("\0") + _utf_16(value))
    description = _utf_16(f"{name.upper()}\0") if identifier == "TXXX" else b""
    return _frame(identifier, _UTF_16 + description + _utf_16(value))


def _chapter_frames(chapters: Sequence[Chapter], end: int) -> Iterator[bytes]:
    if not chapters:
        return
    names = [f"ch{number}" for number in range(len(chapters))]
    yield from _contents(names)
    starts = [min(chapter.start, _LATEST) for chapter in chapters]
    stops = [*starts[1:], min(max(end, starts[-1]), _LATEST)]
    for name, chapter, start, stop in zip(names, chapters, starts, stops, strict=True):
        fields = {"title" if field == "NAME" else field: text for field, text in chapter.fields.items()}
        times = struct.pack(">4I", start, stop, _NO_OFFSET, _NO_OFFSET)
        yield _frame("CHAP", f"{name}\0".encode() + times + _text_frames(fields))


def _contents(names: Sequence[str]) -> Iterator[bytes]:
    """The table of contents. One of more than 255 chapters is a table of tables."""
    if len(names) <= _MOST_ENTRIES:
        yield _table("toc", _TOP_LEVEL | _ORDERED, names)
        return
    parts = {f"toc{names[at]}": names[at : at + _MOST_ENTRIES] for at in range(0, len(names), _MOST_ENTRIES)}
    yield from _contents(list(parts))
    yield from (_table(name, _ORDERED, part) for name, part in parts.items())


def _table(name: str, flags: int, entries: Sequence[str]) -> bytes:
    listing = "".join(f"{entry}\0" for entry in entries)
    return _frame("CTOC", f"{name}\0".encode() + bytes([flags, len(entries)]) + listing.encode())


def _frame(identifier: str, body: bytes) -> bytes:
    return struct.pack(">4sIH", identifier.encode(), len(body), 0) + body


def _utf_16(text: str) -> bytes:
    return f"\ufeff{text}".encode("utf-16-le", errors="replace")
