import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from c_library import Library
from checkout import ROOT


@pytest.fixture(scope="session")
def make(tmp_path_factory):
    """Runs native/Makefile into a folder of its own, and gives that folder."""
    if not shutil.which("make") or not shutil.which("cc"):
        pytest.skip("needs make and a C compiler")
    folder = tmp_path_factory.mktemp("native")

    def run(*arguments):
        command = ["make", "-s", "-j2", "-C", ROOT / "native", f"OUT={folder}", f"PYTHON={sys.executable}"]
        subprocess.run([*command, *arguments], check=True)
        return folder

    return run


@pytest.fixture(scope="session")
def programs(make):
    """Their folder. .ci/native names other builds in RINGLET_PROGRAMS and RINGLET_LIBRARY."""
    return Path(os.environ.get("RINGLET_PROGRAMS") or make())


@pytest.fixture(scope="session")
def program(programs):
    return programs / "ringlet-decode"


@pytest.fixture(scope="session")
def library(make):
    name = "libringlet.dylib" if sys.platform == "darwin" else "libringlet.so"
    return Library(os.environ.get("RINGLET_LIBRARY") or make() / name)


@pytest.fixture(scope="session")
def c_decode(program):
    return lambda data, *options: subprocess.run([program, *options, "-", "-"], input=data, capture_output=True)
