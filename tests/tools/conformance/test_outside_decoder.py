"""How the command of `verify --decoder` becomes a program and its arguments."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from ringlet.tools.conformance import outside_decoder
from ringlet.tools.conformance.folder import Failure


@pytest.mark.parametrize(
    ("platform", "command", "words"),
    [
        ("win32", r'"C:\Program Files\d.exe" --log="a b"', [r"C:\Program Files\d.exe", "--log=a b"]),
        ("win32", r"'C:\Program Files\d.exe' #1", [r"C:\Program Files\d.exe", "#1"]),
        ("win32", r"""C:\Users\O'Brien\d.exe "\\server\a b" -q""", [r"C:\Users\O'Brien\d.exe", r"\\server\a b", "-q"]),
        ("linux", r"./my\ decoder 'a b' #1", ["./my decoder", "a b", "#1"]),
    ],
)
def test_quotes_group_words_and_are_dropped(monkeypatch, platform, command, words):
    monkeypatch.setattr(outside_decoder, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(outside_decoder.shutil, "which", lambda name: name == words[0])
    monkeypatch.setattr(outside_decoder.subprocess, "Popen", start := Mock(return_value=Mock(wait=lambda _: 0)))
    with pytest.raises(Failure, match="wrote nothing"):
        outside_decoder.OutsideDecoder(command + ' "{in}" {out}', 1)(b"")
    *started, source, _ = start.call_args.args[0]
    assert (started, source.endswith("in.rlt")) == (words, True)
