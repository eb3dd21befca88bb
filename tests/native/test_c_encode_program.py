"""ringlet-encode as a command. The tests of ringlet-decode cover the rules for output, which the two share."""

import io
import struct
import subprocess

import numpy as np
import pytest
import soundfile
from command_line import names_in
from streams import speech_at

import ringlet

SAMPLES = speech_at(8000, 0.3)


def wav(samples=SAMPLES, rate=8000, subtype="PCM_16", form="WAV"):
    file = io.BytesIO()
    soundfile.write(file, samples, rate, subtype, format=form)
    return file.getvalue()


def with_sizes(riff_size, data_size):
    return b"RIFF" + struct.pack("<I", riff_size) + wav()[8:40] + struct.pack("<I", data_size) + wav()[44:]


@pytest.fixture
def encode(programs, tmp_path):
    def run(*words, data=b""):
        return subprocess.run([programs / "ringlet-encode", *words], input=data, cwd=tmp_path, capture_output=True)

    return run


@pytest.mark.parametrize(
    ("rate", "words", "kbps"), [(8000, [], 12), (16000, ["-b", "7.5"], 7.5), (16000, ["-b24"], 24)]
)
def test_it_gives_the_bytes_of_python(encode, tmp_path, rate, words, kbps):
    samples = speech_at(rate, 1.5)
    (tmp_path / "in.wav").write_bytes(wav(samples, rate))
    done = encode(*words, "in.wav", "out.rlt")
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "out.rlt").read_bytes() == ringlet.encode(samples, rate, kbps)


@pytest.mark.parametrize(
    ("words", "rate", "fields"),
    [
        ("--format-version 2 --constant --dtx", 16000, {"version": 2, "constant": True, "dtx": True}),
        ("--band full --channels 2 --packet-ms 60", 48000, {"band": "full", "channels": 2, "packet_ms": 60}),
        ("--redundancy 10 --reach 0.2", 8000, {"redundancy": 10, "reach": 0.2}),
    ],
)
def test_its_options_are_those_of_python(encode, words, rate, fields):
    samples = speech_at(rate, 0.6 * fields.get("channels", 1)).reshape(fields.get("channels", 1), -1).T
    done = encode("-b24", *words.split(), "-", "-", data=wav(samples, rate))
    assert (done.stdout, done.stderr) == (ringlet.encode(samples, rate, 24, **fields), b"")


def test_it_takes_a_sound_cards_rate(encode):
    samples, rate = ringlet.decode(encode("-", "-", data=wav(speech_at(44100, 0.2), 44100)).stdout)
    assert (len(samples), rate) == (8820, 44100)


@pytest.mark.parametrize(
    ("data", "length"),
    [
        pytest.param(wav(form="WAVEX"), None, id="extensible"),
        pytest.param(wav()[:36] + b"odd \3\0\0\0abc\0" + wav()[36:] + b"LIST\4\0\0\0INFO", None, id="other chunks"),
        pytest.param(with_sizes(0xFFFFFFFF, 0xFFFFFFFF), None, id="from ffmpeg's pipe"),
        pytest.param(with_sizes(0x7FFFF024, 0x7FFFF000), None, id="from sox's pipe"),
        pytest.param(with_sizes(36, 0), None, id="never closed"),
        pytest.param(with_sizes(48, 0)[:44] + b"LIST\4\0\0\0INFO", 0, id="empty"),
    ],
)
def test_it_finds_the_samples(encode, data, length):
    done = encode("-", "-", data=data)
    assert (done.stdout, done.stderr) == (ringlet.encode(SAMPLES[:length], 8000), b"")


def test_a_file_that_ends_early_gets_a_warning(encode):
    done = encode("-", "-", data=wav()[:1045])
    assert done.stdout == ringlet.encode(SAMPLES[:500], 8000)
    assert done.stderr == b"warning: standard input: the WAV file ends early\n"


@pytest.mark.parametrize(
    ("words", "data", "reason"),
    [
        ("missing.wav old.rlt", b"", "No such file"),
        (". old.rlt", b"", "Is a directory"),
        ("in.wav old.rlt", b"", "not a plain WAV"),
        ("in.wav old.rlt", wav(form="FLAC"), "not a plain WAV"),
        ("in.wav old.rlt", wav()[:30], "ends before its samples"),
        ("in.wav old.rlt", wav()[:12] + wav()[36:], "header is damaged"),
        ("in.wav old.rlt", wav(subtype="PCM_24"), "not 16-bit PCM"),
        ("in.wav old.rlt", wav(subtype="FLOAT", form="WAVEX"), "not 16-bit PCM"),
        ("in.wav old.rlt", wav(np.zeros((9, 2))), "not mono"),
        ("in.wav old.rlt", wav(np.zeros((9, 3))), "neither mono nor stereo"),
        ("--channels 2 in.wav old.rlt", wav(), "not stereo"),
        ("--band top in.wav old.rlt", wav(), "narrow, wide or full"),
        ("--packet-ms 30 in.wav old.rlt", wav(), "100 or 120 ms"),
        ("--packet-ms 2.5 in.wav old.rlt", wav(), "whole number"),
        ("--band full --format-version 1 in.wav old.rlt", wav(), "version 2"),
        ("in.wav old.rlt", wav(rate=22050), "44100 or 48000 Hz"),
        ("-b 33 in.wav old.rlt", wav(), "4 to 32 kb/s"),
        ("-b nan in.wav old.rlt", wav(), "4 to 32 kb/s"),
        ("-b 12k in.wav old.rlt", wav(), "must be a number"),
        ("in.wav out.wav", wav(), "end it in .rlt"),
        ("in.wav nowhere/out.rlt", wav(), "No such file"),
        ("old.rlt old.rlt", wav(), "also the input"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value,
)
def test_a_refusal_is_one_line_and_loses_nothing(encode, tmp_path, words, data, reason):
    for name in ("in.wav", "old.rlt"):
        (tmp_path / name).write_bytes(data)
    done = encode(*words.split())
    assert done.returncode == 1 and done.stderr.startswith(b"error: ") and done.stderr.count(b"\n") == 1
    assert reason in done.stderr.decode()
    assert (names_in(tmp_path), (tmp_path / "old.rlt").read_bytes()) == (["in.wav", "old.rlt"], data)


@pytest.mark.parametrize("words", ["", "in.wav", "in.wav a b", "in.wav out.rlt -b", "--fast in.wav out.rlt"])
def test_a_bad_command_line_shows_the_usage(encode, words):
    done = encode(*words.split())
    assert done.returncode == 2 and done.stderr.startswith(b"usage:")
