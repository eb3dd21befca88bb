import math
import shutil
import sys

import numpy as np
import pytest
import soundfile
import soxr
from checkout import SAMPLES

from ringlet import RingletError, RingletWarning
from ringlet.tools.benchmarks import measures
from ringlet.tools.benchmarks.clips import at_level, load_clips

SAMPLE = SAMPLES / "speech-man.wav"
SPEECH, RATE = soundfile.read(SAMPLE)


@pytest.fixture(params=measures.MEASURES)
def measure(request):
    if not measures.is_available(request.param):
        pytest.skip(f"needs the {'mos' if request.param == 'mos' else 'measures'} extra")
    return request.param


def dbfs(pcm):
    return 20 * np.log10(np.sqrt(np.mean((pcm / 32768) ** 2)))


@pytest.mark.parametrize(("delay", "sign"), [(0, 1), (104, 1), (399, -1)])
def test_alignment_removes_a_delay_and_keeps_the_length(delay, sign):
    delayed = sign * np.pad(SPEECH, (delay, 50))
    assert np.array_equal(measures.align(SPEECH, delayed, RATE), sign * SPEECH)


@pytest.mark.parametrize("measure", ["pesq", "estoi", "visqol"], indirect=True)
def test_a_copy_gets_the_top_of_the_scale_and_noise_less(measure):
    top = {"pesq": 4.64, "estoi": 1, "visqol": 5}[measure]
    noisy = SPEECH + np.random.default_rng(0).normal(0, 0.03, len(SPEECH))
    assert measures.MEASURES[measure](SPEECH, SPEECH, RATE) == pytest.approx(top, abs=0.01)
    assert measures.MEASURES[measure](SPEECH, noisy, RATE) < 0.9 * top


@pytest.mark.parametrize("measure", ["mos"], indirect=True)
def test_distill_mos_hears_noise_at_any_sample_rate(measure):
    noisy = SPEECH + np.random.default_rng(0).normal(0, 0.03, len(SPEECH))
    clean, resampled = measures.mos(SPEECH, SPEECH, RATE), soxr.resample(SPEECH, RATE, 48000)
    assert 1 < measures.mos(SPEECH, noisy, RATE) < clean - 0.5 < 4.5
    assert measures.mos(resampled, resampled, 48000) == pytest.approx(clean, abs=0.15)  # It hears the filter's edge.
    assert "torchaudio" not in sys.modules


def test_too_little_speech_gets_no_score(measure):
    for reference in (SPEECH[:0], SPEECH[4000:4100], SPEECH[4000:7000], np.zeros(RATE)):
        assert math.isnan(measures.MEASURES[measure](reference, reference, RATE))


def test_a_decoder_that_gives_silence_is_scored_and_not_excused(measure):
    assert measures.MEASURES[measure](SPEECH, 0 * SPEECH, RATE) <= (0.1 if measure == "estoi" else 1)


def test_pesq_takes_more_utterances_than_its_c_code_has_room_for():
    pytest.importorskip("pesq", reason="needs the measures extra")
    words = np.tile(np.pad(SPEECH[4000:12000:2], (0, 4000)), 70)
    assert measures.pesq(words, words, 8000) == pytest.approx(4.55, abs=0.01)


def test_a_missing_package_is_named_with_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pystoi", None)
    with pytest.raises(RingletError, match=r"pystoi.*\[measures\]"):
        measures.estoi(SPEECH, SPEECH, RATE)


def test_clips_come_at_one_rate_and_level_without_the_unusable(tmp_path):
    (tmp_path / "inner").mkdir()
    shutil.copy(SAMPLE, tmp_path / "inner" / "A.WAV")
    soundfile.write(tmp_path / "quiet.flac", SPEECH / 20, RATE)
    soundfile.write(tmp_path / "silent.wav", np.zeros(RATE), RATE)
    (tmp_path / "broken.wav").write_text("not audio at all")
    (tmp_path / "notes.txt").write_text("not even tried")
    with pytest.warns(RingletWarning) as caught:
        clips = load_clips(tmp_path, 8000)
    assert [clip.name for clip in clips] == ["inner/A.WAV", "quiet.flac"]
    assert ["broken.wav" in str(caught[0].message), "silent.wav" in str(caught[1].message)] == [True, True]
    for clip in clips:
        assert clip.seconds == pytest.approx(len(SPEECH) / RATE, abs=0.001)
        assert dbfs(clip.samples) == pytest.approx(-26, abs=0.05)


def test_a_level_is_lowered_rather_than_clipped():
    loud = at_level(SPEECH, -3)
    assert np.abs(loud).max() == round(0.98 * 32768)
    assert np.corrcoef(loud, SPEECH)[0, 1] > 0.99999
