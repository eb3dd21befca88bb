"""A checkout whose codec is one kernel, so that it builds in a second."""

import os
import shutil
import subprocess
import sys

from checkout import ROOT

_COPIED = (
    *("pyproject.toml", "README.md", "LICENSE", "translator", "build_backend", "codec/kernels"),
    *("codec/__init__.py", "codec/arrays.py", "codec/errors.py", "codec/lazy.py"),
    *("bitstream/__init__.py", "tools/__init__.py", "vectors/__init__.py"),
)
KERNEL = """
from .kernels import kernel


@kernel
def scale(value: int) -> int:
    return 2 * value
"""


def make_checkout(folder):
    for name in _COPIED:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("built", "__pycache__"))
        else:
            shutil.copy(ROOT / name, folder / name)
    (folder / "codec/scaling.py").write_text(KERNEL)
    return folder


def start_python(folder, *arguments, **variables):
    """In that folder, and with none of the settings that the tests themselves run under."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("RINGLET_", "PYTHONPATH"))}
    environment = inherited | {"PYTHONDONTWRITEBYTECODE": "1"} | variables  # Python may miss an edit within a second.
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, *arguments], cwd=folder, env=environment, text=True, **pipes)
