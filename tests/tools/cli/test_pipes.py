import contextlib
import io
import os
import pty
import select
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command_line import PATIENCE_SECONDS, run, start, vowel, write_vowel
from recordings import written

import ringlet
from ringlet.tools.progress import progress


@pytest.fixture(scope="module")
def stream():
    return ringlet.encode(vowel(20), 16000)


@pytest.mark.parametrize(
    "producer", ["ffmpeg -v error -i {} -f wav -", "sox -V1 --ignore-length {} -t wav -"], ids=["ffmpeg", "sox"]
)
def test_wav_of_unknown_length_gives_the_bytes_that_the_file_does(tmp_path, stream, producer):
    if not shutil.which(producer.split()[0]):
        pytest.skip(f"needs {producer.split()[0]}")
    path = write_vowel(tmp_path / "talk.wav", 20)
    piped = subprocess.run([word.format(path) for word in producer.split()], capture_output=True, check=True).stdout
    assert int.from_bytes(piped[4:8], "little") > len(piped)
    assert start("encode", "-").communicate(piped) == (stream, b"")


def test_output_flows_through_a_whole_pipeline_before_the_input_ends(stream, tmp_path):
    (tmp_path / "talk.raw").write_bytes(vowel(20).tobytes())
    with (
        subprocess.Popen(["cat", tmp_path / "talk.raw", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as source,
        start("encode", "-", "--raw", 16000, stdin=source.stdout) as encoder,
        start("decode", "-", "--format", "raw", stdin=encoder.stdout) as decoder,
    ):
        early = b""
        while len(early) < 32000 and select.select([decoder.stdout], [], [], PATIENCE_SECONDS)[0]:
            early += os.read(decoder.stdout.fileno(), 32000) or pytest.fail("the decoder has ended")
        source.stdin.close()
        late = decoder.stdout.read()
    assert len(early) >= 32000
    assert early + late == ringlet.decode(stream)[0].tobytes()


def test_a_pipe_gets_the_true_length_and_may_close_early_without_a_word(stream, tmp_path):
    (tmp_path / "talk.rlt").write_bytes(stream)
    with start("decode", tmp_path / "talk.rlt", "-") as decoder:
        first_write = os.read(decoder.stdout.fileno(), 1000)
        assert (len(first_write), first_write[36:44]) == (1000, b"data" + (640000).to_bytes(4, "little"))
        decoder.stdout.close()
        assert (decoder.wait(PATIENCE_SECONDS), decoder.stderr.read()) == (141, b"")


@pytest.mark.parametrize(("mode", "stated_size"), [("wb", 640000), ("ab", 0xFFFFFFFF)])
def test_redirected_wav_states_its_size_where_it_can(stream, tmp_path, mode, stated_size):
    with (tmp_path / "back.wav").open(mode) as file:
        start("decode", "-", stdout=file).communicate(stream)
    assert int.from_bytes((tmp_path / "back.wav").read_bytes()[40:44], "little") == stated_size
    assert np.array_equal(soundfile.read(tmp_path / "back.wav", dtype="int16")[0], ringlet.decode(stream)[0])


def test_binary_data_is_not_written_to_a_terminal(stream):
    screen, terminal = pty.openpty()
    _, errors = start("decode", "-", stdout=terminal).communicate(stream)
    assert b"not written to a terminal" in errors
    assert not select.select([screen], [], [], 0)[0]
    os.close(screen)
    os.close(terminal)


def test_the_progress_bar_is_drawn_on_a_terminal_alone_with_names_as_text(monkeypatch, capsys):
    with progress("[/bold]\x07", 4, after=0) as advance:
        advance(1)
    assert capsys.readouterr().err == ""
    screen, terminal = pty.openpty()
    with os.fdopen(terminal, "w") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", file)
        patch.setenv("TERM", "xterm")
        with progress("[/bold]\x07", 4, after=0) as advance:
            advance(1)
    shown = b""
    with contextlib.suppress(OSError):  # How a terminal says that its other end is closed.
        while piece := os.read(screen, 4096):
            shown += piece
    os.close(screen)
    assert b"[/bold]\\x07" in shown
    assert b"25%" in shown


class WindowsPipe(io.FileIO):
    """It claims to seek, and goes nowhere."""

    def seekable(self):
        return True

    def seek(self, *_):
        return 0

    def tell(self):
        return 0


@pytest.mark.parametrize("command", ["cut - out -b 8", "cut - out -b 20", "decode - out", "wav", "flac", "raw"])
def test_a_pipe_that_claims_to_seek_is_read_whole(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    if " " in command:
        data = ringlet.encode(vowel(), 16000)
    else:
        data = vowel().tobytes() if command == "raw" else written(vowel(), format=command)
        command = "encode - out" + " --raw 16000" * (command == "raw")
    Path("in").write_bytes(data)
    assert run(*command.replace("- out", "in expected").split()) == 0
    reading, writing = os.pipe()
    os.write(writing, data)
    os.close(writing)
    with io.TextIOWrapper(io.BufferedReader(WindowsPipe(reading))) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert run(*command.split()) == 0
    assert Path("out").read_bytes() == Path("expected").read_bytes()


def test_what_is_not_audio_is_refused_before_its_pipe_ends():
    with start("encode", "-") as encoder:
        with contextlib.suppress(BrokenPipeError):
            os.write(encoder.stdin.fileno(), vowel(3).tobytes())
        assert encoder.wait(PATIENCE_SECONDS) == 1
        assert b"--raw RATE" in encoder.stderr.read()
