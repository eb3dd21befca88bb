import struct

import av
import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from recordings import SAMPLES, muxed, written

from ringlet.errors import RingletWarning
from ringlet.tools.audio.id3 import read_id3
from ringlet.tools.audio.id3_writer import id3_tag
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
    return b"ID3" + bytes([version, 0, 0, 0, 0, *divmod(len(body), 128)]) + body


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


BOOK = {"album": "Été", "albumartist": "Ann", "date": "2020-05-17", "tracknumber": "3/9", "genre": "Talk"}
CHAPTERS = {
    "CHAPTER001": "00:00:00.000",
    "CHAPTER001NAME": "Opening",
    "CHAPTER002": "00:00:00.250",
    "CHAPTER002NAME": "話",
}


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def seen_by_ffmpeg(path):
    with av.open(path) as container:
        metadata = container.metadata | container.streams.audio[0].metadata
        chapters = [(each["start"], each["end"], each["metadata"].get("title")) for each in container.chapters()]
    return {name.lower(): value for name, value in metadata.items()}, chapters


@pytest.mark.parametrize(("form", "codec"), [("ipod", "aac"), ("matroska", "flac"), ("ogg", "libopus"), ("mp3", "mp3")])
def test_every_tag_and_chapter_is_read_under_its_vorbis_name(tags_of, form, codec):
    tags = {"album": "Été", "album_artist": "Ann", "date": "2020-05-17", "track": "3/9", "genre": "Talk"}
    assert tags_of(muxed(form, codec, tags=tags, chapters=[(0, 250, "Opening"), (250, 500, "話")])) == BOOK | CHAPTERS


@pytest.mark.parametrize("form", ["wav", "flac", "aiff", "ogg", "opus", "mp3"])
def test_every_tag_and_chapter_is_written(tmp_path, tags_of, form):
    tags = BOOK | {"shelf_mark": "B=12", "comment": "c", "description": "d", "lyrics": "la\nla"} | CHAPTERS
    with create_audio(path := tmp_path / f"out.{form}", 16000, force=False, tags=tags) as audio:
        audio.write(SAMPLES)
    assert tags_of(path.read_bytes()) == tags
    found, chapters = seen_by_ffmpeg(path)
    assert {"album": "Été", "date": "2020-05-17", "track": "3/9", "shelf_mark": "B=12"}.items() <= found.items()
    assert chapters == [(0, 250, "Opening"), (250, pytest.approx(500, abs=10), "話")]


@pytest.mark.parametrize("form", ["wav", "flac", "ogg", "opus"])
def test_more_chapters_than_a_page_or_a_table_holds_are_written(tmp_path, tags_of, form):
    tags = {}
    for number in range(1, 1201):
        tags |= {
            f"CHAPTER{number:03}": f"00:{number // 60:02}:{number % 60:02}.000",
            f"CHAPTER{number:03}NAME": "x" * 80,
        }
    with create_audio(path := tmp_path / f"out.{form}", 16000, force=False, tags=tags) as audio:
        audio.write(SAMPLES)
    assert tags_of(path.read_bytes()) == tags
    assert len(soundfile.read(path)[0]) == len(SAMPLES)
    assert len(seen_by_ffmpeg(path)[1]) >= 999


def test_raw_audio_says_what_it_cannot_hold(tmp_path):
    with (
        pytest.warns(RingletWarning, match="^title, the chapters cannot be kept: raw audio has no tags$"),
        create_audio(tmp_path / "out.raw", 16000, force=False, tags={"title": "t"} | CHAPTERS) as audio,
    ):
        audio.write(SAMPLES)


def test_vorbis_comments_keep_their_names(tags_of):
    comments = b"DESCRIPTION=d", b"COMMENT=c", b"Recorded By=me", b"ENCODER=x", b"CHAPTER01=0:01.5", b"CHAPTER01NAME=n"
    expected = {"description": "d", "comment": "c", "recorded_by": "me", "CHAPTER001": "00:00:01.500"}
    assert tags_of(flac_with(*comments)) == expected | {"CHAPTER001NAME": "n"}


def test_id3_frames_of_every_kind_are_read(tags_of):
    frames = [
        (b"TCON", b"\0(101)"),
        (b"TYER", b"\x001999"),
        (b"TDAT", b"\x003112"),
        (b"TXXX", b"\0Shelf Mark\0B12"),
        (b"COMM", b"\0engiTunNORM\0 0000"),
        (b"COMM", b"\0engNotes\0n"),
        (b"WOAR", b"https://example.org/"),
        (b"TKEY", b"\0Am"),
        (b"TSSE", b"\0LAME"),
    ]
    assert tags_of(id3(3, *frames) + BARE_MP3) == {
        "genre": "Speech",
        "date": "1999-12-31",
        "shelf_mark": "B12",
        "notes": "n",
        "website": "https://example.org/",
        "tkey": "Am",
    }


@pytest.mark.parametrize(
    "tag",
    [
        b"ID3\2\0\0\0\0\0\x09TAL\0\0\3\0\xff\xe0",
        b"ID3\3\0\x80\0\0\0\x0eTALB\0\0\0\3\0\0\0\xff\0\xe0",
        b"ID3\3\0\x40\0\0\0\x17\0\0\0\6" + bytes(6) + b"TALB\0\0\0\3\0\0\0\xff\xe0",
        b"ID3\4\0\x80\0\0\0\x12TALB\0\0\0\x08\0\3\0\0\0\3\0\xff\0\xe0",
    ],
    ids=["2.2", "unsynchronised", "extended", "2.4 unsynchronised, with a length"],
)
def test_every_layout_of_id3_is_read(tag):
    assert read_id3(tag).tags == {"album": "ÿà"}


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.dictionaries(st.integers(3, 400), st.integers(0, 255), max_size=5), st.integers(0, 500))
def test_a_damaged_id3_tag_gives_names_that_a_stream_can_hold(changes, size):
    tag = bytearray(id3_tag(BOOK | CHAPTERS, 1).ljust(500, b"\0"))
    for place, byte in changes.items():
        tag[place] = byte
    assert all(name.isascii() and name.replace("_", "").isalnum() for name in read_id3(bytes(tag[:size])).tags)


def test_a_broadcast_files_description_and_cue_points_are_read(tags_of):
    bext = b"Interview".ljust(256, b"\0") + b"Archive".ljust(64, b"\0") + b"1987-03-0210:15:00".ljust(282, b"\0")
    cues = struct.pack("<I", 2) + b"".join(
        struct.pack("<II4sIII", *each, b"data", 0, 0, each[1]) for each in [(7, 4000), (3, 0)]
    )
    labels = b"adtl" + chunk(b"labl", b"\3\0\0\0Opening\0") + chunk(b"labl", b"\7\0\0\0" + "話\0".encode())
    content = written(format="WAV") + chunk(b"bext", bext) + chunk(b"cue ", cues) + chunk(b"LIST", labels)
    described = {"comment": "Interview", "originator": "Archive"}
    assert tags_of(content) == described | {"origination_date": "1987-03-02", "origination_time": "10:15:00"} | CHAPTERS


@pytest.mark.parametrize(
    ("content", "left_out"),
    [
        (
            id3(3, (b"APIC", b"\0image/png\0\3\0x"), (b"GEOB", b"\0x"), (b"PRIV", b"x")) + BARE_MP3,
            {"cover art", "ID3's GEOB frame"},
        ),
        (flac_with(b"METADATA_BLOCK_PICTURE=AAAA", b"CHAPTER001NAME=n"), {"cover art", "CHAPTER001NAME"}),
        (written(format="WAV") + chunk(b"iXML", b"<a/>"), {"iXML"}),
        (flac_with(b"TITLE=a", b"ALBUM=b") + flac_with(b"TITLE=c", b"ALBUM=b"), {"a joined file's title"}),
        (muxed("ipod", "aac", tags={"title": "t"}), set()),
        (flac_with(b"CHAPTER001=00:00:00.000", b"CHAPTER001URL=u"), set()),
    ],
    ids=range(6),
)
def test_what_cannot_be_kept_is_named(saved, content, left_out):
    with open_audio(saved(content)) as audio:
        audio.read()
        assert set(audio.left_out) == left_out
