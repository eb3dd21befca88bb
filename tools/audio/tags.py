"""What a recording says of itself, under the names of Vorbis comments, whatever its format calls them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from ringlet.bitstream.chapters import CHAPTER_TAG, Chapter, split_chapters, with_chapters
from ringlet.bitstream.tag_rules import join_repeated, stored_name

COVER_ART = "cover art"
LARGEST_TAG = 1 << 24
"""The most bytes that are read of a tag or a chunk of them."""

# These describe how the source was coded or stored, which no longer holds.
_BOOKKEEPING = re.compile(
    r"major_brand|minor_version|compatible_brands|handler_name|vendor_id|encoder|encoder_options|encoding_params"
    r"|duration|bps|number_of_(frames|bytes)|_statistics_\w+|id3v2_priv_\w*|itun(norm|smpb|pgap|es_cddb_\w+)"
    r"|gapless_playback|waveformatextensible_channel_mask|wmfsdk\w+|isvbr|deviceconformancetemplate|wm_encoding\w+"
)


@dataclass(frozen=True)
class Metadata:
    """The text tags and the chapters of a file, and a name for everything beside its sound that cannot be kept."""

    text: dict[str, str] = field(default_factory=dict)
    chapters: Sequence[Chapter] = ()
    left_out: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        entries: Iterable[tuple[str, str]],
        chapters: Sequence[Chapter] = (),
        left_out: Iterable[str] = (),
        separator: str = "; ",
    ) -> Self:
        """From names and values as they were found. Chapters among them count if no others are given."""
        found = join_repeated(((_vorbis_name(name), value) for name, value in entries), separator)
        text, own = split_chapters({name: value for name, value in found.items() if value})
        left_out = [*left_out, *(name for name in text if CHAPTER_TAG.fullmatch(name))]  # These have no start.
        text = {
            name: value for name, value in text.items() if name not in left_out and not _BOOKKEEPING.fullmatch(name)
        }
        for name, stand_in in (("artist", "author"), ("comment", "description")):
            if name not in text and stand_in in text:
                text[name] = text.pop(stand_in)
        return cls(text, chapters or own, left_out)

    @property
    def tags(self) -> dict[str, str]:
        return with_chapters(self.text, self.chapters)

    def as_chapter(self, start: int) -> Chapter:
        """For the tags that a format keeps inside a chapter. No name may run on from the chapter's number."""
        names = ("NAME" if name == "title" else "_" * name[0].isdigit() + name.upper() for name in self.text)
        return Chapter(start, dict(zip(names, self.text.values(), strict=True)))

    def __or__(self, other: "Metadata") -> "Metadata":
        """`other` wins where both speak."""
        return Metadata(self.text | other.text, other.chapters or self.chapters, [*self.left_out, *other.left_out])


def undeclared_text(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _vorbis_name(name: str) -> str:
    # The chapters of OGM files, from which Vorbis has its convention, have two digits.
    name = re.sub(r"^chapter(?=\d\d(name)?$)", "chapter0", name.lower())
    return stored_name(name) or "unnamed"
