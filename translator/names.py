"""Python's names in C, where some are taken."""

import re
from collections.abc import Collection
from pathlib import Path

HAND_WRITTEN = Path(__file__).with_name("c")

_OF_C = re.compile(
    "asm|auto|bool|case|char|const|default|do|double|enum|extern|false|float|goto|inline|int|long|register|restrict|"
    "short|signed|sizeof|static|struct|switch|true|typedef|typeof|union|unsigned|void|volatile|"
    r"errno|linux|stderr|unix|EOF|INFINITY|NAN|NULL|U?INT\d+_M(AX|IN)|(u?int\d+|size)_t"
)
_OF_HEADERS = {"Vector", "part", "part_mask", "float_bits"}.union(
    *(re.findall(r"^(?:#define|INLINED \w+) (\w+)", path.read_text("utf-8"), re.M) for path in HAND_WRITTEN.glob("*.h"))
)
_MADE_UP = re.compile(r"(held|repeat|result)\d+|unnamed|rl_\w+")
_DERIVED = re.compile(r"(\w+)_(length|columns|size\d+|stop|step)")


def is_taken(name: str) -> bool:
    """By C, or by the files in c/."""
    return name in _OF_HEADERS or bool(_OF_C.fullmatch(name))


def field_name(name: str) -> str:
    return name + "_" * is_taken(name)


def local_name(name: str, neighbours: Collection[str]) -> str:
    """It also gives way to constants, and to the names that the translator makes up or derives from its neighbours'."""
    derived = _DERIVED.fullmatch(name)
    if name.isupper() or _MADE_UP.fullmatch(name) or (derived and derived[1] in neighbours):
        return f"{name}_"
    return "unnamed" if name == "_" else field_name(name)


def dimension_name(array: str, axis: int) -> str:
    return f"{array}_{('length', 'columns')[axis] if axis < 2 else f'size{axis}'}"
