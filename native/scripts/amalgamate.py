"""Join the C library's sources into one file, on standard output. It needs only the standard library."""

import argparse
import re
import sys
from pathlib import Path

_OPENING = """\
// The Ringlet speech codec in one file, made by `make -C native`. Compile it as C99 or later, beside ringlet.h.
// Link with -lm. For speed use -O3 -fno-math-errno, and -march=x86-64-v3 if every CPU that runs it will have AVX2.

#include "ringlet.h"

#define RL_ONE_FILE
"""
_INCLUDE = re.compile(r'^#include "(?:.*/)?(.+)"\n', re.MULTILINE)


def amalgamate(paths: list[Path]) -> str:
    """The .c files in order, with each of the headers in the place where it is first included."""
    headers = {path.name: path for path in paths if path.suffix == ".h"}

    def text_of(path: Path) -> str:
        text = _INCLUDE.sub(included, path.read_text("utf-8"))
        return f"\n// ======== {path.name} ========\n\n{text}"

    def included(line: re.Match[str]) -> str:
        return text_of(headers.pop(line[1])) if line[1] in headers else ""

    return _OPENING + "".join(text_of(path) for path in paths if path.suffix == ".c")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="the .c files, and every header but ringlet.h")
    sys.stdout.buffer.write(amalgamate(parser.parse_args().files).encode())


if __name__ == "__main__":
    main()
