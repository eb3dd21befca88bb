import os
import shutil
import subprocess
from pathlib import Path

import pytest
from checkout import ROOT


@pytest.fixture(scope="session")
def make(tmp_path_factory):
    """Runs native/Makefile into a folder of its own, and gives that folder."""
    if not shutil.which("make") or not shutil.which("cc"):
        pytest.skip("needs make and a C compiler")
    folder = tmp_path_factory.mktemp("native")

    def run(*arguments):
        subprocess.run(["make", "-s", "-C", ROOT / "native", f"OUT={folder}", *arguments], check=True)
        return folder

    return run


@pytest.fixture(scope="session")
def program(make):
    """ringlet-decode. .ci/native names a build with sanitizers in RINGLET_DECODE."""
    return Path(os.environ.get("RINGLET_DECODE") or make() / "ringlet-decode")


@pytest.fixture(scope="session")
def c_decode(program):
    return lambda data, *options: subprocess.run([program, *options, "-", "-"], input=data, capture_output=True)
