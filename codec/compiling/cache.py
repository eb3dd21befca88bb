"""Compiled kernels on disk, in place of numba's own cache.

numba's looks at a kernel's own file alone, ignores bounds checking, trusts a file that was cut short, and keeps an
index that two processes can race for. Here each compiled form is one file, named after all that it depends on.
"""

import hashlib
import os
import pickle
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from numba.core import serialize, sigutils
from numba.core.base import BaseContext
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from .sources import source_digest

KEPT_DAYS = 30
"""A kernel that no run has loaded for this long is deleted when another is saved."""
_OUR_NAMES = re.compile(r"[0-9a-f]{16}|.+\.kernel(\..+\.part)?")  # the first release made a folder of 16 digits
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    def __init__(self, function: Callable[..., object]) -> None:
        self._module, self._name = function.__module__, function.__name__
        self._sources = source_digest(self._module)  # now, while the files are as they were imported

    @property
    def cache_path(self) -> Path | None:
        return cache_folder()

    def load_overload(self, signature: object, context: BaseContext) -> CompileResult | None:
        context.refresh()
        path = self._path(signature, context)
        try:
            stored = path.read_bytes() if path else b""
        except OSError:
            return None
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if path is None or hashlib.sha256(payload).digest() != checksum:
            return None
        with suppress(OSError):
            os.utime(path)
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: object, compiled: CompileResult) -> None:
        path = self._path(signature, compiled.target_context)
        if path is None or compiled.library.has_dynamic_globals:  # those are addresses in this process
            return
        payload = serialize.dumps(compiled._reduce())
        part = path.with_name(f"{path.name}.{os.urandom(8).hex()}.part")
        with suppress(OSError):  # a full disk costs a compile, and no more
            try:
                part.write_bytes(hashlib.sha256(payload).digest() + payload)
                part.replace(path)
            finally:
                part.unlink(missing_ok=True)
            _delete_unused(path.parent)

    def _path(self, signature: object, context: BaseContext) -> Path | None:
        arguments, _ = sigutils.normalize_signature(signature)
        machine = context.codegen().magic_tuple(), sys.version, numba.__version__, os.environ.get("NUMBA_BOUNDSCHECK")
        key = hashlib.sha256(self._sources + repr((self._module, list(map(str, arguments)), machine)).encode())
        folder = cache_folder()
        return folder and folder / f"{self._name.strip('_')}-{key.hexdigest()[:24]}.kernel"


@cache
def cache_folder() -> Path | None:
    """The first of the usual places that can be written to, or else the first that already holds kernels."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folders = [Path(root, "ringlet") for root in (os.environ.get("NUMBA_CACHE_DIR"), user_cache) if root]
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    for folder in folders:
        with suppress(OSError):
            if any(folder.glob("*.kernel")):
                return folder
    return None


@cache
def _delete_unused(folder: Path) -> None:
    oldest = time.time() - KEPT_DAYS * 24 * 3600
    for entry in folder.iterdir():
        with suppress(OSError):  # another process may be at the same work
            if _OUR_NAMES.fullmatch(entry.name) and entry.stat().st_mtime < oldest:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
