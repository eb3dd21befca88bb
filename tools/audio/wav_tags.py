"""The chunks of a WAV file that hold text: INFO, ID3, a broadcast file's description, and cue points."""

import struct
from collections.abc import Iterator, Mapping

from ringlet.bitstream.chapters import Chapter

from .id3 import read_id3
from .id3_writer import id3_tag
from .tags import Metadata, undeclared_text

_INFO_IDS = {
    "title": b"INAM",
    "artist": b"IART",
    "comment": b"ICMT",
    "album": b"IPRD",
    "date": b"ICRD",
    "genre": b"IGNR",
    "copyright": b"ICOP",
    "tracknumber": b"ITRK",
    "language": b"ILNG",
    "engineer": b"IENG",
    "encoded_by": b"ITCH",
    "subject": b"ISBJ",
    "keywords": b"IKEY",
    "source": b"ISRC",
    "media": b"IMED",
    "archival_location": b"IARL",
    "commissioned": b"ICMS",
    "encoder": b"ISFT",
}
_INFO_NAMES = {identifier: name for name, identifier in _INFO_IDS.items()} | {b"IPRT": "tracknumber"}
# EBU Tech 3285
_BROADCAST_FIELDS = {
    "description": slice(0, 256),
    "originator": slice(256, 288),
    "originator_reference": slice(288, 320),
    "origination_date": slice(320, 330),
    "origination_time": slice(330, 338),
    "coding_history": slice(602, None),
}
_TIME_REFERENCE = slice(338, 346)
_UNREAD = {b"iXML": "iXML", b"axml": "its axml chunk", b"_PMX": "XMP", b"cart": "its cart chunk"}
_CUE_POINT = "I16xI"  # its number, and its sample
_CUE_FIELDS = {b"labl": "NAME", b"note": "NOTE"}


class WavTags:
    """Gathers them from a file's chunks, whose numbers have the byte order `order`."""

    def __init__(self, order: str) -> None:
        self._order = order
        self._plain, self._broadcast, self._id3 = Metadata(), Metadata(), Metadata()
        self._cues: dict[int, int] = {}
        self._labels: dict[int, dict[str, str]] = {}

    def take(self, name: bytes, body: bytes) -> None:
        if name == b"LIST" and body.startswith(b"INFO"):
            entries = ((_INFO_NAMES.get(key) or _text(key), _text(value)) for key, value in self._items(body))
            self._plain = Metadata.of(entries) | self._plain
        elif name == b"LIST" and body.startswith(b"adtl"):
            for key, value in self._items(body):
                if key in _CUE_FIELDS and len(value) > 4:
                    (number,) = struct.unpack_from(f"{self._order}I", value)
                    self._labels.setdefault(number, {})[_CUE_FIELDS[key]] = _text(value[4:])
        elif name == b"cue ":
            point, points = struct.Struct(self._order + _CUE_POINT), body[4:]
            self._cues.update(point.iter_unpack(points[: len(points) - len(points) % point.size]))
        elif name == b"bext":
            self._broadcast = _read_broadcast(body)
        elif name.lower() == b"id3 ":
            self._id3 |= read_id3(body)
        elif name in _UNREAD:
            self._plain |= Metadata(left_out=[_UNREAD[name]])

    def metadata(self, rate: int) -> Metadata:
        cues = [
            Chapter(round(1000 * at / rate), self._labels.get(number, {})) for number, at in self._cues.items() if rate
        ]
        # ID3 wins, since it declares its encoding.
        found = self._broadcast | self._plain | Metadata(chapters=cues) | self._id3
        return Metadata.of(found.text.items(), found.chapters, found.left_out)

    def _items(self, chunk: bytes) -> Iterator[tuple[bytes, bytes]]:
        position = 4
        while position + 8 <= len(chunk):
            identifier, size = struct.unpack_from(f"{self._order}4sI", chunk, position)
            yield identifier, chunk[position + 8 : position + 8 + size]
            position += 8 + size
            position += size % 2 and chunk[position : position + 1] == b"\0"


def tag_chunks(tags: Mapping[str, str], seconds: float) -> bytes:
    """An INFO list of what it has names for. If that is not all, an ID3 chunk follows with everything."""
    known = [(_INFO_IDS[name.lower()], value) for name, value in tags.items() if value and name.lower() in _INFO_IDS]
    info = b"".join(_chunk(identifier, value.encode(errors="replace") + b"\0") for identifier, value in known)
    id3 = id3_tag(tags, seconds) if len(known) < sum(map(bool, tags.values())) else b""
    return (info and _chunk(b"LIST", b"INFO" + info)) + (id3 and _chunk(b"id3 ", id3))


def _read_broadcast(body: bytes) -> Metadata:
    text = {name: _text(body[place]).strip() for name, place in _BROADCAST_FIELDS.items()}
    text["time_reference"] = str(int.from_bytes(body[_TIME_REFERENCE], "little") or "")
    return Metadata(text)


def _text(data: bytes) -> str:
    return undeclared_text(data.partition(b"\0")[0])


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)
