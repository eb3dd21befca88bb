"""A digest of all that a module's kernels may have been compiled from."""

import hashlib
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

_TABLES = Path(__file__).parents[1] / "tables"
_DATA_SUFFIXES = ".txt", ".csv"
# A kernel sees only its module's globals, so imports inside functions do not count.
_IMPORT = re.compile(r"^(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


@cache
def source_digest(module: str) -> bytes:
    """Covers the module, all that it imports from its own package or Ringlet, the data beside them, and the tables."""
    packages = "ringlet", (sys.modules[module].__package__ or module).partition(".")[0]
    seen, waiting = {module}, [module]
    while waiting:
        for name in _imports(waiting.pop()):
            if name not in seen and name.partition(".")[0] in packages:
                seen.add(name)
                waiting.append(name)
    sources = [_source(name) for name in sorted(seen)]
    folders = [*dict.fromkeys(source.parent for source in sources), *sorted(_TABLES.iterdir())]
    return hashlib.sha256(b"".join([*map(_file_digest, sources), *map(_data_digest, folders)])).digest()


def _source(module: str) -> Path:
    return Path(sys.modules[module].__file__ or "")


@cache
def _imports(module: str) -> list[str]:
    """The modules that this one imports at its top."""

    def candidates() -> Iterator[str]:
        for origin, names, whole in _IMPORT.findall(_source(module).read_text("utf-8")):
            base = whole or resolve_name(origin, sys.modules[module].__package__)
            yield base
            yield from (f"{base}.{name}" for name in re.findall(r"\w+", names))

    return [name for name in candidates() if getattr(sys.modules.get(name), "__file__", None)]


@cache
def _file_digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


@cache
def _data_digest(folder: Path) -> bytes:
    return b"".join(_file_digest(path) for path in sorted(folder.glob("*")) if path.suffix in _DATA_SUFFIXES)
