"""Training is installed, but a program that walks through the package never meets it."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.spawns

WITHOUT_EXTRAS = """
import sys
class NoExtras:
    def find_spec(name, path, target=None):
        if name in "torch matplotlib pesq pystoi visqol parselmouth distillmos dask distributed".split():
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, NoExtras)
"""


def run_without_extras(program):
    done = subprocess.run([sys.executable, "-c", WITHOUT_EXTRAS + program], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_module_that_a_walk_finds_imports_without_extras_or_training():
    loaded = run_without_extras("""
import importlib, pkgutil, ringlet.tools
for package in ringlet, ringlet.tools:  # an editable install does not have the one inside the other
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        importlib.import_module(module.name)
print(*sys.modules)
""").split()
    assert "ringlet.tools.benchmarks.ablation" in loaded
    assert [name for name in loaded if name.startswith("ringlet.tools.training")] == []


def test_the_documented_commands_still_start():
    commands = ["", ".format2", ".tune", ".enhancer", ".pitch_labels", ".pitch_scorer"]
    output = run_without_extras(f"""
import contextlib, runpy
sys.argv[1:] = ["--help"]
for command in {commands}:
    with contextlib.suppress(SystemExit):
        runpy.run_module("ringlet.tools.training" + command, run_name="__main__")
""")
    assert output.count("usage: ") == len(commands)
