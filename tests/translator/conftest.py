"""The small kernels of this folder's tests, built once for each path through the C."""

import copy
import ctypes
import importlib
import inspect
import shlex
import shutil
import textwrap
from pathlib import Path

import numpy as np
import pytest

from ringlet.kernels import Record, Records, library
from ringlet.kernels.calling import bind
from ringlet.kernels.marks import MARKS, Mark
from translator.compiler import compile_library, compiler_command
from translator.program import translate

IMPORTS = (
    "import math; import numpy as np; from typing import Annotated; from ringlet.arrays import *; "
    "from ringlet.kernels import *; from ringlet.kernels.vectors import *\n"
)


@pytest.fixture(scope="session")
def sample_kernels():
    kernels = [function for function, mark in MARKS.items() if mark is Mark.KERNEL]
    return [each for each in kernels if Path(inspect.getfile(inspect.unwrap(each))).parent == Path(__file__).parent]


@pytest.fixture(scope="session")
def paths(sample_kernels, tmp_path_factory):
    """By the name of each path, its library and the suffix of its kernels."""

    def built(is_checked=False, compiler=()):
        path = tmp_path_factory.mktemp("built") / library.library_name(is_checked)
        with pytest.MonkeyPatch.context() as patch:
            if compiler:
                patch.setenv("RINGLET_CC", shlex.join(compiler))
            compile_library(translate(sample_kernels, is_checked), path, is_checked)
        return ctypes.CDLL(str(path))

    other = ["gcc"] if shutil.which("gcc") else compiler_command()
    usual, by_other = built(), built(compiler=other)
    usual.rl_best_suffix.restype = ctypes.c_char_p
    best = usual.rl_best_suffix().decode()
    return {
        "best": (usual, best),
        "baseline": (usual, ""),
        "best, by another compiler": (by_other, best),
        "baseline, by another compiler": (by_other, ""),
        "plain": (built(compiler=[*other, "-DRL_PLAIN_C"]), ""),
        "checked": (built(is_checked=True), ""),
    }


@pytest.fixture(scope="session")
def each_way(paths):
    """Gives a kernel as a function for each way to run it, with "python" first."""

    def bound(kernel, way):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("RINGLET_KERNELS", "python" if way == "python" else "best")
            patch.setattr(library, "find", lambda name: paths[way][0][f"rl_{name}{paths[way][1]}"])
            return bind(inspect.unwrap(kernel))

    return lambda kernel: {way: bound(kernel, way) for way in ("python", *paths)}


@pytest.fixture(scope="session")
def agreed(each_way):
    """Runs a kernel every way, and all must return and write the same bits. What Python did is left to be seen."""

    def run(kernel, *arguments):
        (_, as_python), *compiled = each_way(kernel).items()
        untouched = copy.deepcopy(arguments)
        result = as_python(*arguments)
        for way, function in compiled:
            given = copy.deepcopy(untouched)
            assert function(*given) == result, way
            assert list(map(_bits, given)) == list(map(_bits, arguments)), way
        return result

    return run


@pytest.fixture
def kernels_in(tmp_path, monkeypatch):
    """Imports the text as a module of its own, and gives its path and its kernels."""

    def imported(text):
        path = tmp_path / f"{tmp_path.name}.py"
        path.write_text(IMPORTS + textwrap.dedent(text).lstrip("\n"), "utf-8")
        monkeypatch.syspath_prepend(tmp_path)
        importlib.import_module(path.stem)
        return path, [each for each, mark in MARKS.items() if mark is Mark.KERNEL and each.__module__ == path.stem]

    return imported


def _bits(argument):
    if isinstance(argument, (np.ndarray, Records)):
        array = np.asarray(argument)
        return list(map(bytes, argument)) if array.dtype.names else array.view(f"u{array.itemsize}").tolist()
    return bytes(argument) if isinstance(argument, Record) else argument
