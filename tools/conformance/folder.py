"""A folder of vectors, whose manifest vouches for every byte. The manifest is in the form that `sha256sum` reads."""

import gzip
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

from ringlet.arrays import Pcm
from ringlet.errors import RingletError

from ..output import create_output
from .streams import from_raw, to_raw

VECTORS = Path(str(files("ringlet.vectors")))
MANIFEST = "SHA256SUMS"
_LARGEST_PLAIN_FILE = 1 << 20


def folder_name(kind: str, version: int) -> str:
    """Of a format's vectors for the "decoder" or the "encoder"."""
    return kind if version == 1 else f"{kind}{version}"


class Failure(RingletError):
    """Why one vector failed."""


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path
        manifest = path / MANIFEST
        lines = manifest.read_text("ascii", errors="replace").splitlines() if manifest.is_file() else []
        self._digests = {name: digest for digest, _, name in (line.partition("  ") for line in lines)}

    def knows(self, name: str) -> bool:
        """Whether the file is here, or should be."""
        return name in self._digests or (self._path / name).exists()

    def read(self, name: str) -> bytes:
        if not (self._path / name).is_file():
            raise Failure(f"{name} is missing from {self._path}")
        if name not in self._digests:
            raise Failure(f"{name} is missing from {self._path / MANIFEST}")
        data = (self._path / name).read_bytes()
        if sha256(data).hexdigest() != self._digests[name]:
            raise Failure(f"{name} has been altered: its SHA-256 is not the one in {self._path / MANIFEST}")
        return data

    def samples_file(self, vector: str) -> str:
        """Where a decoder vector's samples are. Those of a long one are compressed."""
        return f"{vector}.raw.gz" if self.knows(f"{vector}.raw.gz") else f"{vector}.raw"

    def read_samples(self, vector: str) -> Pcm:
        name = self.samples_file(vector)
        return from_raw(gzip.decompress(self.read(name)) if name.endswith(".gz") else self.read(name))

    def write_samples(self, vector: str, samples: Pcm) -> None:
        raw = to_raw(samples)
        if len(raw) > _LARGEST_PLAIN_FILE:
            self.write(f"{vector}.raw.gz", gzip.compress(raw, mtime=0))
        else:
            self.write(f"{vector}.raw", raw)

    def write(self, name: str, data: bytes, *, force: bool = False) -> None:
        self._path.mkdir(parents=True, exist_ok=True)
        with create_output(self._path / name, force=force) as file:
            file.write(data)
        self._digests[name] = sha256(data).hexdigest()
        with create_output(self._path / MANIFEST, force=True, text=True) as file:
            file.writelines(f"{digest}  {name}\n" for name, digest in sorted(self._digests.items()))
