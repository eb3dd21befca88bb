import struct

import av
import numpy as np
import pytest
import soundfile
from recordings import SAMPLES, muxed, written

from ringlet.tools.audio.reader import open_audio
from ringlet.tools.audio.writer import create_audio

pytestmark = pytest.mark.filterwarnings("error::ringlet.errors.RingletWarning")

TAGS = {"title": "小さな話 🎙", "artist": "Zoë; Жанна", "comment": "two\nlines = א"}
BARE_MP3 = muxed("mp3", "libmp3lame", id3v2_version="0")


@pytest.fixture
def tags_of(saved):
    def tags_of(content):
        with open_audio(saved(content)) as audio:
            assert len(audio.read()) == pytest.approx(len(SAMPLES), abs=1100)
            return audio.tags

    return tags_of


def id3(version, *frames):
    body = b"".join(name + struct.pack(">IH", len(text), 0) + text for name, text in frames)
    return b"ID3" + bytes([version, 0, 0, 0, 0, 0, len(body)]) + body


def flac_with(*comments, padding=0):
    """`padding` bytes stand before the comments, as a picture may."""
    content = written(format="FLAC")
    entries = b"".join(struct.pack("<I", len(each)) + each for each in comments)
    block = struct.pack("<II", 0, len(comments)) + entries
    blocks = b"\1" + padding.to_bytes(3) + bytes(padding) + b"\x84" + len(block).to_bytes(3) + block
    return content[:42] + blocks + content[content.index(b"\xff\xf8", 42) :]


@pytest.mark.parametrize("form", ["WAV", "FLAC", "AIFF", "CAF", "OGG", "MP3"])
def test_tags_that_libsndfile_wrote_are_read(tags_of, form):
    assert tags_of(written(tags=TAGS, format=form)) == TAGS


@pytest.mark.parametrize(
    ("form", "codec"),
    [("ipod", "aac"), ("webm", "libopus"), ("asf", "wmav2"), ("ogg", "libopus"), ("flac", "flac"), ("mp3", "mp3")],
)
def test_tags_that_ffmpeg_wrote_are_read(tags_of, form, codec):
    assert tags_of(muxed(form, codec, tags=TAGS)) == TAGS


def test_old_encodings_are_read(tags_of):
    assert tags_of(BARE_MP3 + b"TAG" + b"Caf\xe9".ljust(124, b"\0") + b"\xff") == {"title": "Café"}
    assert tags_of(id3(3, (b"TIT2", b"\0Caf\xe9")) + BARE_MP3) == {"title": "Café"}
    assert tags_of(b"ID3\2\0\0\0\0\0\x0bTT2\0\0\5\0Caf\xe9" + BARE_MP3) == {"title": "Café"}


def test_a_comment_is_found_after_a_picture(tags_of):
    assert tags_of(flac_with(b"DESCRIPTION=take two", padding=200_000)) == {"comment": "take two"}


def test_repeated_values_are_kept(tags_of):
    assert tags_of(flac_with(b"ARTIST=Host", b"artist=Guest")) == {"artist": "Host;Guest"}
    both = {"artist": "Host; Guest"}
    assert tags_of(id3(4, (b"TPE1", b"\3Host\0Guest")) + BARE_MP3) == both
    assert tags_of(id3(3, (b"TPE1", b"\0Host"), (b"TPE1", b"\0Guest"), (b"TPE1", b"\0Host")) + BARE_MP3) == both
    assert tags_of(written(format="WAV") + b"LIST\x20\0\0\0INFOIART\6\0\0\0Host\0\0IART\6\0\0\0Guest\0") == both
    assert tags_of(written(format="AIFF") + b"AUTH\0\0\0\4HostAUTH\0\0\0\5Guest\0") == both


@pytest.mark.parametrize("length", [0, 7990, 9000, 19_000])
@pytest.mark.parametrize("form", ["wav", "flac", "aiff", "ogg", "opus", "mp3"])
def test_written_tags_of_any_script_and_length_are_read_by_us_and_by_others(tmp_path, tags_of, form, length):
    tags = {name: value[:4] + "x" * length + value[4:] for name, value in TAGS.items()}
    with create_audio(path := tmp_path / f"out.{form}", 16000, force=False, tags=tags) as audio:
        audio.write(SAMPLES)
    assert tags_of(path.read_bytes()) == tags
    assert np.corrcoef(soundfile.read(path)[0], SAMPLES)[0, 1] > 0.9
    with av.open(path) as container:
        metadata = container.metadata | container.streams.audio[0].metadata
    found = {name.lower().partition("-")[0]: value for name, value in metadata.items()}
    assert tags.items() <= found.items()


@pytest.mark.parametrize("form", ["wav", "flac", "mp3"])
def test_a_zero_does_not_end_a_tag(tmp_path, tags_of, form):
    with create_audio(path := tmp_path / f"out.{form}", 16000, force=False, tags={"title": "a\0b"}) as audio:
        audio.write(SAMPLES)
    assert tags_of(path.read_bytes()) == {"title": "a b"}
