import csv

import numpy as np
import pytest
from command_line import names_in, run, start, vowel, write_vowel

from ringlet.pitch import METHODS, track


@pytest.mark.parametrize("method", METHODS)
def test_prints_the_librarys_track_as_csv(tmp_path, capsys, method):
    assert run("pitch", write_vowel(tmp_path / "in.wav"), "--method", method) == 0
    header, *rows = csv.reader(capsys.readouterr().out.splitlines())
    assert header == ["time", "f0"]
    assert np.array(rows, float) == pytest.approx(np.transpose(track(vowel(), 16000, method=method)), abs=0.0051)


def test_reads_a_pipe():
    output, _ = start("pitch", "-", "--raw", 16000).communicate(vowel().astype("<i2").tobytes())
    times, f0 = np.loadtxt(output.splitlines()[1:], delimiter=",")[5:-5].T
    assert f0 == pytest.approx(140 + 15 * np.cos(5 * times), rel=0.005)


@pytest.mark.parametrize("seconds", [0, 0.001, 1])
def test_writes_a_table_and_a_picture(tmp_path, seconds):
    pytest.importorskip("matplotlib")
    source = write_vowel(tmp_path / "$\\frac$.wav", seconds)
    assert run("pitch", source, tmp_path / "out.csv", "--plot", tmp_path / "out.png") == 0
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 1 + np.ceil(200 * seconds)
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["out.csv", "--method", "crepe"], ", ".join(METHODS)),
        (["out.csv", "--plot", "out.bmp"], ".png"),
        (["out.png", "--plot", "./out.png"], "same name"),
        (["old.csv"], "--force"),
        (["in.wav", "--force"], "also the input"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_no_file(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    before = write_vowel(tmp_path / "in.wav").read_bytes()
    (tmp_path / "old.csv").write_text("kept")
    assert run("pitch", "in.wav", *arguments) == 1
    assert cause in capsys.readouterr().err
    assert names_in(tmp_path) == ["in.wav", "old.csv"]
    assert (tmp_path / "in.wav").read_bytes() == before and (tmp_path / "old.csv").read_text() == "kept"


def test_help_describes_every_method(capsys):
    run("pitch", "--help")
    described = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line.startswith("    ")}
    assert described >= set(METHODS)
