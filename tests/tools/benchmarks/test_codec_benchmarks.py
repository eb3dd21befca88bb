from argparse import Namespace

import pytest
from speech import SAMPLES

from ringlet.tools.benchmarks import ablation, speed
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


def test_the_speed_table_has_a_row_for_each_band_and_effort():
    table = rows(speed.speed_table(Namespace(folder=SAMPLES, seconds=1, efforts=[1], bitrate=12)))
    assert [row[:2] for row in table] == [["narrow", "1"], ["wide", "1"]]
    assert all(float(row[-2]) <= float(row[-1]) for row in table)
