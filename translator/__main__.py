"""`python -m translator c FOLDER` writes the C, and `python -m translator library` builds what Python loads."""

import argparse
import sys
from pathlib import Path

from .building import translate_checkout, update_library
from .compiler import CompilerError
from .source import TranslationError


def write_c(folder: Path, is_checked: bool) -> None:
    files = translate_checkout(is_checked)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m translator", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("library")
    commands.add_parser("c").add_argument("folder", type=Path)
    for command in commands.choices.values():
        command.add_argument("--checked", action="store_true", help="test every index as the code runs")
    arguments = parser.parse_args()
    try:
        if arguments.command == "c":
            write_c(arguments.folder, arguments.checked)
        else:
            update_library(arguments.checked)
    except (TranslationError, CompilerError, OSError) as error:
        sys.exit(str(error))


main()
