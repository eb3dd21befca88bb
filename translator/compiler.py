"""Compiling the kernels into the shared library that Python loads."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

from .program import HAND_WRITTEN

_FLAGS = ["-std=c99", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden", "-DRL_EXPORTED"]
_AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2", "-mlzcnt", "-DRL_AS_AVX2"]


class CompilerError(Exception):
    """No compiler was found, or it failed."""


def compiler_command() -> list[str]:
    """That in `RINGLET_CC`, or else zig's, which pip installs, or else the system's."""
    if named := os.environ.get("RINGLET_CC"):
        return shlex.split(named)
    if find_spec("ziglang"):
        return [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]
    if found := shutil.which("clang") or shutil.which("cc"):
        return [found]
    raise CompilerError("there is no C compiler: run `pip install ziglang`")


def compile_library(files: dict[str, str], library: Path, is_checked: bool = False) -> None:
    """The library appears whole or not at all, so a process that is loading the old one is not harmed."""
    has_avx2 = platform.machine().lower() in ("x86_64", "amd64") and not is_checked
    compiler = compiler_command()
    flags = [*_FLAGS, "-O1" if is_checked else "-O3", "-fPIC", *["-DRL_WITH_AVX2"] * has_avx2]
    jobs = {"tables.o": ["tables.c"], "generic.o": ["kernels.c"], "cpu.o": ["cpu.c"]}
    if has_avx2:
        jobs["avx2.o"] = ["kernels.c", *_AVX2]
    library.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=library.parent) as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        shutil.copy(HAND_WRITTEN / "cpu.c", folder)
        list(pool.map(lambda name: _run([*compiler, *flags, "-c", *jobs[name], "-o", name], folder), jobs))
        _run([*compiler, "-shared", *jobs, "-o", library.name], folder)
        Path(folder, library.name).replace(library)


def _run(command: list[str], folder: str) -> None:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    except OSError as error:
        raise CompilerError(f"the C compiler cannot be run: {error}") from None
    if done.returncode:
        raise CompilerError(f"the C compiler failed:\n{done.stderr.strip()}")
