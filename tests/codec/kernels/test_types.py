"""What the typed records let mypy catch."""

import subprocess
import sys

import pytest
from checkout import ROOT

PROGRAM = """
from ringlet.encoder.config import Config
from ringlet.encoder.high_voice import extra_snr
from ringlet.format.band import Band

def right(band: Band, config: Config) -> int:
    return band.order + extra_snr(band, config.tuning, 0)

def misspelt(band: Band) -> int:
    return band.oder

def swapped(config: Config) -> int:
    return extra_snr(config, config.tuning, 0)
"""


@pytest.mark.spawns
def test_mypy_rejects_a_misspelt_field_and_a_config_passed_for_a_band(tmp_path):
    pytest.importorskip("mypy", reason="needs the lint extra")
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--cache-dir", tmp_path / "cache", tmp_path / "program.py"]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    misspelt, swapped = (line for line in report.splitlines() if ": error:" in line)
    assert '"Band" has no attribute "oder"' in misspelt
    assert 'incompatible type "Config"; expected "Band"' in swapped
