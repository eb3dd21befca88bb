"""Wheels and the sdist. Each is packed from a clean copy of the sources, so nothing built earlier can get into it."""

import shutil
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import build_meta

from ringlet.kernels.library import FOLDER, library_name
from translator.checkout import ROOT
from translator.compiler import compile_library
from translator.freshness import MADE_FOLDERS
from translator.platforms import Platform

_FILES = ("pyproject.toml", "README.md", "LICENSE")
_PACKAGES = ("codec", "bitstream", "tools", "vectors")
_BUILDERS = ("translator", "build_backend")


def make_sdist(target: Path) -> str:
    """Return the name of the file, which is put in the folder `target`."""
    target = target.resolve()
    with _in_clean_copy(*_PACKAGES, *_BUILDERS):
        Path("MANIFEST.in").write_text("".join(f"graft {name}\n" for name in _BUILDERS), "ascii")
        return build_meta.build_sdist(str(target))


def make_wheel(target: Path, c_files: dict[str, str], platform: Platform | None) -> str:
    """The library is loaded by ctypes, so it suits any Python. With no platform, the wheel is for this machine."""
    target = target.resolve()
    system, tag = (platform.system, platform.wheel_tag) if platform else (sys.platform, sysconfig.get_platform())
    with _in_clean_copy(*_PACKAGES):
        compile_library(c_files, FOLDER.relative_to(ROOT) / library_name(False, system), platform=platform)
        return build_meta.build_wheel(str(target), {"--build-option": ["--plat-name", tag]})


@contextmanager
def _in_clean_copy(*folders: str) -> Iterator[None]:
    with TemporaryDirectory() as copy, chdir(copy):
        for name in _FILES:
            shutil.copy(ROOT / name, name)
        for name in folders:
            shutil.copytree(ROOT / name, name, ignore=shutil.ignore_patterns(*MADE_FOLDERS, ".*"))
        yield
