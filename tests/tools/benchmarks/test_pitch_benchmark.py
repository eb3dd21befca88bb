"""The pitch benchmark, and the training that shares its reference files."""

import numpy as np
import pytest
from command_line import write_vowel
from scipy.optimize import check_grad

from ringlet import RingletError
from ringlet.pitch import track
from ringlet.pitch.viterbi import WEIGHTS_PATH
from ringlet.tools.benchmarks import pitch as benchmark
from ringlet.tools.training import pitch_scorer
from ringlet.tools.training.pitch_examples import examples
from ringlet.tools.training.pitch_labels import vote


@pytest.fixture
def folder(tmp_path):
    """One vowel, whose reference is an octave too high in a tenth of its frames and unvoiced in a fifth."""
    write_vowel(tmp_path / "vowel.wav")
    times = np.linspace(0.1, 0.9, 50)
    f0 = (140 + 15 * np.cos(5 * times)) * np.repeat([1, 2, 0], [35, 5, 10])
    np.savetxt(tmp_path / "vowel.csv", np.c_[times, f0], delimiter=",", header="time,f0", comments="")
    return tmp_path


def test_the_table_counts_both_kinds_of_error(folder, monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["pitch", str(folder), "--methods", "yin", "--snr", "30"])
    benchmark.main()
    rows = [[cell.strip() for cell in line.split("|")[1:6]] for line in capsys.readouterr().out.splitlines()[2:]]
    assert rows == [["yin", sees, "30.00%", "20.00%", "10.00%"] for sees in ("whole file", "past only")]


@pytest.mark.parametrize("text", ["", "0.1,100,3\n", "0.1;100\n"])
def test_a_malformed_reference_is_named(folder, text):
    (folder / "vowel.csv").write_text(text)
    with pytest.raises(RingletError, match=r"vowel\.csv must hold"):
        benchmark.labelled_clips(folder)


def test_a_label_is_the_median_of_a_majority():
    times = np.arange(3.0)
    votes = np.array([[0, 0, 99], [0, 0, 100], [0, 50, 101], [90, 100, 102], [91, 101, 200]], float)
    assert vote([(times, f0) for f0 in votes], times).tolist() == [0, 100, 101]


def test_the_gradient_is_the_slope_of_the_loss():
    random = np.random.default_rng(0)
    data = random.normal(size=(60, 3)), random.integers(7, size=10)
    weights = random.normal(size=pitch_scorer.HIDDEN_UNITS * 4)
    value, gradient = (lambda at, part=part: pitch_scorer.loss(at, *data)[part] for part in (0, 1))
    assert check_grad(value, gradient, weights) < 1e-4


def test_training_gives_weights_for_the_columns_that_ship(folder, monkeypatch):
    monkeypatch.setattr(pitch_scorer, "ITERATIONS", 100)
    random = np.random.default_rng(0)
    names, evidence, answers = pitch_scorer.training_set(examples(benchmark.labelled_clips(folder), random), random)
    assert WEIGHTS_PATH.read_text().splitlines()[0].split(",") == [*names, "bias", "output"]
    weights = pitch_scorer.fit(evidence, answers, random)
    log_odds = np.maximum(evidence @ weights[:, :-2].T + weights[:, -2], 0) @ weights[:, -1]
    mistakes = np.mean(np.pad(log_odds, ((0, 0), (1, 0))).argmax(axis=1) != answers)
    assert mistakes < 0.6 * (1 - np.bincount(answers).max() / len(answers))  # against always giving one answer


@pytest.mark.parametrize(
    ("method", "limit"), [("viterbi", 0.046), ("autocorrelation", 0.08), ("yin", 0.08), ("wavelet", 0.15)]
)
def test_frame_error_against_a_laryngograph(corpus, method, limit):
    clips = benchmark.labelled_clips(corpus / "pitch")
    found = [benchmark.f0_at(clip.times, *track(clip.samples, clip.rate, method=method)) for clip in clips]
    voicing, gross, _ = benchmark.frame_errors(np.concatenate([clip.f0 for clip in clips]), np.concatenate(found))
    assert voicing + gross < limit
