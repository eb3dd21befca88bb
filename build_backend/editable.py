"""An editable install rebuilds its kernels when they change, so it keeps the compiler that a wheel can do without."""

import tomllib
from pathlib import Path

from translator.checkout import ROOT


def require_compiler(metadata: Path) -> None:
    requirements = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["build-system"]["requires"]
    compiler = next(each for each in requirements if each.startswith("ziglang"))
    field = "\nRequires-Dist: "
    metadata.write_text(metadata.read_text("utf-8").replace(field, field + compiler + field, 1), "utf-8")
