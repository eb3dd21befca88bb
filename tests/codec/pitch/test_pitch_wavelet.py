"""The wavelet estimator against its paper's examples."""

import numpy as np
import pytest

from ringlet.pitch import track
from ringlet.pitch.wavelet import commonest_range, correct_intervals, dyadic_transform, teager_energy

PAPERS_INTERVALS = np.array([5, 7, 2, 31, 6, 25, 30, 32, 29, 32, 32, 33, 31, 8, 23, 31])


def corrected_intervals(intervals):
    corrected = intervals.copy()
    return corrected[: correct_intervals(corrected)]


@pytest.mark.parametrize(("snr_db", "samples_off"), [(np.inf, 0.5), (20, 1), (10, 1.5), (5, 1.5)])
def test_the_papers_signal_has_period_60(snr_db, samples_off):
    phase = 2 * np.pi * np.arange(8000) / 60
    signal = 5 * np.sin(phase) + np.sin(6 * phase) + np.sin(10 * phase)
    signal += np.random.default_rng(0).normal(0, signal.std() * 10 ** (-snr_db / 20), len(signal))
    f0 = track(signal / 20, 8000, method="wavelet")[1]
    assert f0.all()
    assert 8000 / f0 == pytest.approx(60, abs=samples_off)


def test_the_papers_intervals():
    assert commonest_range(PAPERS_INTERVALS) == (30, 34)
    # 6 + 25 and 8 + 23 are joined. 5, 7, 2 and 29 fit no sum.
    assert corrected_intervals(PAPERS_INTERVALS).tolist() == [31, 6 + 25, 30, 32, 32, 32, 33, 31, 8 + 23, 31]


def test_bins_widen_until_they_hold_a_cluster_that_an_edge_would_split():
    assert commonest_range(np.array([39, 40, 39, 40])) == (36, 41)


def test_a_tie_that_no_bin_can_settle_goes_to_the_longer_interval():
    assert corrected_intervals(np.array([20, 70])).tolist() == [70]


def test_teager_energy_of_a_sinusoid():
    assert teager_energy(3 * np.cos(0.4 * np.arange(50) + 1)) == pytest.approx(np.full(50, (3 * np.sin(0.4)) ** 2))


def test_a_step_is_an_extremum_in_the_same_place_at_every_scale():
    for detail in dyadic_transform(np.repeat([0.0, 1.0], 200), 5).values():
        assert len(detail) == 400
        assert np.abs(detail).argmax() in (199, 200)
