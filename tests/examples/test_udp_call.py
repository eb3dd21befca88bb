"""The examples, as processes that call each other over loopback."""

import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest
import soundfile
from checkout import ROOT
from speech import level, note, pcm, speech

RATE = 16000
PITCHES = (170, 230, 310)

pytestmark = pytest.mark.spawns


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stack:

        def start(example, *arguments):
            command = [sys.executable, ROOT / "examples" / f"{example}.py", *arguments]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, text=True, **pipes))
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def party(tmp_path, start):
    """Each hums a note of its own."""

    def party(number, *options):
        soundfile.write(tmp_path / f"said{number}.wav", pcm(note(RATE, 2, PITCHES[number])), RATE)
        return start("udp_call", f"said{number}.wav", f"heard{number}.wav", *options)

    return party


def address_of(process):
    return re.match(r"On (127\.0\.0\.1:\d+)\.", process.stdout.readline())[1]


def finished(process):
    printed, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (0, "")
    return printed


def voices_in(path):
    """The parties whose fundamentals are there."""
    samples = soundfile.read(path)[0]
    power, hertz = np.abs(np.fft.rfft(samples)) ** 2, np.fft.rfftfreq(len(samples), 1 / RATE)
    return {number for number, pitch in enumerate(PITCHES) if power[abs(hertz - pitch) < 8].sum() > 0.1 * power.sum()}


def test_a_call_to_oneself_comes_back_cut_and_in_line(tmp_path, start):
    said = speech(RATE)[: RATE + 100]
    soundfile.write(tmp_path / "said.wav", said, RATE)
    printed = finished(start("udp_call", "said.wav", "heard.wav", "--send", "24", "--link", "10"))
    sent, forwarded = map(
        float, re.fullmatch(r"Sent (.*) kb/s, and the relay forwarded (.*) kb/s.\n", printed).groups()
    )
    assert 7 < forwarded <= 10 < 18 < sent
    heard = soundfile.read(tmp_path / "heard.wav", dtype="int16")[0]
    assert len(heard) == len(said)
    assert level(heard - said) < level(said) - 3


def test_two_parties_hear_each_other(tmp_path, party):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        free_port = probe.getsockname()[1]
    answering = party(0, "--port", str(free_port))
    for process in party(1, "--to", address_of(answering)), answering:
        finished(process)
    assert [voices_in(tmp_path / f"heard{number}.wav") for number in range(2)] == [{1}, {0}]


def test_three_parties_hear_the_other_two_through_the_relay(tmp_path, start, party):
    relay = start("udp_relay", "24", "16", "8", "--port", "0")
    address = address_of(relay)
    for process in [party(number, "--to", address) for number in range(3)]:
        finished(process)
    assert [voices_in(tmp_path / f"heard{number}.wav") for number in range(3)] == [{1, 2}, {0, 2}, {0, 1}]


@pytest.mark.skipif(
    sys.platform == "win32" or signal.getsignal(signal.SIGINT) == signal.SIG_IGN, reason="Ctrl-C cannot be sent here"
)
def test_hanging_up_before_an_answer_leaves_no_file(tmp_path, party):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as nobody:
        nobody.bind(("127.0.0.1", 0))
        nobody.settimeout(60)
        caller = party(0, "--to", "{}:{}".format(*nobody.getsockname()))
        assert nobody.recv(1500)[0] == 0x80
        caller.send_signal(signal.SIGINT)
        finished(caller)
    assert not (tmp_path / "heard0.wav").exists()


def test_a_file_is_never_overwritten(tmp_path, party):
    (tmp_path / "heard0.wav").write_text("precious")
    assert "heard0.wav exists" in party(0).communicate(timeout=60)[1]
    assert (tmp_path / "heard0.wav").read_text() == "precious"
