"""The measures of the pursuit papers, and the command that remakes their tables."""

import numpy as np
import pytest
import soundfile
from scipy.signal import lfilter, sawtooth

from ringlet.models import MODELS
from ringlet.tools.benchmarks import distortion, papers

NOISE = np.random.default_rng(0).normal(size=100_000)


def test_a_change_of_gain_costs_snr_and_cepstral_distance_but_no_likelihood():
    assert distortion.snr(NOISE, 0.9 * NOISE) == pytest.approx(20)
    assert distortion.cepstral_distance(NOISE, 0.5 * NOISE, 10) == pytest.approx(6.02, abs=0.01)
    assert distortion.likelihood_ratio(NOISE, 0.5 * NOISE, 10) == pytest.approx(1)


def test_one_pole_has_its_known_distances_from_white_noise():
    coloured, n = lfilter([1], [1, -0.5], NOISE), np.arange(1, 50)
    assert distortion.likelihood_ratio(NOISE, coloured, 10) == pytest.approx(1 + 0.5**2, abs=0.01)
    expected = 10 / np.log(10) * np.sqrt(2 * np.sum((0.5**n / n) ** 2))
    assert distortion.cepstral_distance(NOISE, coloured, 10) == pytest.approx(expected, abs=0.05)


def test_the_top_of_the_pesq_scale_maps_back():
    assert distortion.raw_pesq(4.549) == pytest.approx(4.5, abs=0.002)


def test_the_tables_hold_every_model_beside_its_published_figures(tmp_path, capsys):
    pytest.importorskip("pesq")
    times = np.arange(12000) / 16000
    for name, hertz in (("a_m_1.wav", 110), ("b_f_1.wav", 210)):
        buzz = sawtooth(2 * np.pi * hertz * (times + 0.1 * times**2)) * np.hanning(len(times))
        soundfile.write(tmp_path / name, 0.1 * lfilter([1], [1, -1.2, 0.7], buzz), 16000)
    assert papers.main([str(tmp_path)]) == 0
    rows = [[cell.strip() for cell in line.split("|")[1:]] for line in capsys.readouterr().out.splitlines()]
    assert {f"`{model}`" for model in MODELS} - {cell for row in rows for cell in row} == {"`partials`"}
    for group, published in (("men, 1", "(14.9)"), ("women, 1", "(17.1)")):
        (cells,) = (row[2:5] for row in rows if row[:2] == [group, "`bmp`"])
        ten, twenty, thirty = (float(cell.split()[0]) for cell in cells)
        assert cells[0].endswith(published)
        assert 0 < ten < twenty < thirty
    assert ["`damped`, error scaled", "28.1 (28.1)"] in [row[:2] for row in rows]


def test_an_empty_folder_is_refused(tmp_path, capsys):
    pytest.importorskip("pesq")
    assert papers.main([str(tmp_path)]) == 1
    assert "no usable audio" in capsys.readouterr().err
