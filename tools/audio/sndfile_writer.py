"""Writing FLAC, AIFF, Ogg Vorbis, Opus and MP3 through libsndfile."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import IO

from ringlet.arrays import Floats
from ringlet.bitstream.seekable import can_seek
from ringlet.bitstream.tags import TAG_NAMES
from ringlet.errors import InputError, RingletError
from ringlet.pcm.samples import to_pcm

from .id3_writer import id3_tag
from .vorbis_comments import copy_with_ogg_comments, flac_placeholder, overwrite_flac_comments

FORMS = {
    "flac": ("FLAC", "PCM_16", "PCM_24"),
    "aiff": ("AIFF", "PCM_16", "PCM_24"),
    "ogg": ("OGG", "VORBIS", "VORBIS"),
    "opus": ("OGG", "OPUS", "OPUS"),
    "mp3": ("MP3", "MPEG_LAYER_III", "MPEG_LAYER_III"),
}
"""libsndfile's name for each format, its coding for 16-bit samples, and its coding for finer ones."""

_ONLY_RATES = {
    "opus": (8000, 12000, 16000, 24000, 48000),
    "mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
}
_HIGHEST_RATES = {"flac": 655_350, "ogg": 200_000}
_LARGEST_AIFF = 2**32 - 2**18  # Leaves room for the tags.
_LONGEST_AIFF_TEXT = 8000
_LARGEST_WRITE = 1 << 14  # The Vorbis encoder overflows the stack on long ones.


@contextmanager
def write_sndfile(
    file: IO[bytes], form: str, rate: int, channels: int, tags: Mapping[str, str], floats: bool
) -> Iterator[Callable[[Floats], None]]:
    """Gives a function that appends samples within ±1."""
    import soundfile

    _check_rate(form, rate)
    major, coding = FORMS[form][0], FORMS[form][2 if floats else 1]

    def write(block: Floats) -> None:
        samples = to_pcm(block) if coding == "PCM_16" else block
        for start in range(0, len(samples), _LARGEST_WRITE):
            sound.write(samples[start : start + _LARGEST_WRITE])
        if form == "aiff" and os.fstat(target.fileno()).st_size > _LARGEST_AIFF:
            raise InputError("aiff holds only 4 GiB: write wav or flac")

    # libsndfile goes back to finish its header. So a pipe, or a file whose tags go in front, gets a finished copy.
    is_direct = file.readable() and can_seek(file) and not file.tell() and not (tags and major in ("MP3", "OGG"))
    with nullcontext(file) if is_direct else tempfile.TemporaryFile() as target:
        try:
            with soundfile.SoundFile(os.dup(target.fileno()), "w", rate, channels, coding, format=major) as sound:
                for name, value in _tags_for_libsndfile(form, tags).items():
                    setattr(sound, name, value)
                yield write
                if not sound.frames and form in ("flac", "opus", "mp3"):  # libsndfile would leave an invalid file.
                    raise InputError(f"there are no samples, and {form} needs some: write wav")
        except (soundfile.LibsndfileError, AssertionError) as error:  # soundfile asserts that a write was whole.
            _check_room(target)
            raise RingletError(
                f"cannot write {form}: {getattr(error, 'error_string', 'a write fell short')}"
            ) from error
        _check_room(target)
        if form == "aiff":
            _append_id3_chunk(target, id3_tag(tags, sound.frames / rate))
        elif form == "flac" and tags:
            overwrite_flac_comments(target, tags)
        elif form == "mp3":
            file.write(id3_tag(tags, sound.frames / rate))
        if major == "OGG" and tags:
            copy_with_ogg_comments(target, file, tags)
        elif not is_direct:
            target.seek(0)
            shutil.copyfileobj(target, file)


def _tags_for_libsndfile(form: str, tags: Mapping[str, str]) -> dict[str, str]:
    """In MP3 it would mark UTF-8 as Latin-1, and it cannot open an AIFF file with a long text chunk."""
    if form == "aiff":
        return {name: tags[name] for name in TAG_NAMES if 0 < len(tags.get(name, "").encode()) <= _LONGEST_AIFF_TEXT}
    return {"comment": flac_placeholder(tags)} if tags and form == "flac" else {}


def _append_id3_chunk(file: IO[bytes], tag: bytes) -> None:
    """AIFF's own text chunks are meant for ASCII. Players look for other scripts here."""
    if tag:
        padding = bytes(file.seek(0, os.SEEK_END) % 2)
        file.write(padding + b"ID3 " + len(tag).to_bytes(4) + tag + bytes(len(tag) % 2))
        form_size = file.tell() - 8
        file.seek(4)
        file.write(form_size.to_bytes(4))


def _check_rate(form: str, rate: int) -> None:
    if rate not in _ONLY_RATES.get(form, (rate,)):
        raise InputError(f"{form} holds only {', '.join(map(str, _ONLY_RATES[form]))} Hz, not {rate}")
    if rate > _HIGHEST_RATES.get(form, rate):
        raise InputError(f"{form} holds at most {_HIGHEST_RATES[form]} Hz, not {rate}")


def _check_room(file: IO[bytes]) -> None:
    """libsndfile hides a full disk, above all while it closes. Writing one more byte brings out the error."""
    size = file.seek(0, os.SEEK_END)
    file.write(b"\0")
    file.flush()
    file.truncate(size)
