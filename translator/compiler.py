"""Compiling the kernels into the shared library that Python loads."""

import os
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from .names import HAND_WRITTEN
from .platforms import Platform, this_platform, this_processor

_ZIG = [sys.executable, "-m", "ziglang"]
_FLAGS = ["-std=c99", "-ffp-contract=off", "-fno-math-errno", "-fPIC", "-fvisibility=hidden", "-DRL_EXPORTED"]
_AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2", "-mlzcnt", "-DRL_AS_AVX2"]


class CompilerError(Exception):
    """No compiler was found, or it failed."""


def default_platform() -> Platform | None:
    """This one, if it has wheels and zig is the compiler. Otherwise the compiler decides what it builds for."""
    return this_platform() if find_spec("ziglang") and not os.environ.get("RINGLET_CC") else None


def compiler_command(platform: Platform | None = None) -> list[str]:
    """That in `RINGLET_CC`, or else zig's, which pip installs, or else the system's. For a named platform, zig's."""
    if not platform and (named := os.environ.get("RINGLET_CC")):
        return shlex.split(named)
    if platform or find_spec("ziglang"):
        return [*_ZIG, "cc", "-mcpu=baseline", *(["-target", platform.zig_target] if platform else [])]
    if found := shutil.which("clang") or shutil.which("cc"):
        return [found]
    raise CompilerError("there is no C compiler: run `pip install ziglang`")


def compile_library(
    files: dict[str, str], library: Path, is_checked: bool = False, platform: Platform | None = None
) -> None:
    """The library appears whole or not at all, so a process that is loading the old one is not harmed."""
    platform = platform or default_platform()
    library.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=library.parent.resolve(), ignore_cleanup_errors=True) as name:
        folder = Path(name)
        shutil.copytree(HAND_WRITTEN, folder, dirs_exist_ok=True)
        for file, text in files.items():
            (folder / file).write_text(text, "utf-8")
        objects = _compile(folder, is_checked, platform)
        for command in _link_commands(objects, library.name, is_checked, platform):
            _run(command, folder)
        if sys.platform == "win32" and library.exists():  # where a loaded library can be moved, but not replaced
            library.replace(folder / "old")
        (folder / library.name).replace(library)


def _compile(folder: Path, is_checked: bool, platform: Platform | None) -> list[str]:
    compiler = [*compiler_command(platform), *_FLAGS, "-O1" if is_checked else "-O3"]
    if platform:
        compiler += ["-g0", "-fomit-frame-pointer"]  # zig's defaults are a debugger's, and take half as long again
        compiler += ["-mllvm", "-force-vector-interleave=1"]  # our loops are too short to take four vectors at a time
    jobs = {"generic.o": ["kernels.c"], "tables.o": ["tables.c"], "cpu.o": ["cpu.c"]}
    if (platform.processor if platform else this_processor()) == "x86_64" and not is_checked:
        compiler.append("-DRL_WITH_AVX2")
        jobs = {"avx2.o": ["kernels.c", *_AVX2], **jobs}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda name: _run([*compiler, "-c", *jobs[name], "-o", name], folder), jobs))
    return list(jobs)


def _link_commands(objects: list[str], name: str, is_checked: bool, platform: Platform | None) -> list[list[str]]:
    """zig would take far longer to build a C runtime than the kernels, which need only `memcpy` and its like."""
    link = [*compiler_command(platform), "-shared", *objects, "-o", name]
    match platform:
        case Platform(system="linux"):
            return [[*link, "-nostdlib"]]  # Python has loaded the C library
        case Platform(system="darwin"):
            return [[*link, "-nostdlib", "-lSystem"]]
        case Platform(system="win32") if not is_checked:
            return [
                [*_ZIG, "dlltool", "-m", "i386:x86-64", "-d", "ntdll.def", "-l", "ntdll.lib"],
                [*_ZIG, "lld-link", "-dll", "-noentry", *objects, "ntdll.lib", f"-out:{name}"],
            ]
        case _:
            return [link]


def _run(command: list[str], folder: Path) -> None:
    # zig's usual cache would grow with every build, and needs a home folder.
    environment = {"ZIG_GLOBAL_CACHE_DIR": str(folder / "cache"), **os.environ}
    try:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise CompilerError(f"the C compiler cannot be run: {error}") from None
    if done.returncode:
        raise CompilerError(f"the C compiler failed:\n{done.stderr.strip()}")
