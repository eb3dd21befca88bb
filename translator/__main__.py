"""`python -m translator c FOLDER` writes the C, and `python -m translator library` builds what Python loads."""

import argparse
import hashlib
import os
import sys
from pathlib import Path

from ringlet.kernels.library import FOLDER, library_name

from .compiler import CompilerError, compile_library
from .freshness import KERNEL_FOLDERS, digests_of, source_digest, stamp_of
from .program import find_kernels, translate
from .source import TranslationError


def write_c(folder: Path, is_checked: bool) -> None:
    files = translate(find_kernels(*KERNEL_FOLDERS), is_checked)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")


def build_library(is_checked: bool) -> None:
    """It is compiled again only if the C has changed."""
    library, python_digest = FOLDER / library_name(is_checked), source_digest()
    files = translate(find_kernels(*KERNEL_FOLDERS), is_checked)
    c_digest = hashlib.sha256(repr(files).encode()).hexdigest()
    if digests_of(library)[1:] != [c_digest]:
        compile_library(files, library, is_checked)
    stamp_of(library).write_text(f"{python_digest} {c_digest}\n", "ascii")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m translator", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("library")
    commands.add_parser("c").add_argument("folder", type=Path)
    for command in commands.choices.values():
        command.add_argument("--checked", action="store_true", help="test every index as the code runs")
    arguments = parser.parse_args()
    os.environ["RINGLET_KERNELS"] = "python"  # what makes a table may call a kernel
    try:
        if arguments.command == "c":
            write_c(arguments.folder, arguments.checked)
        else:
            build_library(arguments.checked)
    except (TranslationError, CompilerError, OSError) as error:
        sys.exit(str(error))


main()
