import json
import os
import subprocess
import sys
import zlib
from functools import cache
from unittest.mock import Mock

import numpy as np
import pytest
import soundfile
from command_line import names_in, run, vowel, write_vowel
from recordings import written

import ringlet
from ringlet.tools.cli.app import VERBS


@cache
def talk_files():
    stream = ringlet.encode(vowel(3), 16000, 24)
    return {"talk.wav": written(vowel(3), format="WAV"), "talk.rlt": stream}


@pytest.fixture(autouse=True)
def talk(tmp_path, monkeypatch):
    """talk.wav and talk.rlt, in the working folder. Gives the bytes of the latter."""
    monkeypatch.chdir(tmp_path)
    for name, content in talk_files().items():
        (tmp_path / name).write_bytes(content)
    return talk_files()["talk.rlt"]


def samples_of(name):
    return soundfile.read(name, dtype="int16")[0]


def info(capsys, name):
    capsys.readouterr()
    assert run("info", name, "--json") == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", {}),
        ("-b 7.5 --band narrow --effort 1 -j 1", {"kbps": 7.5, "band": "narrow", "effort": 1}),
        ("--constant --redundancy 3", {"constant": True, "redundancy": 3}),
        ("--cbr -b 16k --redundancy 3kb/s", {"constant": True, "kbps": 16, "redundancy": 3}),
        ("--title 話 --artist A --artist B --comment c", {"tags": {"title": "話", "artist": "A; B", "comment": "c"}}),
        ("--dtx --max-bytes 25 --pitch yin -j 2", {"dtx": True, "max_bytes": 25, "pitch": "yin"}),
    ],
)
def test_encode_gives_the_bytes_that_the_library_does(tmp_path, flags, settings):
    samples = np.concatenate([vowel(), np.random.default_rng(0).integers(-9, 9, 32000, dtype=np.int16)])
    soundfile.write("pause.wav", samples, 16000)
    assert run("encode", "pause.wav", *flags.split()) == 0
    assert (tmp_path / "pause.rlt").read_bytes() == ringlet.encode(samples, 16000, **settings)


def test_decode_and_cut_agree_with_the_library(tmp_path, talk):
    assert run("decode", "talk.rlt", "whole.wav") == 0
    assert run("decode", "talk.rlt", "lower.flac", "-b", 8) == 0
    assert run("cut", "talk.rlt", "small.rlt", "-b", 8) == 0
    assert run("decode", "small.rlt") == run("decode", "small.rlt", os.devnull) == 0
    assert np.array_equal(samples_of("whole.wav"), ringlet.decode(talk)[0])
    assert (tmp_path / "small.rlt").read_bytes() == ringlet.cut(talk, 8) != talk
    assert np.array_equal(samples_of("lower.flac"), samples_of("small.wav"))


def test_rate_length_and_tags_come_back(capsys):
    tags = {"title": "[bold]\x1b[2J話", "artist": "Zoë", "comment": "two\nlines"}
    with soundfile.SoundFile("song.flac", "w", 44100, 2) as sound:
        sound.title, sound.artist, sound.comment = tags.values()
        sound.write(np.stack([vowel(1, 44100)[:30011]] * 2, axis=1))
    assert run("encode", "song.flac") == 0
    assert (
        capsys.readouterr().err
        == "ringlet: warning: mixing 2 channels down to mono: --channels 2 keeps left and right apart\n"
    )
    assert run("decode", "song.rlt") == run("decode", "song.rlt", "slow.wav", "--rate", 22050) == 0
    with soundfile.SoundFile("song.wav") as sound:
        assert (sound.samplerate, sound.frames, sound.copy_metadata()) == (44100, 30011, tags)
        assert np.corrcoef(sound.read(), vowel(1, 44100)[:30011])[0, 1] > 0.8
    assert (soundfile.info("slow.wav").samplerate, soundfile.info("slow.wav").frames) == (22050, 15006)
    expected = {"band": "wide", "sample_rate": 44100, "source_channels": 2, "samples": 30011, "tags": tags}
    assert expected.items() <= info(capsys, "song.rlt").items()
    run("info", "song.rlt")
    assert "title     [bold]\\x1b[2J話\nartist    Zoë\ncomment   two\\nlines\n" in capsys.readouterr().out


def test_info_counts_joined_streams(tmp_path, capsys, talk):
    joined = talk + ringlet.encode(vowel(1, 8000), 8000)
    (tmp_path / "joined.rlt").write_bytes(joined)
    fields = info(capsys, "joined.rlt")
    assert (fields["seconds"], fields["samples"], fields["packets"]) == (4, 64000, 200)
    assert fields["kbps"] == pytest.approx(sum(map(len, ringlet.packets(joined))) * 8 / 4000, abs=0.001)
    assert [stream["band"] for stream in fields["streams"]] == ["wide", "narrow"]


def test_the_library_describes_a_file_as_the_command_does(tmp_path, capsys, talk):
    joined = ringlet.encode(vowel(1, 8000), 8000, tags={"title": "話"}) + talk
    (tmp_path / "joined.rlt").write_bytes(joined)
    assert ringlet.info(joined) == info(capsys, "joined.rlt")
    assert ringlet.info(joined)["tags"] == {"title": "話"}
    with pytest.raises(ringlet.RingletError, match="truncated"):
        ringlet.info(joined[:-1], strict=True)


def test_decode_takes_an_excerpt(talk):
    assert run("decode", "talk.rlt", "part.wav", "--start", 1.25, "--seconds", 0.5) == 0
    assert np.array_equal(samples_of("part.wav"), ringlet.decode(talk)[0][20000:28000])


def test_a_trace_covers_every_frame(capsys, talk):
    assert run("info", "talk.rlt", "--trace") == 0
    lines = capsys.readouterr().out.splitlines()
    packets, frames = ringlet.packets(talk), ringlet.decode(talk)[0].astype("<i2").reshape(150, 320)
    assert [line for line in lines if line.startswith("frame ")] == [
        f"frame {number} own={packet.hex()}" for number, packet in enumerate(packets)
    ]
    assert [line for line in lines if line.startswith("  check output=")] == [
        f"  check output={zlib.crc32(frame.tobytes()):08x}" for frame in frames
    ]


def test_simulated_loss_follows_its_seed_and_bursts(tmp_path):
    runs = ["", "--loss 20", "--loss 20 --seed 0", "--loss 20 --seed 1", "--loss 20 --burst 4"]
    for number, flags in enumerate(runs):
        assert run("decode", "talk.rlt", f"{number}.raw", *flags.split()) == 0
    outputs = [(tmp_path / f"{number}.raw").read_bytes() for number in range(len(runs))]
    assert outputs[1] == outputs[2]
    assert (len(set(outputs)), set(map(len, outputs))) == (4, {96000})


@pytest.mark.parametrize(
    "command", ["decode short.rlt", "cut short.rlt cut.rlt -b 8", "info short.rlt", "info short.rlt --trace"]
)
def test_damage_is_a_warning_and_under_strict_an_error(tmp_path, capsys, talk, command):
    (tmp_path / "short.rlt").write_bytes(talk[:-500])
    assert run(*command.split(), "--strict") == 1
    assert names_in(tmp_path) == ["short.rlt", "talk.rlt", "talk.wav"]
    assert run(*command.split()) == 0
    error, warning = capsys.readouterr().err.splitlines()
    assert error.startswith("ringlet: error: short.rlt: the stream is truncated")
    assert warning.startswith("ringlet: warning: the stream is truncated")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("encode missing.wav", "missing.wav: No such file"),
        ("encode talk.wav", "talk.rlt exists"),
        ("encode talk.wav talk.wav -f", "also the input"),
        ("encode talk.rlt again.rlt", "is a Ringlet stream"),
        ("encode talk.wav other.wav -f", "end it in .rlt"),
        ("encode talk.wav other.MP4 -f", "end it in .rlt"),
        ("encode talk.wav nowhere/a.rlt", "cannot write nowhere/a.rlt"),
        ("encode talk.wav a.rlt -b 5", "6 to 48"),
        ("encode talk.wav a.rlt -b nan", "6 to 48"),
        ("encode talk.wav a.rlt -b fast", "--bitrate"),
        ("encode talk.wav a.rlt --effort 9", "effort"),
        ("encode talk.wav a.rlt --pitch guess", "yin"),
        ("encode talk.wav a.rlt --band ultra", "narrow"),
        ("encode talk.wav a.rlt -j 0", "--jobs"),
        ("encode talk.wav a.rlt --channel 1 --channel 2", "only one channel"),
        ("pitch talk.wav a.csv --channel 1 --channel 2", "only one channel"),
        ("modify talk.wav a.wav --track 1 --track 2", "only one track"),
        *((f"{verb} talk.wav out --track 2", "no track 2") for verb in ("encode", "pitch", "model", "separate")),
        ("encode talk.wav a.rlt --raw mulch", "ulaw, alaw"),
        ("encode . coded --raw ulaw:8", "sample rate"),
        ("encode . coded -b 99", "6 to 48"),
        ("encode . talk.rlt", "must be one too"),
        ("decode talk.wav a.wav", "talk.wav: this is WAV"),
        ("decode talk.rlt", "talk.wav exists"),
        ("decode talk.rlt a.xyz", "flac"),
        ("decode talk.rlt a.wav --rate 5", "sample rate"),
        ("decode talk.rlt a.wav --loss 101", "0 to 100"),
        ("decode talk.rlt a.wav --start 3", "lasts only 3 s"),
        ("decode talk.rlt a.wav --seconds 0", "more than 0 seconds"),
        ("cut talk.rlt a.rlt", "--bitrate"),
        ("cut talk.rlt a.rlt -b 1", "6 to 48"),
        ("cut talk.rlt talk.rlt -b 8 -f", "also the input"),
        ("cut talk.rlt a.rlt -b 8M", "such as 12 or 12k"),
        ("info talk.rlt talk.rlt --trace", "one file"),
        ("info talk.rlt --start 1", "add --trace"),
        ("info . --trace", "one file"),
        ("encdoe talk.wav", "encdoe"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(tmp_path, capsys, command, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert run(*command.split()) in (1, 2)
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("ringlet: error: ")
    assert cause in line
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "stem", ["a [red] (1) $x *", "회의 записи 🎙", os.fsdecode(b"caf\xe9"), "n" * 251], ids=range(4)
)
def test_any_name_works(tmp_path, stem):
    write_vowel(tmp_path / f"{stem}.wav", 0.1, format="FLAC")
    assert run("encode", f"{stem}.wav") == run("decode", f"{stem}.rlt", "back/") == 0
    assert names_in(tmp_path / "back") == [f"{stem}.wav"]


@pytest.mark.parametrize("verb", VERBS)
def test_help_has_examples_on_lines_of_their_own(capsys, verb):
    assert run(verb, "--help") == 0
    assert any(line.strip().startswith(f"ringlet {verb}") for line in capsys.readouterr().out.splitlines())


@pytest.mark.spawns
@pytest.mark.parametrize(
    ("command", "needless"),
    [
        ("--help", "numpy soundfile"),
        ("warm-up", "numpy soundfile"),
        ("info talk.rlt", "numpy soundfile"),
        ("encode talk.wav new.rlt", "soundfile ringlet.enhancer ringlet.format2.packet"),
        ("cut talk.rlt new.rlt -b 8", "soundfile ringlet.enhancer ringlet.format2.packet"),
        ("decode talk.rlt back.wav", "soundfile ringlet.enhancer ringlet.format2"),
        ("decode talk.rlt back.wav --enhance", "soundfile ringlet.encoder ringlet.format2"),
        ("decode talk.rlt back.flac", "ringlet.encoder ringlet.enhancer"),
    ],
)
def test_a_command_loads_only_what_it_needs(command, needless):
    script = "import sys; from ringlet.tools.cli import main; assert main() == 0; print(*sys.modules, file=sys.stderr)"
    finished = subprocess.run([sys.executable, "-c", script, *command.split()], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    loaded = set(finished.stderr.split())
    assert "ringlet.tools.cli" in loaded
    assert not loaded & {"av", "matplotlib", "rich", "scipy", "soxr", *needless.split()}


def test_warming_up_succeeds_and_says_nothing(capfd):
    assert ringlet.warm_up() is None
    assert (run("warm-up"), *capfd.readouterr()) == (0, "", "")


def test_tags_on_the_command_line_replace_or_remove_the_sources(tmp_path, capsys):
    (tmp_path / "song.flac").write_bytes(written(tags={"title": "a", "artist": "b", "comment": "c"}, format="FLAC"))
    assert run("encode", "song.flac", "--title", "new", "--comment", "") == 0
    assert info(capsys, "song.rlt")["tags"] == {"title": "new", "artist": "b"}


def test_decoding_onto_the_original_advises_a_free_name_and_not_force(tmp_path, capsys):
    for free in ("talk-decoded.wav", "talk-decoded2.wav"):
        assert run("decode", "talk.rlt") == 1
        advice = f"talk.wav exists, and may be the original recording: name another output, such as {free}"
        assert capsys.readouterr().err == f"ringlet: error: {advice}\n"
        assert run("decode", "talk.rlt", free) == 0
    assert run("decode", "talk.rlt", free) == 1
    assert "add --force" in capsys.readouterr().err
    assert run("decode", "talk.rlt", "--force") == 0
    assert (tmp_path / "talk.wav").read_bytes() == (tmp_path / free).read_bytes()


@pytest.mark.parametrize("command", ["encode talk.wav a.rlt", "encode . coded -j 1"])
def test_running_out_of_memory_is_said_in_words(tmp_path, capsys, monkeypatch, command):
    monkeypatch.setattr("ringlet.files.encoding.encode_stream", Mock(side_effect=MemoryError))
    assert run(*command.split()) == 1
    assert "there is not enough memory" in capsys.readouterr().err
    assert names_in(tmp_path) == ["talk.rlt", "talk.wav"]


def test_a_folder_of_telephony_files(tmp_path, capsys):
    (tmp_path / "call.ulaw").write_bytes(b"\xff" * 4000)
    (tmp_path / "talk.alaw").write_bytes(b"\xd5" * 4000)
    (tmp_path / "app.sln").write_bytes(b"\xef\xbb\xbf\r\nMicrosoft Visual Studio Solution File, Format Version 12.00")
    assert run("encode", ".", "coded", "-j", 1) == 0
    assert "talk.alaw: it is passed over for talk.wav" in capsys.readouterr().err
    assert names_in(tmp_path / "coded") == ["call.rlt", "talk.rlt"]
    assert {"band": "narrow", "seconds": 0.5}.items() <= info(capsys, "coded/call.rlt").items()


def test_verify_checks_each_only(capsys):
    assert run("verify", "--only", "decoder/length-1-wide", "--only", "decoder/length-321-wide") == 0
    assert capsys.readouterr().out.endswith("2 of 2 vectors passed.\n")
