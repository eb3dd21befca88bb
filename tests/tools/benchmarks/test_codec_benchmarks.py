from argparse import Namespace

import pytest
from checkout import SAMPLES
from speech import speech

from ringlet.tools.benchmarks import ablation, speed
from ringlet.tools.benchmarks.contenders import RingletFile
from ringlet.tools.benchmarks.scoring import Scorer


def rows(table):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def test_the_ablation_finds_no_change_where_there_is_none_and_a_loss_without_atoms(monkeypatch):
    pytest.importorskip("pystoi")
    monkeypatch.setattr(ablation, "VARIANTS", [ablation.WHOLE, ablation.Variant("No atoms", {"families": 0})])
    arguments = Namespace(training=SAMPLES, folder=SAMPLES, training_clips=2, clips=2, bands=["narrow"], effort=1)
    _, same, without = rows(ablation.ablation_table(arguments, Scorer(("estoi",))))
    assert same[1] == "+0.000 ± 0.000"
    assert without[1].startswith("-")


def test_the_speed_table_gives_each_speed_as_a_multiple_of_opuss(monkeypatch):
    monkeypatch.setattr(
        speed, "least_times", lambda *_: [(0.03, 0.01), (0.04, 0.02), (0.005, 0.02), (0.01, 0.04), (0.01, 0.07)]
    )
    arguments = Namespace(folder=SAMPLES, seconds=2, efforts=[1], bitrate=None, band=None, rounds=1)
    table = rows(speed.speed_table(arguments))
    assert table == [[band, "12", "1", "6.00", "0.50", "1.60", "1.20", "0.50", "50"] for band in ("narrow", "wide")]


def test_a_codec_counts_by_its_least_time_each_way(monkeypatch):
    clock = iter([0, 5, 6, 10, 13, 17])
    monkeypatch.setattr(speed, "time", Namespace(process_time=lambda: next(clock)))
    assert speed.least_times([RingletFile(8000)], speech(8000)[:800], rounds=2) == [(3, 1)]
