from itertools import groupby, islice
from statistics import mean

import pytest

from ringlet.errors import InputError
from ringlet.files.packet_loss import Loss


def pattern(loss, packets=100_000):
    return list(islice(loss.pattern(), packets))


@pytest.mark.parametrize(("percent", "burst", "run"), [(10, 1, 1 / 0.9), (10, 4, 4), (30, 2.5, 2.5), (80, 2, 5)])
def test_the_share_and_the_runs_are_as_asked(percent, burst, run):
    lost = pattern(Loss(percent, burst))
    assert 100 * mean(lost) == pytest.approx(percent, rel=0.05)
    assert mean(len(list(group)) for is_lost, group in groupby(lost) if is_lost) == pytest.approx(run, rel=0.05)


def test_the_extremes_lose_nothing_and_everything():
    assert not any(pattern(Loss(0, 3), 1000))
    assert all(pattern(Loss(100, 3), 1000))


def test_the_seed_decides_the_pattern():
    assert pattern(Loss(10, seed=1), 1000) == pattern(Loss(10, seed=1), 1000) != pattern(Loss(10, seed=2), 1000)


@pytest.mark.parametrize(("percent", "burst"), [(-1, 1), (101, 1), (float("nan"), 1), (10, 0.5), (10, float("inf"))])
def test_impossible_losses_are_refused(percent, burst):
    with pytest.raises(InputError):
        Loss(percent, burst)
