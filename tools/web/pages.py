"""Writing a page that needs no other file."""

import re
from pathlib import Path

from ringlet.errors import InputError

_LOCAL_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]*)";\n', re.MULTILINE)


def check_page_name(path: Path) -> None:
    """A name with no extension passes, since it may be `-` or a device's."""
    if path.suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"cannot write a web page as {path}: end its name in .html")


def inline_script(main: Path) -> str:
    """A module and all that it imports as one, because a page at a file: address may not import."""
    modules: dict[Path, str] = {}

    def add(path: Path) -> None:
        if path not in modules:
            text = path.read_text("utf-8")
            for imported in _LOCAL_IMPORT.findall(text):
                add((path.parent / imported).resolve())
            modules[path] = _LOCAL_IMPORT.sub("", text)

    add(main)
    return "\n".join(modules.values())
