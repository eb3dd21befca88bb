"""Make test vectors.

python -m ringlet.tools.conformance renew-encoder    after the encoder has changed
python -m ringlet.tools.conformance add-decoder      after a recipe has been added; no vector that exists is touched
"""

import argparse
from pathlib import Path

from ringlet.errors import RingletError

from ..terminal import explain
from .decoder_vectors import add_decoder_vectors
from .encoder_vectors import renew_encoder_vectors
from .folder import VECTORS, Folder

_JOBS = {"renew-encoder": ("encoder", renew_encoder_vectors), "add-decoder": ("decoder", add_decoder_vectors)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=_JOBS)
    parser.add_argument("--folder", type=Path, default=VECTORS, help="holds decoder/ and encoder/ (default: vectors/)")
    arguments = parser.parse_args()
    kind, make = _JOBS[arguments.job]
    try:
        names = list(make(Folder(arguments.folder / kind)))
    except (RingletError, OSError) as error:
        parser.exit(1, f"error: {explain(error)}\n")
    if not names:
        parser.exit(1, "error: every decoder vector exists, and none is ever remade\n")
    print(f"Wrote {len(names)} {kind} vectors: {', '.join(names)}")


if __name__ == "__main__":
    main()
