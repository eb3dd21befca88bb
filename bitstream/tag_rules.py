"""From any names and any amount of text to tags that a stream can hold."""

import re
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Mapping

from ringlet.errors import InputError, RingletWarning

from .chapters import CHAPTER_TAG
from .clock import clock_time, read_time
from .tags import LONGEST_VALUE, ROOM, TAG_NAMES, room_taken

_SHORT_TAG_BYTES = 1000
_MOST_NAMES_LISTED = 8


def check_tags(tags: Mapping[str, str] | None) -> dict[str, str]:
    """A caller's tags as they are stored: the defined ones first, without the empty ones, and no more than fit."""
    return fitted(changed({}, check_changes(tags)))


def check_changes(tags: Mapping[str, str] | None) -> dict[str, str]:
    """A caller's tags under the names that they are stored by. Empty ones stay, since they stand for a removal."""
    if tags is None:
        return {}
    if not isinstance(tags, Mapping):
        raise InputError(f"tags must be a mapping from name to text, not {type(tags).__name__}")
    return join_repeated(_checked(name, value) for name, value in tags.items())


def stored_name(name: str) -> str:
    """The nearest name that the container allows. It is empty if `name` is blank."""
    plain = "".join(each for each in unicodedata.normalize("NFKD", name.strip()) if not unicodedata.combining(each))
    spelled_out = r"[^\W_a-zA-Z0-9]" if re.search(r"[^\W_]", plain) else r"(?s)."
    plain = re.sub(r"\W", "_", re.sub(spelled_out, lambda match: f"u{ord(match[0]):04x}", plain))
    if CHAPTER_TAG.fullmatch(plain):
        return plain.upper()
    return plain.lower() if plain.lower() in TAG_NAMES else plain


def join_repeated(entries: Iterable[tuple[str, str]], separator: str = "; ") -> dict[str, str]:
    """One text for each name, whatever its case, with all the different values that it was given."""
    spellings: dict[str, str] = {}
    values: dict[str, dict[str, None]] = {}
    for name, value in entries:
        values.setdefault(spellings.setdefault(name.lower(), name), {})[value] = None
    return {name: separator.join(filter(None, each)) for name, each in values.items()}


def changed(tags: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """Each change replaces the tag of its name, whatever its case. An empty one removes it, or a whole chapter."""
    pending = {name.lower(): (name, value) for name, value in changes.items()}
    named, removed = set(pending), {name.upper() for name, value in changes.items() if not value}
    entries = []
    for name, value in tags.items():
        match = CHAPTER_TAG.fullmatch(name)
        if name.lower() in pending:
            entries.append(pending.pop(name.lower()))
        elif name.lower() not in named and not (match and f"CHAPTER{match['number']}" in removed):
            entries.append((name, value))
    result = {name: value for name, value in [*entries, *pending.values()] if value}
    return {name: result[name] for name in TAG_NAMES if name in result} | result


def fitted(tags: Mapping[str, str]) -> dict[str, str]:
    """As many as one page holds, with a warning that names the rest."""
    if room_taken(tags) <= ROOM:
        return dict(tags)
    groups: dict[str, dict[str, str]] = {}  # A chapter stays or goes whole.
    for name, value in tags.items():
        match = CHAPTER_TAG.fullmatch(name)
        groups.setdefault(f"chapter {int(match['number'])}" if match else name, {})[name] = value

    def rank(label: str) -> tuple[int, int]:
        if label in TAG_NAMES:
            return 0, 0
        if label not in tags:
            return 2, 0
        size = room_taken(groups[label])
        return 1 if size <= _SHORT_TAG_BYTES else 3, size

    room, kept, left_out = ROOM, set[str](), []
    for label in sorted(groups, key=rank):
        if (size := room_taken(groups[label])) <= room:
            room -= size
            kept.update(groups[label])
        else:
            left_out.append(label)
    _warn(f"a stream holds {ROOM} bytes of tags and chapters, so these are left out: {listed(left_out)}")
    return {name: value for name, value in tags.items() if name in kept}


def listed(names: Collection[str]) -> str:
    """For a message of one line."""
    shown = [name[:60] for name in names][:_MOST_NAMES_LISTED]
    return ", ".join(shown) + (f" and {len(names) - len(shown)} more" if len(names) > len(shown) else "")


def _checked(name: object, value: object) -> tuple[str, str]:
    if not isinstance(name, str) or not (stored := stored_name(name)):
        raise InputError(f"a tag's name must be text that is not blank, not {name!r}")
    if not isinstance(value, str):
        raise InputError(f"the {stored} must be text, not {type(value).__name__}")
    if stored.lower() != name.lower():
        _warn(f"the tag {name!r} is stored as {stored}: a name holds only ASCII letters, digits and underscores")
    if value and (match := CHAPTER_TAG.fullmatch(stored)) and not match["field"]:
        if (seconds := read_time(value)) is None:
            raise InputError(f"{stored} is where a chapter starts, and must be a time such as 1:02:03.5, not {value!r}")
        return stored, clock_time(round(1000 * seconds))
    encoded = value.encode(errors="replace")
    if stored in TAG_NAMES and len(encoded) > LONGEST_VALUE:
        _warn(f"the {stored} is shortened to {LONGEST_VALUE} bytes")
        encoded = encoded[:LONGEST_VALUE]
    return stored, encoded.decode(errors="ignore")


def _warn(message: str) -> None:
    warnings.warn(message, RingletWarning, stacklevel=3)
