"""The tags and chapters that FFmpeg finds in a file."""

import re
from collections.abc import Mapping

import av
from av.container import InputContainer

from .tags import COVER_ART, Metadata, undeclared_text

# FFmpeg's own names, and those that it hands on from MP4 and ASF.
_VORBIS_NAMES = {
    "album_artist": "albumartist",
    "track": "tracknumber",
    "disc": "discnumber",
    "sort_name": "titlesort",
    "sort_artist": "artistsort",
    "sort_album": "albumsort",
    "sort_album_artist": "albumartistsort",
    "sort_composer": "composersort",
    "year": "date",
    "wm/year": "date",
    "date_released": "date",
    "date_recorded": "date",
}
_UNSET = {("language", "und"), ("creation_time", "1970-01-01T00:00:00.000000Z")}
_MATROSKA_STATISTICS = re.compile(r"(bps|duration|number_of_\w+|_statistics_\w+)-\w+")  # with a language


def read_metadata(container: InputContainer, track: av.AudioStream) -> Metadata:
    own = _text(track.metadata)
    if container.format.name != "ogg":  # There a track's tags are the file's. Elsewhere its title is a mere label.
        own = [(name, value) for name, value in own if name not in ("title", "name")]
    chapters = [
        Metadata.of(_text(each["metadata"])).as_chapter(max(round(1000 * each["start"] * each["time_base"]), 0))
        for each in container.chapters()
        if each["time_base"]
    ]
    left_out = [COVER_ART for each in container.streams if each.disposition & each.disposition.attached_pic]
    left_out += ["attached files" for each in container.streams if each.type == "attachment"]
    return Metadata.of(own) | Metadata.of(_text(container.metadata), chapters, left_out)


def _text(metadata: Mapping[str, str]) -> list[tuple[str, str]]:
    found = ((_decoded(name).lower(), _decoded(value)) for name, value in metadata.items())
    return [
        (_VORBIS_NAMES.get(name, name), value)
        for name, value in found
        if (name, value) not in _UNSET and not _MATROSKA_STATISTICS.fullmatch(name)
    ]


def _decoded(text: str) -> str:
    return undeclared_text(text.encode(errors="surrogateescape"))
