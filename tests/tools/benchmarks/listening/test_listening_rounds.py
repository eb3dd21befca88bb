import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from checkout import SAMPLES
from command_line import run, write_vowel
from scipy.signal import correlate, welch

from ringlet import RingletWarning
from ringlet.tools.benchmarks.clips import Clip, sample_clips
from ringlet.tools.benchmarks.compare_plan import FOR_LISTENING, plan_bands
from ringlet.tools.benchmarks.listening.rounds import excerpt, make_rounds
from ringlet.tools.benchmarks.peers import Opus

needs_opus = pytest.mark.skipif(not Opus.is_installed(), reason="needs libopus")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("speech").mkdir()
    soundfile.write("speech/talk.wav", *soundfile.read(SAMPLES / "speech-man.wav"))
    return tmp_path / "speech"


def rounds_of(folder, bands=(), codecs=(), kbps=(), loss=0):
    return make_rounds(folder, plan_bands(bands, codecs, kbps, effort=1, loss_percent=loss, defaults=FOR_LISTENING))


@needs_opus
def test_neither_rate_nor_length_nor_delay_sets_a_codec_apart(folder):
    [heard] = rounds_of(folder)
    reference, anchor, *coded = heard.sounds
    assert (reference.name, anchor.name) == ("reference", "anchor")
    assert {"ringlet", "opus", "opus-audio"} <= {sound.name for sound in coded}
    assert [sound.kbps for sound in coded] == pytest.approx([12] * len(coded), rel=0.02)
    assert np.array_equal(reference.samples[80:-80], heard.clip.samples[80:-80])
    for sound in (anchor, *coded):
        assert len(sound.samples) == len(reference.samples)
        assert sound.samples[0] == sound.samples[-1] == 0
        assert not np.array_equal(sound.samples, reference.samples)
        matches = correlate(sound.samples.astype(float), reference.samples.astype(float))
        assert np.abs(matches).argmax() == len(reference.samples) - 1


@pytest.mark.parametrize(("band", "edge"), [("wide", 3500), ("narrow", 1750)])
def test_the_anchor_is_the_reference_low_passed(tmp_path, band, edge):
    soundfile.write(tmp_path / "hiss.wav", np.random.default_rng(0).normal(0, 0.1, 16000), 16000)
    [heard] = rounds_of(tmp_path, [band], ["ringlet"])
    (hertz, reference), (_, anchor) = (welch(sound.samples, heard.clip.rate) for sound in heard.sounds[:2])
    gain_db = 10 * np.log10(anchor / reference)
    assert np.abs(gain_db[hertz < 0.95 * edge]).max() < 0.2
    assert gain_db[(hertz > 1.1 * edge) & (hertz < 2 * edge)].max() < -40


def test_lost_packets_are_heard(folder):
    def error(loss):
        [heard] = rounds_of(folder, codecs=["ringlet-live"], kbps=[24], loss=loss)
        return np.std(heard.sounds[2].samples - heard.sounds[0].samples.astype(float))

    assert error(30) > 2 * error(0)


def test_a_long_clip_gives_its_loudest_ten_seconds():
    samples = np.pad(np.resize(np.array([9000, -9000], np.int16), 80000), (123456, 50000), constant_values=1)
    assert np.array_equal(np.abs(excerpt(Clip("long", samples, 8000)).samples), np.full(80000, 1642))  # −26 dBFS


def test_a_large_folder_gives_twelve_rounds_and_says_so(tmp_path):
    for number in range(18):
        write_vowel(tmp_path / f"{number:02}.wav", seconds=0.1)
    with pytest.warns(RingletWarning, match="6 of the 18 files"):
        rounds = rounds_of(tmp_path, codecs=["ringlet"], kbps=[9, 16])
    assert [(each.clip.name, each.kbps) for each in rounds] == [
        (f"{number:02}.wav", kbps) for number in range(0, 18, 3) for kbps in (9, 16)
    ]


@pytest.mark.parametrize(("good", "silent"), [(11, 13), (3, 20), (14, 10)])
def test_silent_files_take_no_round_from_good_ones(tmp_path, good, silent):
    for number in range(good):
        write_vowel(tmp_path / f"good-{number:02}.wav", seconds=0.1)
    for number in range(silent):
        soundfile.write(tmp_path / f"silent-{number:02}.wav", np.zeros(1600), 16000)
    with pytest.warns(RingletWarning) as warned:
        names = [each.clip.name for each in rounds_of(tmp_path, codecs=["ringlet"])]
    assert len(names) == len(set(names)) == min(good, 12)
    assert any("to stay short" in str(each.message) for each in warned) == (good > 12)


def test_an_unusable_file_gives_way_to_its_neighbour(folder):
    (folder / "broken.wav").write_text("not audio at all")
    with pytest.warns(RingletWarning, match="broken.wav"):
        assert [clip.name for clip in sample_clips(folder, 8000, 1)] == ["talk.wav"]


def test_the_page_needs_no_measure_and_prints_no_score(folder, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "pesq", None)
    assert run("compare", "speech", "--codec", "ringlet", "--listen", "only.html") == 0
    assert not capsys.readouterr().out
    assert "ringlet" not in Path("only.html").read_text().lower()


def test_scores_come_with_the_page_when_they_are_asked_for(folder, capsys):
    pytest.importorskip("pystoi", reason="needs the measures extra")
    assert run("compare", "speech", "--codec", "ringlet", "--listen", "test.html", "--measure", "estoi") == 0
    assert "ESTOI" in capsys.readouterr().out
    assert Path("test.html").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["old.html"], "--force"),
        (["-"], "name a file for --listen"),
        (["nowhere/test.html"], "no folder nowhere"),
        (["speech/talk.wav", "--force"], "end its name in .html"),
        (["old.html", "--force", "-j", "0"], "jobs"),
    ],
)
def test_a_mistake_is_refused_and_nothing_is_overwritten(folder, capsys, arguments, cause):
    Path("old.html").write_text("mine")
    assert run("compare", "speech", "--codec", "ringlet", "--listen", *arguments) == 1
    printed = capsys.readouterr().err
    assert cause in printed and printed.count("\n") == 1
    assert Path("old.html").read_text() == "mine"
