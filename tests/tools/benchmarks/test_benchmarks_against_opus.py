import sys

import numpy as np
import pytest
import soundfile
from checkout import SAMPLES

from ringlet.pcm.samples import to_pcm
from ringlet.tools.benchmarks import conditions, loss, stereo
from ringlet.tools.benchmarks.clips import Clip
from ringlet.tools.benchmarks.degradations import with_noise, with_reverberation
from ringlet.tools.benchmarks.peers import Opus


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a benchmark on a man and a woman, and gives the rows of its table."""
    pytest.importorskip("pesq", reason="needs the measures extra")
    if not Opus.is_installed():
        pytest.skip("needs libopus")
    for name, sample in (("a_f_1.wav", "speech.wav"), ("b_m_1.wav", "speech-man.wav")):
        soundfile.write(tmp_path / name, *soundfile.read(SAMPLES / sample, frames=40000))

    def rows(benchmark, *arguments):
        monkeypatch.setattr(sys, "argv", ["benchmark", str(tmp_path), "--wide", "--measures", "pesq", *arguments])
        benchmark.main()
        lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
        header, _rule, *cells = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
        return [dict(zip(header, row, strict=True)) for row in cells]

    return rows


def test_conditions_are_each_measured(run):
    rows = {row["Condition"]: row for row in run(conditions, "--every", "1")}
    pesq = {condition: float(row["PESQ"]) for condition, row in rows.items()}
    assert (rows["clean"]["Files"], rows["men"]["Files"], rows["women"]["Files"]) == ("2", "1", "1")
    assert pesq["clean"] == pytest.approx((pesq["men"] + pesq["women"]) / 2, abs=0.011)
    assert pesq["three encodes in a row"] < pesq["clean"]
    assert "level of -46 dBFS" in rows


def test_redundancy_and_fec_both_help_at_equal_rate(run):
    plain, redundant = run(loss, "--narrow", "24", "--loss", "20")
    assert float(plain["Total kb/s"]) == pytest.approx(float(redundant["Total kb/s"]), rel=0.15)
    assert float(redundant["PESQ: Ringlet"]) > float(plain["PESQ: Ringlet"])
    assert float(plain["PESQ: Opus FEC"]) > float(plain["PESQ: Opus"])


def test_a_reach_mends_bursts_that_the_next_packet_cannot(run):
    bursts = ["--narrow", "--wide", "24", "--loss", "20", "--burst", "5", "--redundancy", "0.45"]
    (_, near), (_, far) = run(loss, *bursts), run(loss, *bursts, "--reach", "0.2")
    assert float(far["PESQ: Ringlet"]) > float(near["PESQ: Ringlet"]) + 0.2


def test_each_stereo_scene_meets_opus_at_its_rate(run):
    rows = run(stereo, "--wide", "24", "--every", "1", "--measures", "estoi")
    assert [row["Scene"] for row in rows[::2]] == ["call", "panned", "room", "same"]
    assert [float(row["kb/s"]) for row in rows] == pytest.approx([24] * 8, rel=0.05)
    assert min(float(row["ESTOI"]) for row in rows) > 0.8
    assert [bool(row["Separation, dB"]) for row in rows] == [True] * 2 + [False] * 6


def test_balance_and_separation_are_in_decibels():
    noise = np.random.default_rng(0).normal(0, 0.1, (2, 64000))
    call = stereo.call(*noise)
    assert stereo.image_db(to_pcm(call), to_pcm(call * [1, 0.5]))[0] == pytest.approx(6.02, abs=0.01)
    assert stereo.image_db(to_pcm(call), to_pcm(call + 0.01 * call[:, ::-1]))[1] == pytest.approx(40, abs=0.05)


def test_noise_is_added_at_the_ratio_asked_for():
    tone = np.rint(8000 * np.sin(2 * np.pi * 1000 * np.arange(16000) / 16000)).astype(np.int16)
    power = np.abs(np.fft.rfft(with_noise(Clip("tone", tone, 16000), 15).samples)) ** 2
    assert 10 * np.log10(power[1000] / (power.sum() - power[1000])) == pytest.approx(15, abs=0.1)


def test_reverberation_dies_away_at_the_rate_asked_for():
    click = np.pad(np.array([30000], np.int16), (0, 15999))
    response = with_reverberation(Clip("click", click, 16000), 0.5).samples.astype(float)
    early, late = (np.sum(response[start : start + 1600] ** 2) for start in (400, 2400))
    assert 10 * np.log10(early / late) == pytest.approx(60 * 0.125 / 0.5, abs=1)
