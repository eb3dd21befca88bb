import webbrowser
from base64 import b64encode
from pathlib import Path
from urllib.request import url2pathname

import pytest
from command_line import names_in, run
from streams import vector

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


def test_with_no_browser_it_says_where_the_page_is(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(webbrowser, "open", lambda address: False)
    assert run("play", "talk.rlt") == 0
    (page,) = tmp_path.rglob("*.html")
    assert f"no browser was found: open {page}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("missing.rlt", "cannot read"),
        ("old.html", "not a Ringlet stream"),
        ("old.html new.html", "not a Ringlet stream"),
        ("talk.rlt old.html", "add --force"),
        ("talk.rlt talk.rlt --force", "also the input"),
    ],
)
def test_a_refusal_is_one_line_and_changes_nothing(tmp_path, capsys, opened, words, reason):
    Path("old.html").write_text("old")
    assert run("play", *words.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
    assert names_in(tmp_path) == ["old.html", "talk.rlt"] and opened == []
    assert (Path("old.html").read_text(), Path("talk.rlt").read_bytes()) == ("old", STREAM)
