import runpy
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import soundfile
from checkout import ROOT

import ringlet

EXAMPLE = ROOT / "examples" / "udp_call.py"
udp_call = SimpleNamespace(**runpy.run_path(str(EXAMPLE)))
SPEECH, RATE = soundfile.read(ROOT / "samples" / "speech-man.wav", frames=16000, dtype="int16")


def encoded(kbps):
    encoder = ringlet.Encoder(RATE, kbps=kbps)
    return [encoder.encode(frame) for frame in SPEECH.reshape(-1, 320)]


def decoded(packets):
    decoder = ringlet.Decoder(RATE)
    return np.concatenate([decoder.decode(packet) for packet in packets])


def test_the_receiver_hears_the_packets_as_the_relay_cut_them(tmp_path):
    soundfile.write(tmp_path / "said.wav", SPEECH, RATE)
    command = [sys.executable, EXAMPLE, "said.wav", "heard.wav", "--send", "24", "--link", "10"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    whole = encoded(24)
    cut = [packet[:25] for packet in whole]
    assert cut != whole
    assert np.array_equal(soundfile.read(tmp_path / "heard.wav", dtype="int16")[0], decoded(cut))
    assert f"forwarded {sum(map(len, cut)) * 8 / 1000:.1f} kb/s" in printed


def test_lost_late_and_repeated_datagrams_keep_the_timing():
    packets = encoded(12)[20:26]
    with udp_call.open_line() as sender, udp_call.open_line() as receiver:
        for number in (0, 2, 1, 3, 3, 4):
            sender.sendto(udp_call.HEADER.pack(number, False) + packets[number], receiver.getsockname())
        sender.sendto(udp_call.HEADER.pack(6, True), receiver.getsockname())
        heard = udp_call.receive(receiver, ringlet.Decoder(RATE))
    assert np.array_equal(heard, decoded([packets[0], None, *packets[2:5], None]))
