"""The full band, stereo, long packets and far redundancy, through `encode`, `decode`, `cut` and `info`."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command_line import run, start, vowel, write_vowel
from speech import level, snr

import ringlet
from ringlet.errors import RingletWarning

RATE = 48000
VOICE = vowel(1, RATE)
SILENCE = np.zeros_like(VOICE)
TURNS = np.stack([np.r_[VOICE, SILENCE], np.r_[SILENCE, VOICE]], axis=1)
"""A second on the left, and then one on the right."""


@pytest.fixture(scope="module")
def coded():
    return ringlet.encode(TURNS, RATE, 48, band="full", channels=2, packet_ms=60, redundancy=16, reach=0.3)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, coded):
    monkeypatch.chdir(tmp_path)
    soundfile.write("turns.wav", TURNS, RATE)
    Path("coded.rlt").write_bytes(coded)


def succeeds(command):
    assert run(*command.split()) == 0


def read(path, **options):
    return soundfile.read(path, dtype="int16", **options)[0]


def info(path):
    return ringlet.info(Path(path).read_bytes())


def assert_takes_turns(samples):
    assert samples.shape == TURNS.shape
    first, second = level(samples[4800:43200], axis=0), level(samples[52800:-4800], axis=0)
    assert [first[0], second[1]] == pytest.approx([level(VOICE)] * 2, abs=1.5)
    assert max(first[1], second[0]) < level(VOICE) - 40


@pytest.mark.parametrize(
    ("flags", "mode"),
    [
        ("", (1, "wide", 1, 20)),
        ("--format-version 2", (2, "wide", 1, 20)),
        ("--band full", (2, "full", 1, 20)),
        ("--channels 2 --band narrow", (2, "narrow", 2, 20)),
        ("--packet-ms 120", (2, "wide", 1, 120)),
        ("--redundancy 4 --reach 0.2", (2, "wide", 1, 20)),
    ],
)
def test_the_format_is_the_oldest_that_will_do(capsys, flags, mode):
    succeeds(f"encode turns.wav {flags}")
    succeeds("info turns.rlt --json")
    found = json.loads(capsys.readouterr().out)
    assert (found["version"], found["band"], found["channels"], found["packet_ms"]) == mode
    assert (found["samples"], found["source_channels"]) == (96000, 2)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--channels 2 --channel 1", "cannot be combined with --channels 2"),
        ("--channels 3", "1 or 2, not 3"),
        ("--packet-ms 30", "not 30"),
        ("--redundancy 4 --reach 2", "at most 1 s"),
        ("--format-version 3", "1 or 2, not 3"),
        ("--format-version 1 --band full", "format 1 has no full band"),
        ("--band full -b 8", "10 to 64"),
    ],
)
def test_what_cannot_be_coded_is_refused_in_one_line(capsys, flags, cause):
    assert run("encode", "turns.wav", *flags.split()) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not Path("turns.rlt").exists()


def test_a_reach_with_nothing_to_carry_gets_a_warning(capsys):
    succeeds("encode turns.wav --channels 2 --reach 0.2")
    assert capsys.readouterr().err == "ringlet: warning: --reach protects nothing without --redundancy\n"


def test_only_what_can_code_stereo_says_how_to_keep_it(capsys):
    succeeds("pitch turns.wav track.csv")
    assert capsys.readouterr().err == "ringlet: warning: mixing 2 channels down to mono\n"
    with pytest.warns(RingletWarning, match="down to mono: channels=2 keeps"):
        ringlet.encode(TURNS[:4800], RATE)


def test_a_folder_keeps_stereo_and_doubles_mono(capsys):
    write_vowel(Path("mono.wav"))
    succeeds("encode . out --channels 2 -b 24 -j 1 -q")
    succeeds("decode out back -j 1 -q")
    assert capsys.readouterr().err == ""
    assert_takes_turns(read("back/turns.wav"))
    left, right = read("back/mono.wav").T
    assert snr(left, right) > 40
    assert np.corrcoef(left, vowel())[0, 1] > 0.9


@pytest.mark.parametrize("form", ["wav", "flac", "aiff", "raw", "ogg", "opus", "mp3"])
def test_every_writer_takes_stereo(coded, form):
    succeeds(f"decode coded.rlt back.{form}")
    layout = {"samplerate": RATE, "channels": 2, "subtype": "PCM_16", "endian": "LITTLE"} if form == "raw" else {}
    samples = read(f"back.{form}", **layout)
    assert_takes_turns(samples)
    if form not in ("ogg", "opus", "mp3"):
        assert np.array_equal(samples, ringlet.decode(coded)[0])


@pytest.mark.spawns
def test_stereo_passes_through_pipes():
    data, _ = start("encode", "-", "--channels", 2, "--band", "full", "-b", 32).communicate(
        Path("turns.wav").read_bytes()
    )
    sound, _ = start("decode", "-").communicate(data)
    assert_takes_turns(read(io.BytesIO(sound)))


@pytest.mark.parametrize("flags", ["--enhance", "-b 28"])
def test_the_talkers_stay_apart(flags):
    succeeds(f"decode coded.rlt back.wav {flags}")
    assert_takes_turns(read("back.wav"))


def test_redundancy_mends_simulated_bursts(coded):
    Path("bare.rlt").write_bytes(ringlet.cut(coded, redundancy=False))
    for name in ("coded", "bare"):
        succeeds(f"decode {name}.rlt {name}-lossy.wav --loss 10 --burst 2 --seed 1 --seconds 1.5")
    whole = ringlet.decode(coded, seconds=1.5)[0]
    assert snr(whole, read("coded-lossy.wav")) > snr(whole, read("bare-lossy.wav")) + 3


def test_an_excerpt_is_a_slice_of_the_whole(coded):
    succeeds("decode coded.rlt back.wav --start 0.75 --seconds 0.5")
    assert np.array_equal(read("back.wav"), ringlet.decode(coded)[0][36000:60000])


def test_mono_of_format_1_is_doubled_to_join_stereo(coded):
    mono = ringlet.encode(VOICE, RATE)
    Path("joined.rlt").write_bytes(mono + coded)
    succeeds("decode joined.rlt back.wav")
    doubled = np.stack([ringlet.decode(mono)[0]] * 2, axis=1)
    assert np.array_equal(read("back.wav"), np.concatenate([doubled, ringlet.decode(coded)[0]]))


def test_without_its_redundancy_a_stream_is_smaller_and_sounds_the_same(coded):
    succeeds("cut coded.rlt bare.rlt --no-redundancy")
    assert info("bare.rlt")["kbps"] < 0.8 * info("coded.rlt")["kbps"]
    assert np.array_equal(ringlet.decode(Path("bare.rlt").read_bytes())[0], ringlet.decode(coded)[0])


@pytest.mark.parametrize(("flags", "most_kbps"), [("", 45), ("--no-redundancy -b 12", 12.1)])
def test_without_its_top_a_stream_is_wideband(flags, most_kbps):
    succeeds(f"cut coded.rlt wide.rlt --no-top-band {flags}")
    assert (info("wide.rlt")["band"], info("wide.rlt")["kbps"] < most_kbps) == ("wide", True)
    succeeds("decode wide.rlt back.wav")
    assert_takes_turns(read("back.wav"))


def test_cut_must_be_told_what_to_cut(capsys):
    assert run("cut", "coded.rlt", "new.rlt") == 2
    assert "--bitrate, --no-top-band or --no-redundancy" in capsys.readouterr().err


def test_info_shows_the_layout(capsys):
    succeeds("info coded.rlt")
    assert capsys.readouterr().out.splitlines()[:3] == [
        "format    Ringlet, version 2",
        "band      full, coded at 48000 Hz",
        "channels  stereo, in packets of 60 ms",
    ]
