"""`python -m build_backend FOLDER` makes the sdist, and a wheel for each platform."""

import argparse
import sys
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from translator.building import translate_checkout
from translator.compiler import CompilerError
from translator.platforms import PLATFORMS
from translator.source import TranslationError

from .distributions import make_sdist, make_wheel


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m build_backend", description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    report = sys.stdout
    try:
        c_files = translate_checkout()
        with redirect_stdout(StringIO()):  # setuptools names every file that it copies
            print(folder / make_sdist(folder), file=report, flush=True)
            for platform in PLATFORMS:
                print(folder / make_wheel(folder, c_files, platform), file=report, flush=True)
    except (TranslationError, CompilerError, OSError) as error:
        sys.exit(str(error))


main()
