import json
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from checkout import SAMPLES

from ringlet.tools.benchmarks import peers
from ringlet.tools.cli.app import main

pesq = pytest.importorskip("pesq", reason="needs the measures extra")
pytest.importorskip("pystoi", reason="needs the measures extra")
needs_opus = pytest.mark.skipif(not peers.Opus.is_installed(), reason="needs libopus")

SPEECH, RATE = soundfile.read(SAMPLES / "speech-man.wav")
QUICK = ["--band", "narrow", "-b", "8", "--codec", "ringlet"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("speech").mkdir()
    soundfile.write("speech/talk.wav", SPEECH, RATE)
    return tmp_path / "speech"


def compare(*arguments):
    return main(["compare", "speech", *arguments])


@needs_opus
def test_one_run_gives_a_table_json_a_plot_and_the_audio(folder, capsys):
    chosen = ["--codec", "ringlet-cut", "--codec", "opus", "--measure", "pesq", "--measure", "estoi"]
    assert compare(*QUICK, *chosen, "--report", "out.json", "--plot", "out.png", "--keep", "kept") == 0

    report = json.loads(Path("out.json").read_text())
    narrow = report["bands"]["narrow"]
    direct, cut, *opus = narrow["results"]
    assert (direct["codec"], cut["codec"]) == ("ringlet", "ringlet-cut")
    assert (direct["kbps"], cut["kbps"]) == pytest.approx((8, 8), rel=0.02)

    lead = narrow["leads_over_opus"][0]
    theirs = np.interp(np.log(direct["kbps"]), np.log([row["kbps"] for row in opus]), [row["pesq"] for row in opus])
    assert opus[0]["kbps"] < lead["opus_kbps"] == direct["kbps"] < opus[-1]["kbps"]
    assert lead["pesq"] == pytest.approx(direct["pesq"] - theirs, abs=0.001)

    table = capsys.readouterr().out
    assert report["opus_version"] in table
    row = next(line for line in table.splitlines() if line.startswith("| Ringlet "))
    shown = [float(cell) for cell in row.split("|")[3:6]]
    assert shown == pytest.approx([direct["kbps"], direct["pesq"], direct["estoi"]], abs=0.006)
    assert "Lead over Opus" in table
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")

    original, kept = (soundfile.read(f"kept/narrow/{name}/talk.wav")[0] for name in ("original", "ringlet-8"))
    assert pesq.pesq(8000, original, kept, "nb") == pytest.approx(direct["pesq"], abs=0.001)


def test_short_and_unreadable_files_are_named_and_do_not_move_the_mean(folder, capsys):
    soundfile.write(folder / "blip.wav", SPEECH[4000:4800], RATE)
    (folder / "broken.flac").write_text("not audio at all")
    assert compare(*QUICK, "--measure", "pesq", "--json", "-j", "2") == 0
    printed = capsys.readouterr()
    [result] = json.loads(printed.out)["bands"]["narrow"]["results"]
    assert result["per_file"]["pesq"] == [None, result["pesq"]]
    assert "blip.wav holds too little speech for PESQ" in printed.err
    assert "broken.flac" in printed.err


def test_only_a_missing_visqol_lets_the_rest_go_on(folder, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "visqol", None)
    assert compare(*QUICK) == 0
    printed = capsys.readouterr()
    assert "without ViSQOL" in printed.err
    assert "ESTOI" in printed.out and "ViSQOL" not in printed.out
    assert compare(*QUICK, "--measure", "visqol") == 1
    monkeypatch.setitem(sys.modules, "pesq", None)
    assert compare(*QUICK) == 1
    assert "needs pesq" in capsys.readouterr().err


def test_a_missing_peer_is_left_out_unless_it_was_asked_for(folder, capsys, monkeypatch):
    for peer in peers.PEERS.values():
        monkeypatch.setattr(peer, "libraries", ("nosuchcodec",))
    assert compare("--band", "narrow", "-b", "8", "--measure", "estoi") == 0
    printed = capsys.readouterr()
    assert "left out: Opus, AMR-NB" in printed.err
    assert "Ringlet, cut" in printed.out and "Opus" not in printed.out
    assert compare("--codec", "speex") == 1
    assert "libnosuchcodec is not installed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-b", "100"], "4 to 32 kb/s narrowband or 6 to 48 kb/s wideband, not 100"),
        (["-b", "nan"], "not nan"),
        (["--codec", "mp3"], "no codec called 'mp3'"),
        (["--effort", "9"], "effort"),
        (["-j", "0"], "jobs"),
        (["--plot", "out.bmp"], ".png"),
        (["--plot", "nowhere/out.png"], "no folder nowhere"),
        (["--report", "old.json"], "--force"),
        (["--report", "speech/talk.wav", "--force"], "is also the input"),
        (["--keep", "speech/kept"], "overlaps"),
        (["--keep", "old"], "--force"),
    ],
)
def test_a_mistake_is_refused_before_the_work(folder, capsys, arguments, cause):
    Path("old.json").write_text("mine")
    Path("old/narrow").mkdir(parents=True)
    assert compare("--codec", "ringlet", "--measure", "pesq", *arguments) == 1
    printed = capsys.readouterr()
    assert cause in printed.err and printed.err.count("\n") == 1
    assert not printed.out
    assert Path("old.json").read_text() == "mine"


def test_a_folder_without_speech_is_refused(folder, capsys):
    (folder / "talk.wav").unlink()
    assert compare(*QUICK, "--measure", "pesq") == 1
    assert "holds no usable audio" in capsys.readouterr().err
