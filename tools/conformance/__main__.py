"""Make test vectors.

python -m ringlet.tools.conformance renew-encoder    after the encoder has changed
python -m ringlet.tools.conformance add-decoder      after a recipe has been added; no vector that exists is touched
python -m ringlet.tools.conformance remake-format-2  after format 2 has changed, which it may until it is released
"""

import argparse
import shutil
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from ringlet.errors import RingletError
from ringlet.mode import NEWEST_VERSION

from ..terminal import explain
from .decoder_vectors import add_decoder_vectors
from .encoder_vectors import renew_encoder_vectors
from .folder import VECTORS, Folder, folder_name

_VERSIONS = range(1, NEWEST_VERSION + 1)


def _renew_encoder(vectors: Path) -> Iterator[str]:
    for version in _VERSIONS:
        yield from renew_encoder_vectors(Folder(vectors / folder_name("encoder", version)), version)


def _add_decoder(vectors: Path) -> Iterator[str]:
    for version in _VERSIONS:
        yield from add_decoder_vectors(Folder(vectors / folder_name("decoder", version)), version)


def _remake_format_2(vectors: Path) -> Iterator[str]:
    """The old vectors stay until all the new ones are made."""
    with TemporaryDirectory(prefix="ringlet-") as scratch:
        yield from add_decoder_vectors(Folder(Path(scratch, folder_name("decoder", 2))), 2)
        yield from renew_encoder_vectors(Folder(Path(scratch, folder_name("encoder", 2))), 2)
        for made in Path(scratch).iterdir():
            shutil.rmtree(vectors / made.name, ignore_errors=True)
            shutil.copytree(made, vectors / made.name)


_JOBS = {"renew-encoder": _renew_encoder, "add-decoder": _add_decoder, "remake-format-2": _remake_format_2}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=_JOBS)
    parser.add_argument("--folder", type=Path, default=VECTORS, help="holds the folders of vectors (default: vectors/)")
    arguments = parser.parse_args()
    try:
        names = list(_JOBS[arguments.job](arguments.folder))
    except (RingletError, OSError) as error:
        parser.exit(1, f"error: {explain(error)}\n")
    if not names:
        parser.exit(1, "error: every decoder vector exists, and none is ever remade\n")
    print(f"Wrote {len(names)} vectors: {', '.join(names)}")


if __name__ == "__main__":
    main()
