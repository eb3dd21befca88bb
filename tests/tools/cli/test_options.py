"""What each flag, and each default, hands to the conversion."""

from pathlib import Path
from unittest.mock import Mock, call

import pytest
from command_line import run

from ringlet.files.packet_loss import Loss
from ringlet.files.seeking import Excerpt
from ringlet.settings import Settings
from ringlet.tools.batch import folders
from ringlet.tools.batch.conversions import Cut, Decode, Encode

PLAIN = {"force": False, "jobs": None, "scheduler": None, "quiet": False}
SHARED_FLAGS = "-f -j 3 --scheduler there -q"
SHARED = {"force": True, "jobs": 3, "scheduler": "there", "quiet": True}


@pytest.mark.parametrize(
    ("command", "conversion"),
    [
        ("encode", Encode(Settings(12, 2, None, False, False, 0, "autocorrelation"), None, None, None)),
        (
            "encode -b 7.5K --band narrow --effort 3 --max-bytes 30 --cbr --dtx --redundancy 2kbps --pitch yin "
            "--raw 8000 --channel 2 --track 3 --title t --artist a --artist b --comment c",
            Encode(
                Settings(7.5, 3, 30, True, True, 2, "yin"),
                "narrow",
                "8000",
                2,
                3,
                {"title": "t", "artist": "a; b", "comment": "c"},
            ),
        ),
        ("decode", Decode(None, None, None, None, False, Excerpt(0, None))),
        ("decode --loss 5", Decode(None, None, None, Loss(5, 1, 0), False, Excerpt())),
        (
            "decode -b 8k --rate 8000 --format mp3 --loss 5 --burst 2 --seed 7 --strict --start 1 --seconds 4",
            Decode(8, 8000, "mp3", Loss(5, 2, 7), True, Excerpt(1, 4)),
        ),
        (
            "encode --band full --channels 2 --packet-ms 60 --redundancy 3 --reach 0.5 --format-version 2",
            Encode(Settings(redundancy=3, reach=0.5), "full", None, None, channels=2, packet_ms=60, version=2),
        ),
        ("cut --no-top-band", Cut(None, False, top_band=False)),
        ("cut --no-redundancy -b 8", Cut(8, False, redundancy=False)),
        ("cut -b 8", Cut(8, False)),
        ("cut --bitrate 9k --strict", Cut(9, True)),
    ],
    ids=range(10),
)
def test_flags_reach_the_conversion(monkeypatch, command, conversion):
    monkeypatch.setattr(folders, "convert", convert := Mock())
    assert run(*command.split(), "a", "b") == run(*command.split(), "a", "b", *SHARED_FLAGS.split()) == 0
    assert convert.call_args_list == [call(conversion, Path("a"), "b", **options) for options in (PLAIN, SHARED)]


@pytest.mark.parametrize(
    ("written", "seconds"),
    [("90", 90), ("1e1", 10), ("1:30", 90), ("1:02.3", 62.3), ("1:02:03.5", 3723.5), ("90:0", 5400)],
)
def test_times_may_be_written_as_on_a_clock(monkeypatch, written, seconds):
    monkeypatch.setattr(folders, "convert", convert := Mock())
    assert run("decode", "a", "--start", written, "--seconds", written) == 0
    assert convert.call_args.args[0].excerpt == Excerpt(seconds, seconds)


@pytest.mark.parametrize("written", ["1:60", "1:2:3:4", "-1:30", "1.5:30", ":30", "soon"])
@pytest.mark.parametrize("option", ["decode --start", "plot --seconds", "model --at", "encode --reach"])
def test_what_is_not_a_time_is_refused(capsys, option, written):
    assert run(*option.split(), written, "a", "b") == 2
    assert "is not a time, such as" in capsys.readouterr().err
