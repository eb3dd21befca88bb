"""The line that `encode` and `cut` end with on a terminal."""

import io
import sys
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command_line import run, vowel, write_vowel
from recordings import tone

import ringlet
from ringlet.tools import progress
from ringlet.tools.batch.totals import Spectrum, Totals, closing_line


@pytest.fixture
def on_terminal(tmp_path, monkeypatch, capsysbinary):
    """Runs a command, and gives what it leaves on the terminal."""
    monkeypatch.chdir(tmp_path)
    write_vowel(Path("talk.wav"), 2)
    Path("talk.rlt").write_bytes(ringlet.encode(vowel(2), 16000, 16, constant=True))

    def on_terminal(command):
        capsysbinary.readouterr()
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        monkeypatch.setattr(progress, "_bar", lambda *_: nullcontext(lambda done: None))
        assert run(*command.split()) == 0
        return capsysbinary.readouterr().err.decode()

    return on_terminal


def test_length_size_and_rate(on_terminal):
    # 100 packets of 40 bytes, and 262 bytes of container.
    assert on_terminal("encode talk.wav a.rlt --cbr -b 16") == "ringlet: a.rlt: 2.0 s, 4.3 kB, 16.0 kb/s\n"
    assert on_terminal("cut talk.rlt b.rlt -b 8k") == "ringlet: b.rlt: 2.0 s, 2.3 kB, 8.0 kb/s\n"
    assert on_terminal("cut talk.rlt - -b 8").startswith("ringlet: standard output: 2.0 s")
    assert on_terminal("decode talk.rlt c.wav") == ""


def test_the_rate_of_long_packets_and_of_a_join(on_terminal):
    assert on_terminal("encode talk.wav a.rlt --cbr -b 8 --packet-ms 100").endswith(" 8.0 kb/s\n")
    Path("joined.rlt").write_bytes(Path("a.rlt").read_bytes() + Path("talk.rlt").read_bytes())
    assert " 12.0 kb/s; nothing to cut" in on_terminal("cut joined.rlt b.rlt -b 16")


def test_nothing_to_drop(on_terminal):
    assert on_terminal("cut talk.rlt a.rlt --no-top-band --no-redundancy").endswith(
        "; nothing to cut, as it had no top band and had no redundancy\n"
    )


def test_sound_above_the_band_is_found_in_either_channel(on_terminal):
    soundfile.write("full.wav", np.stack([tone(300, 1, 48000), tone(10000, 1, 48000)], axis=1), 48000)
    assert "sound above 8 kHz was dropped" in on_terminal("encode full.wav --channels 2")


@pytest.mark.parametrize("command", ["encode talk.wav a.rlt", "cut talk.rlt a.rlt -b 8", "encode . coded"])
def test_quiet_hides_it(on_terminal, command):
    assert on_terminal(f"{command} --quiet") == ""


@pytest.mark.parametrize("source", ["talk.rlt", "-"])
def test_nothing_to_cut(on_terminal, monkeypatch, source):
    pipe = io.BytesIO(Path("talk.rlt").read_bytes())
    pipe.seekable = lambda: False
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
    assert on_terminal(f"cut {source} a.rlt -b 20").endswith(
        "; nothing to cut, as it was already at or below 20 kb/s\n"
    )


@pytest.mark.parametrize(
    ("hertz", "flags", "remark"),
    [
        (10000, "", "; sound above 8 kHz was dropped: --band full keeps up to 20 kHz"),
        (10000, "--band narrow --channels 2", "; sound above 4 kHz was dropped: --band full keeps up to 20 kHz"),
        (19000, "--band full", ""),
        (22000, "--band full", "; sound above 20 kHz was dropped"),
        (7000, "", ""),
        (5000, "--band narrow", "; sound above 4 kHz was dropped: --band wide keeps up to 8 kHz"),
    ],
)
def test_sound_above_the_band_is_mentioned_only_if_there_was_some(on_terminal, hertz, flags, remark):
    soundfile.write("full.wav", tone(300, 1, 48000) + tone(hertz, 1, 48000) / 30, 48000)
    assert on_terminal(f"encode full.wav {flags}").endswith(f"kb/s{remark}\n")


def test_a_folder_gets_its_totals(on_terminal):
    soundfile.write("full.wav", tone(10000, 1, 48000), 48000)
    assert on_terminal("encode . coded --cbr -b 16 -j 1") == (
        "ringlet: 2 written, 1 passed over as of another kind: 3.0 s, 6.4 kB, 16.0 kb/s; "
        "in 1, sound above 8 kHz was dropped: --band full keeps up to 20 kHz\n"
    )


@pytest.mark.parametrize(
    ("speech_db", "hertz", "db", "expected"),
    [(-20, 9000, -69, True), (-20, 9000, -71, False), (-80, 9000, -89, True), (-80, 9000, -91, False)]
    + [(-20, hertz, -20, hertz > 8000) for hertz in (7950, 8300)],
)
def test_what_counts_as_sound_above_the_band(speech_db, hertz, db, expected):
    signal = 32**0.5 * (tone(300, 1, 48000) * 10 ** (speech_db / 20) + tone(hertz, 1, 48000) * 10 ** (db / 20))
    spectrum = Spectrum(48000)
    assert np.array_equal(np.concatenate(list(spectrum.watch(np.array_split(signal, 70)))), signal)
    assert spectrum.has_sound_above(8000) == expected


@pytest.mark.parametrize(
    ("seconds", "size", "shown"),
    [
        (0, 999, "0.0 s, 999 bytes"),
        (59.94, 1000, "59.9 s, 1.0 kB"),
        (59.96, 1_260_000, "1 min 0 s, 1.3 MB"),
        (3599, 10**9, "59 min 59 s, 1.0 GB"),
        (3600, 3, "1 h 0 min, 3 bytes"),
        (7500, 2, "2 h 5 min, 2 bytes"),
    ],
)
def test_units(seconds, size, shown):
    assert closing_line([Totals(seconds, size, 0, 0)]) == f"{shown}, 0.0 kb/s"
    assert closing_line([Totals(seconds, size, 20, 254)]) == f"{shown}, 101.6 kb/s"
