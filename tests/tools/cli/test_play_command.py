import io
import webbrowser
from base64 import b64encode
from pathlib import Path
from urllib.request import url2pathname

import pytest
from command_line import names_in, run
from streams import speech_packets, tagged_stream, vector

from ringlet.bitstream.ogg import FIRST, Page, pack_page

STREAM = vector("speech-12k-wide")


@pytest.fixture(autouse=True)
def opened(tmp_path, monkeypatch):
    """The addresses that the browser was asked to open."""
    addresses = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    Path("talk.rlt").write_bytes(STREAM)
    return addresses


def test_a_named_page_holds_the_stream_and_is_not_opened(opened):
    assert run("play", "talk.rlt", "talk.html") == 0
    assert b64encode(STREAM) in Path("talk.html").read_bytes()
    assert opened == []


def test_with_no_name_the_page_is_opened(opened):
    assert run("play", "talk.rlt") == 0
    (address,) = opened
    assert b64encode(STREAM) in Path(url2pathname(address.removeprefix("file://"))).read_bytes()


def test_with_no_input_the_page_starts_empty(opened, capsys):
    assert run("play") == 0
    assert capsys.readouterr().err.endswith("ringlet play --page ~/play.html\n")
    assert run("play", "--page", "empty.html") == 0
    (address,) = opened
    page = Path("empty.html").read_text("utf-8")
    assert page == Path(url2pathname(address.removeprefix("file://"))).read_text("utf-8")
    assert '<script id="stream" type="application/octet-stream"></script>' in page


def test_the_page_may_be_named_either_way_but_not_both(tmp_path):
    assert run("play", "talk.rlt", "one.html", "--page", "two.html") == 2
    assert run("play", "talk.rlt", "--page", "talk.html") == 0
    assert names_in(tmp_path) == ["talk.html", "talk.rlt"]
    assert b64encode(STREAM) in Path("talk.html").read_bytes()


def test_with_no_browser_it_says_where_the_page_is(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(webbrowser, "open", lambda address: False)
    assert run("play", "talk.rlt") == 0
    (page,) = tmp_path.rglob("*.html")
    assert f"no browser was found: open {page}" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["TALK.HTM", "page"])
def test_other_names_for_a_page_will_do(name):
    assert run("play", "talk.rlt", name) == 0
    assert Path(name).read_text("utf-8").startswith("<!doctype html>")


def test_it_says_what_to_do_if_the_browser_cannot_read_the_temporary_page(capsys):
    Path("talk.rlt").rename("my talk.rlt")
    assert run("play", "my talk.rlt") == 0
    assert capsys.readouterr().err.endswith("ringlet play 'my talk.rlt' ~/play.html\n")


@pytest.mark.parametrize(
    "start",
    [b"RIFF....WAVE", b"OggS\0", pack_page(Page(FIRST, 0, 1, 0, [b"OpusHead"]))],
    ids=["wav", "no page", "opus"],
)
def test_a_large_wrong_file_is_refused_from_its_start(monkeypatch, capsys, start):
    wrong = io.BytesIO(start + bytes(10**7))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(wrong))
    assert run("play", "-", "page.html") == 1
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert 0 < wrong.tell() < 10**5


def test_a_long_stream_is_kept_whole_and_draws_no_warning(capsys):
    stream = tagged_stream(speech_packets() * 60)
    Path("long.rlt").write_bytes(stream)
    assert run("play", "long.rlt", "long.html") == 0
    assert b64encode(stream) in Path("long.html").read_bytes()
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("missing.rlt", "cannot read"),
        ("old.html", "not a Ringlet stream"),
        ("old.html new.html", "not a Ringlet stream"),
        ("talk.rlt old.html", "add --force"),
        ("--page old.html", "add --force"),
        ("--page talk.rlt --force", "end its name in .html"),
        ("old.html old.html --force", "also the input"),
        ("talk.rlt talk.rlt --force", "end its name in .html"),
        ("talk.rlt out.wav", "cannot write a web page as out.wav"),
    ],
)
def test_a_refusal_is_one_line_and_changes_nothing(tmp_path, capsys, opened, words, reason):
    Path("old.html").write_text("old")
    assert run("play", *words.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
    assert names_in(tmp_path) == ["old.html", "talk.rlt"] and opened == []
    assert (Path("old.html").read_text(), Path("talk.rlt").read_bytes()) == ("old", STREAM)
