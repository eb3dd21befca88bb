"""An archivist's work: tags and chapters through every command, `tag`, a trim, and checking a folder."""

import json
import os
import stat
from pathlib import Path

import pytest
from command_line import names_in, run, vowel
from recordings import muxed

import ringlet
from ringlet.tools.audio.reader import open_audio
from ringlet.tools.cli import retagging

TAGS = {"title": "Book", "Album": "Old", "CHAPTER001": "0", "CHAPTER001NAME": "One", "CHAPTER002": "1.5"}
BOOK = ringlet.encode(vowel(2.5), 16000, effort=1, tags=TAGS)
AUDIO_AT = BOOK.index(b"OggS", 50)


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := Path("book.rlt")).write_bytes(BOOK)
    return path


def info(path):
    return ringlet.info(Path(path).read_bytes())


def audio_tags(path):
    with open_audio(path) as audio:
        return audio.tags


def test_a_book_goes_through_encode_cut_and_decode(capsys):
    chapters = [(0, 1000, "Opening"), (1000, 2000, "Closing")]
    Path("in.m4b").write_bytes(
        muxed("ipod", "aac", vowel(2) / 32768, tags={"album": "A", "genre": "G", "date": "1999"}, chapters=chapters)
    )
    assert run("encode", "in.m4b", "--tag", "ALBUM=B", "--tag", "genre=", "--tag", "x=1=2", "--tag", "x=3") == 0
    assert run("cut", "in.rlt", "part.rlt", "--start", "0:00.5", "-b", 8) == run("decode", "part.rlt", "part.flac") == 0
    assert audio_tags("part.flac") == {"album": "B", "date": "1999", "x": "1=2; 3"} | {
        "CHAPTER001": "00:00:00.000",
        "CHAPTER001NAME": "Opening",
        "CHAPTER002": "00:00:00.500",
        "CHAPTER002NAME": "Closing",
    }
    assert run("info", "part.rlt") == 0
    printed = capsys.readouterr()
    assert printed.out.endswith("chapter   00:00:00.000  Opening\nchapter   00:00:00.500  Closing\n")
    assert "CHAPTER" not in printed.out
    assert not printed.err


def test_all_that_encode_drops_gets_one_warning(capsys):
    tag = b"ID3\3\0\0\0\0\0\x18APIC\0\0\0\2\0\0\0xGEOB\0\0\0\2\0\0\0x"
    Path("in.mp3").write_bytes(tag + muxed("mp3", "mp3", id3v2_version="0"))
    assert run("encode", "in.mp3") == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "cover art, ID3's GEOB frame cannot be kept" in line


def test_chapters_keep_their_place_in_joined_streams_an_excerpt_and_at_another_speed(capsys):
    Path("two.rlt").write_bytes(
        BOOK + ringlet.from_packets([None] * 50, 8000, tags={"title": "2", "CHAPTER001": "0.2"})
    )
    assert [chapter["start"] for chapter in info("two.rlt")["chapters"]] == [0, 1.5, 2.7]
    assert run("decode", "two.rlt", "two.wav", "--start", 2) == 0
    assert "a later stream's title cannot be kept" in capsys.readouterr().err
    assert audio_tags("two.wav") == {
        "title": "Book",
        "album": "Old",
        "CHAPTER001": "00:00:00.000",
        "CHAPTER002": "00:00:00.700",
    }
    assert run("modify", "two.wav", "fast.wav", "--time", 0.5) == 0
    assert audio_tags("fast.wav")["CHAPTER002"] == "00:00:00.350"


def test_tag_changes_adds_and_removes_and_leaves_the_other_pages(book, capsys):
    changes = "album=New", "title=", "CHAPTER001=", "chapter002name=Two", "date=1999"
    assert run("tag", book, "--artist", "Ann", *(f"--tag={each}" for each in changes)) == 0
    expected = {"artist": "Ann", "album": "New", "CHAPTER002": "00:00:01.500", "CHAPTER002NAME": "Two", "date": "1999"}
    assert info(book)["tags"] == expected
    assert book.read_bytes().endswith(BOOK[AUDIO_AT:])
    assert (run("info", book, "--strict"), capsys.readouterr().err, names_in(Path())) == (0, "", ["book.rlt"])


def test_tag_follows_a_link_and_keeps_the_permissions(book, capsys):
    book.chmod(0o640)
    Path("link.rlt").symlink_to(book)
    Path("hard.rlt").hardlink_to(book)
    assert run("tag", "link.rlt", "--title", "New") == 0
    assert (info(book)["tags"]["title"], stat.S_IMODE(book.stat().st_mode)) == ("New", 0o640)
    assert Path("link.rlt").is_symlink()
    assert "hard links keep the old tags" in capsys.readouterr().err


def test_tag_writes_nothing_if_nothing_changes(book):
    before = book.stat().st_ino
    assert run("tag", book, "--title", "Book", "--tag", "absent=") == 0
    assert book.stat().st_ino == before


def test_tag_changes_one_stream_of_a_joined_file(book, capsys):
    book.write_bytes(BOOK * 3)
    assert run("tag", book, "--title", "A") == run("tag", book, "--title", "C", "--stream", 3) == 0
    assert [each["tags"]["title"] for each in info(book)["streams"]] == ["A", "Book", "C"]
    assert capsys.readouterr().err.count("only stream 1 of 3") == 1


def test_tag_copies_damage_as_it_is(book, capsys):
    book.write_bytes(damaged := BOOK[:900] + b"?" + BOOK[900:-20])
    assert run("tag", book, "--title", "New") == 0
    assert book.read_bytes().endswith(damaged[AUDIO_AT:])
    assert "book.rlt: the stream is damaged" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "arguments", "cause"),
    [
        (BOOK, [], "say what to change"),
        (BOOK, ["--tag", "album"], "is not NAME=VALUE"),
        (BOOK, ["--tag", "=x"], "not blank"),
        (BOOK, ["--tag", "CHAPTER003=soon"], "must be a time"),
        (BOOK, ["--tag", "CHAPTER003=2.5"], "the stream ends at 00:00:02.500"),
        (BOOK, ["--tag", "CHAPTER003NAME=x"], "add --tag CHAPTER003=TIME"),
        (BOOK, ["--tag", "a=" + "x" * 65000], "a stream holds 65016"),
        (BOOK, ["--title", "x", "--stream", 2], "there is no stream 2"),
        (BOOK.replace(b"Book", b"Boot"), ["--title", "x"], "its page of tags is damaged"),
        (b"RIFF\0\0\0\0WAVE", ["--title", "x"], "this is WAV"),
    ],
    ids=range(10),
)
def test_a_refused_change_leaves_the_file(book, capsys, content, arguments, cause):
    book.write_bytes(content)
    assert run("tag", book, *arguments) in (1, 2)
    assert cause in capsys.readouterr().err.splitlines()[-1]
    assert (book.read_bytes(), names_in(Path())) == (content, ["book.rlt"])


def test_tag_refuses_a_read_only_file_a_pipe_and_a_folder_and_goes_on(book, capsys, monkeypatch):
    Path("locked.rlt").write_bytes(BOOK)
    monkeypatch.setattr(os, "access", lambda path, _: path != Path("locked.rlt"))  # Root may write to any.
    assert run("tag", "locked.rlt", "-", ".", "missing.rlt", book, "--title", "New") == 1
    assert capsys.readouterr().err.endswith("4 of 5 files failed\n")
    assert (Path("locked.rlt").read_bytes(), info(book)["tags"]["title"]) == (BOOK, "New")


def test_an_interruption_leaves_the_file(book, monkeypatch):
    def interrupted(*_):
        yield b"half"
        raise SystemExit(130)

    monkeypatch.setattr(retagging, "retagged", interrupted)
    with pytest.raises(SystemExit):
        run("tag", book, "--title", "New")
    assert (book.read_bytes(), names_in(Path())) == (BOOK, ["book.rlt"])


def test_a_file_that_grows_meanwhile_is_not_replaced(book, monkeypatch, capsys):
    def overtaken(*_):
        yield b"copy"
        book.write_bytes(BOOK * 2)

    monkeypatch.setattr(retagging, "retagged", overtaken)
    assert run("tag", book, "--title", "New") == 1
    assert "changed meanwhile" in capsys.readouterr().err
    assert (book.read_bytes(), names_in(Path())) == (BOOK * 2, ["book.rlt"])


def test_info_checks_a_folder(capsys):
    Path("deep/empty").mkdir(parents=True)
    Path("deep/unnamed").write_bytes(BOOK)
    Path("deep/notes.txt").write_text("not a stream")
    assert run("info", ".", "--strict", "--json") == 0
    printed = capsys.readouterr()
    assert [json.loads(line)["file"] for line in printed.out.splitlines()] == ["book.rlt", str(Path("deep/unnamed"))]
    assert "2 files checked" in printed.err

    Path("deep/short.rlt").write_bytes(BOOK[:-9])
    assert run("info", ".") == 0
    Path("deep/wiped.RLT").write_bytes(bytes(99))
    capsys.readouterr()
    assert run("info", ".", "--strict") == 1
    short, wiped, total = capsys.readouterr().err.splitlines()
    assert "short.rlt: the stream is truncated" in short
    assert "wiped.RLT" in wiped
    assert total.endswith("2 of 4 files failed")
    assert run("info", "deep/empty", "--strict") == 1
    assert "holds no Ringlet file" in capsys.readouterr().err
