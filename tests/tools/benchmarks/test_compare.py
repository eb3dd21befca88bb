import json
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from checkout import SAMPLES
from scipy.signal import welch

from ringlet.tools.benchmarks import distill_mos, measures, peers
from ringlet.tools.benchmarks.compare_plan import FOR_LISTENING, plan_bands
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


@pytest.fixture
def without_mos(monkeypatch):
    monkeypatch.setitem(sys.modules, "distillmos", None)
    distill_mos.load_model.cache_clear()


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


@needs_opus
def test_the_full_band_in_long_packets(folder, capsys):
    hiss = np.random.default_rng(0).normal(0, 0.003, 96000)
    soundfile.write("speech/talk.wav", soxr.resample(SPEECH, RATE, 48000)[:96000] + hiss, 48000)
    chosen = [f"--codec={name}" for name in ("ringlet", "ringlet-cut", "ringlet-live", "opus-audio")]
    outputs = ["--report", "out.json", "--keep", "kept"]
    assert compare("--band", "full", "-b", "24", "--packet-ms", "80", "--measure", "estoi", *chosen, *outputs) == 0
    assert "its files in 80 ms packets" in capsys.readouterr().out
    full = json.loads(Path("out.json").read_text())["bands"]["full"]
    leads = [(lead["codec"], lead.get("packet_ms"), lead["opus_packet_ms"]) for lead in full["leads_over_opus"]]
    assert leads == [("ringlet", 80, 60), ("ringlet-cut", 80, 60), ("ringlet-live", None, 20)]
    top_db = {}
    for path in Path("kept/full").glob("*/talk.wav"):
        hertz, power = welch(*soundfile.read(path))
        top_db[path.parent.name] = 10 * np.log10(power[(hertz > 13000) & (hertz < 19000)].mean())
    assert {"ringlet-24-80ms", "ringlet-cut-24-80ms", "ringlet-live-24"} < top_db.keys()
    assert top_db == pytest.approx(dict.fromkeys(top_db, top_db["original"]), abs=6)


def test_long_packets_need_a_file_to_go_in(folder, capsys):
    assert compare("--codec", "ringlet-live", "--packet-ms", "60") == 1
    assert "--packet-ms is for Ringlet's files" in capsys.readouterr().err


def test_visqol_hears_the_top_band_at_48_khz():
    pytest.importorskip("visqol", reason="needs the measures extra")
    dull = soxr.resample(SPEECH, RATE, 48000)[:96000]
    bright = dull + np.abs(dull) * np.random.default_rng(0).normal(0, 0.1, len(dull))
    without_top = soxr.resample(soxr.resample(bright, 48000, 20000), 20000, 48000)
    assert measures.visqol(bright, without_top, 48000) < measures.visqol(bright, bright, 48000) - 0.5


def narrowband(capsys, *arguments):
    assert compare("--band", "narrow", "--json", *arguments) == 0
    return json.loads(capsys.readouterr().out)["bands"]["narrow"]


@needs_opus
def test_the_lead_is_over_the_better_application_in_each_measure(folder, capsys):
    chosen = [f"--codec={name}" for name in ("ringlet", "ringlet-live", "opus", "opus-audio")]
    band = narrowband(capsys, "-b", "12", *chosen, "--measure", "pesq", "--measure", "estoi")
    ours = {row["codec"]: row for row in band["results"]}
    assert [lead["codec"] for lead in band["leads_over_opus"]] == ["ringlet", "ringlet-live"]
    for lead, measure in product(band["leads_over_opus"], ("pesq", "estoi")):
        expected, packet_ms = {}, {"ringlet": 60, "ringlet-live": 20}[lead["codec"]]
        assert lead["opus_packet_ms"] == packet_ms
        for name in ("opus", "opus-audio"):
            rows = [row for row in band["results"] if (row["codec"], row.get("packet_ms")) == (name, packet_ms)]
            rates, scores = zip(*((row["kbps"], row[measure]) for row in rows), strict=True)
            expected[name] = ours[lead["codec"]][measure] - np.interp(np.log(lead["kbps"]), np.log(rates), scores)
        assert expected["opus"] != expected["opus-audio"]
        assert {name: each[measure] for name, each in lead["over_each"].items()} == pytest.approx(expected, abs=3e-4)
        assert lead[measure] == pytest.approx(min(expected.values()), abs=3e-4)


@needs_opus
def test_the_two_packet_lengths_of_opus_are_kept_and_shown_apart(folder, capsys):
    assert compare(*QUICK, "--codec=ringlet-live", "--codec=opus", "--measure=estoi", "--keep", "kept") == 0
    table = capsys.readouterr().out
    assert "| Opus, 20 ms " in table and "| Opus, 60 ms " in table
    assert {"opus-9", "opus-9-60ms"} <= {path.name for path in Path("kept/narrow").iterdir()}


@needs_opus
@pytest.mark.parametrize(
    ("codecs", "loss", "packet_ms"),
    [([], 0, 60), ([], 10, 20), (["ringlet-live", "opus"], 0, 20), (["ringlet", "ringlet-live", "opus"], 0, 60)],
)
def test_a_listener_hears_opus_with_long_packets_beside_any_file(codecs, loss, packet_ms):
    [plan] = plan_bands((), codecs, (), effort=1, loss_percent=loss, defaults=FOR_LISTENING)
    assert {opus.packet_ms for opus in plan.opus} == {packet_ms}


@needs_opus
def test_under_loss_redundancy_meets_opus_with_fec(folder, capsys):
    band = narrowband(capsys, "-b", "24", "--loss", "20", "--measure", "pesq", "--plot", "loss.png")
    best = {row["codec"]: row["pesq"] for row in sorted(band["results"], key=lambda row: row["pesq"])}
    for guarded, plain in (
        ("ringlet-redundant", "ringlet-live"),
        ("opus-fec", "opus"),
        ("opus-audio-fec", "opus-audio"),
    ):
        assert best[guarded] > best[plain] + 0.3
    assert set(band["leads_over_opus"][0]["over_each"]) == {"opus", "opus-audio", "opus-fec", "opus-audio-fec"}


@pytest.mark.parametrize(("name", "loss"), [("ringlet", 0), ("ringlet-live", 0), ("ringlet-redundant", 10)])
def test_the_enhancer_changes_the_score_and_not_the_rate(folder, capsys, name, loss):
    chosen = ["--codec", name, "--codec", f"{name}-enhanced", f"--loss={loss}"]
    plain, enhanced = narrowband(capsys, "-b", "12", *chosen, "--measure", "estoi")["results"]
    assert enhanced["kbps"] == plain["kbps"]
    assert 0 < abs(enhanced["estoi"] - plain["estoi"]) < 0.05


def test_distill_mos_scores_the_originals_too_and_leaves_the_json_whole(folder, capsys):
    if not measures.is_available("mos"):
        pytest.skip("needs the mos extra")
    distill_mos.load_model.cache_clear()
    band = narrowband(capsys, "-b", "4", "--codec", "ringlet", "--measure", "mos")
    assert 1 < band["results"][0]["mos"] < band["original_mos"] < 5


def test_a_missing_distill_mos_is_named_with_its_extra(folder, without_mos, capsys):
    assert compare(*QUICK, "--measure", "mos") == 1
    assert "pip install '.[mos]'" in capsys.readouterr().err


def test_short_and_unreadable_files_are_named_and_do_not_move_the_mean(folder, capsys):
    soundfile.write(folder / "blip.wav", SPEECH[4000:4800], RATE)
    (folder / "broken.flac").write_text("not audio at all")
    assert compare(*QUICK, "--measure", "pesq", "--json", "-j", "2") == 0
    printed = capsys.readouterr()
    [result] = json.loads(printed.out)["bands"]["narrow"]["results"]
    assert result["per_file"]["pesq"] == [None, result["pesq"]]
    assert "blip.wav holds too little speech for PESQ" in printed.err
    assert "broken.flac" in printed.err


def test_only_a_missing_visqol_lets_the_rest_go_on(folder, without_mos, capsys, monkeypatch):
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
        (["--loss", "101"], "0 to 100 percent"),
        (["--loss", "10"], "ringlet does not run with --loss: choose from ringlet-live"),
        (["--codec", "ringlet-redundant"], "add --loss"),
        (["--effort", "9"], "effort"),
        (["--band", "full", "-b", "8"], "10 to 64 kb/s full band, not 8"),
        (["--packet-ms", "50"], "not 50"),
        (["-j", "0"], "jobs"),
        (["--plot", "out.bmp"], ".png"),
        (["--plot", "nowhere/out.png"], "no folder nowhere"),
        (["--report", "old.json"], "--force"),
        (["--report", "speech/talk.wav", "--force"], "is also the input"),
        (["--report", "out", "--listen", "./out"], "--report and --listen name the same file"),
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


def test_a_chosen_codec_that_cannot_run_is_named(folder, capsys):
    assert compare("--band", "narrow", "-b", "32", "--codec=ringlet", "--codec=ringlet-cut", "--measure=estoi") == 0
    assert "left out: ringlet-cut cannot run" in capsys.readouterr().err


def test_a_folder_without_speech_is_refused(folder, capsys):
    (folder / "talk.wav").unlink()
    assert compare(*QUICK, "--measure", "pesq") == 1
    assert "holds no usable audio" in capsys.readouterr().err


def test_long_packets_take_the_wide_bands_files_under_the_lowest_rate_of_calls():
    codecs = ["ringlet", "ringlet-live"]
    [plan] = plan_bands(["wide"], codecs, [4, 6], effort=1, loss_percent=0, defaults=FOR_LISTENING, packet_ms=120)
    assert {kbps: [codec.name for codec in found] for kbps, found in plan.codecs.items()} == {4: ["ringlet"], 6: codecs}
