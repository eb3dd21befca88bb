"""Reads the committed tables: text files of integers, one row to a line, with `#` before a comment."""

from pathlib import Path

import numpy as np

from ..arrays import Integers

TABLES = Path(__file__).parents[1] / "tables"


def read_table(path: Path) -> Integers:
    return np.loadtxt(path, dtype=np.int64, ndmin=1, encoding="utf-8")


def read_tables(band: str) -> dict[str, int | Integers]:
    """The constants and tables of the band with this name, by their names."""
    folder = TABLES / band
    lines = (line.partition("#")[0].split() for line in (folder / "constants.txt").read_text("utf-8").splitlines())
    constants: dict[str, int | Integers] = {name: int(value) for name, value in filter(None, lines)}
    paths = [*folder.glob("*.txt"), TABLES / "common" / "code.txt", TABLES / "common" / "shares.txt"]
    return constants | {path.stem: read_table(path) for path in paths if path.stem != "constants"}
