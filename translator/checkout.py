"""The package as it stands in this checkout, whether or not any Ringlet is installed."""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDERS = {"ringlet": "codec", "ringlet.bitstream": "bitstream", "ringlet.tools": "tools"}


def import_from_checkout() -> None:
    for name, folder in FOLDERS.items():
        if name not in sys.modules:
            spec = spec_from_file_location(name, ROOT / folder / "__init__.py")
            assert spec and spec.loader
            sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])


def module_name(path: Path) -> str:
    folder, *rest = path.relative_to(ROOT).with_suffix("").parts
    return ".".join([next(name for name in FOLDERS if FOLDERS[name] == folder), *rest]).removesuffix(".__init__")
