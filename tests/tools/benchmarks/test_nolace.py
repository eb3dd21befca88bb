import json
import shutil

import numpy as np
import pytest
from checkout import SAMPLES
from command_line import run, write_vowel

from ringlet import RingletError
from ringlet.tools.benchmarks import nolace
from ringlet.tools.benchmarks.clips import load_clips
from ringlet.tools.benchmarks.peers import Opus, OpusAudio, OpusAudioNolace, OpusNolace

pytestmark = pytest.mark.skipif(not (shutil.which("node") and Opus.is_installed()), reason="needs Node.js and libopus")

# Gives each byte as a sample, and takes a zero for a bad packet.
STAND_IN = """
exports.OpusMLDecoder = class {
  decodeFrames(packets) {
    const bytes = Buffer.concat(packets);
    const errors = bytes.includes(0) ? [{ message: "bad" }] : [];
    return { channelData: [Float32Array.from(bytes, (byte) => byte / 32768)], errors };
  }
  free() {}
};
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    """The place where Node.js will look for the package, with nothing in it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NODE_PATH", raising=False)
    folder = tmp_path / "node_modules" / nolace.PACKAGE
    folder.mkdir(parents=True)
    nolace.decoder_process.cache_clear()
    yield folder
    nolace.decoder_process.cache_clear()


def test_streams_go_to_the_package_and_come_back_apart(package):
    (package / "index.js").write_text(STAND_IN)
    assert nolace.decode([b"\1\2", b"\n"]).tolist() == [1, 2, 10]
    assert nolace.decode(50_000 * [b"\xff"]).tolist() == 50_000 * [255]
    for _ in range(2):
        with pytest.raises(RingletError, match="stopped"):
            nolace.decode([b"\0"])


@pytest.mark.parametrize(
    ("arguments", "cause"), [([], f"npm install {nolace.PACKAGE}@"), (["--loss=10"], "does not run with --loss")]
)
def test_what_keeps_it_from_running_is_named(package, capsys, arguments, cause):
    assert run("compare", ".", "--codec=opus-nolace", *arguments) == 1
    printed = capsys.readouterr().err
    assert cause in printed and printed.count("\n") == 1


def test_it_runs_only_if_named_and_only_wideband(package, tmp_path, capsys):
    pytest.importorskip("pystoi", reason="needs the measures extra")
    (package / "index.js").write_text(STAND_IN)
    write_vowel(tmp_path / "speech/vowel.wav")
    assert run("compare", "speech", "--band=wide", "-b", 12, "--measure=estoi", "--json") == 0
    assert "opus-nolace" not in {
        row["codec"] for row in json.loads(capsys.readouterr().out)["bands"]["wide"]["results"]
    }
    assert run("compare", "speech", "--band=narrow", "--codec=opus-nolace") == 1
    assert "cannot run in that band" in capsys.readouterr().err


@pytest.mark.parametrize(("kind", "plain_kind"), [(OpusNolace, Opus), (OpusAudioNolace, OpusAudio)])
@pytest.mark.parametrize("packet_ms", [20, 60])
def test_the_real_one_changes_the_sound_of_the_same_packets(kind, plain_kind, packet_ms):
    if not kind.is_installed():
        pytest.skip(f"needs {nolace.PACKAGE} in NODE_PATH")
    [clip] = load_clips(SAMPLES, 16000, pattern="speech-man.wav")
    enhanced, plain = (each(16000, 9, packet_ms=packet_ms) for each in (kind, plain_kind))
    stream = enhanced.encode(clip.samples)
    assert stream == plain.encode(clip.samples)
    assert 0.8 < np.corrcoef(enhanced.decode(stream), plain.decode(stream))[0, 1] < 0.999
