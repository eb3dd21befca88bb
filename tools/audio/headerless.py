"""What a file with no header holds, by its extension or by `--raw`."""

import re
from typing import NamedTuple

from ringlet.errors import InputError

CODINGS = ("pcm", "ulaw", "alaw", "gsm", "g722", "vox")
_TELEPHONE_RATE, _G722_RATE = 8000, 16000


class Headerless(NamedTuple):
    coding: str | None = None
    rate: int | None = None


# As sox and Asterisk name them. Only some names fix the rate.
BY_SUFFIX = {
    **dict.fromkeys((".ulaw", ".ul", ".ulw", ".mu"), Headerless("ulaw")),
    **dict.fromkeys((".alaw", ".al", ".alw"), Headerless("alaw")),
    ".gsm": Headerless("gsm"),
    ".vox": Headerless("vox"),
    ".g722": Headerless("g722", _G722_RATE),
    ".sln": Headerless("pcm"),
    ".sln44": Headerless("pcm", 44100),
    **{f".sln{khz}": Headerless("pcm", 1000 * khz) for khz in (12, 16, 24, 32, 48, 96, 192)},
}


def parse_raw(raw: str | int) -> Headerless:
    """The value of `--raw`: RATE, CODING or CODING:RATE."""
    try:
        return Headerless(rate=int(raw))
    except ValueError:
        found = re.fullmatch(rf"({'|'.join(CODINGS)})(?::(\d{{1,9}}))?", str(raw).lower())
    if not found:
        raise InputError(f"--raw takes RATE, CODING or CODING:RATE, not {raw!r}: the codings are {', '.join(CODINGS)}")
    coding, rate = found[1], int(found[2]) if found[2] else None
    if coding == "g722" and rate not in (None, _G722_RATE):
        raise InputError(f"G.722 is always sampled at {_G722_RATE} Hz: use --raw g722")
    return Headerless(coding, rate)


def coding_and_rate(given: Headerless, suffix: str) -> tuple[str, int]:
    """A bare rate yields to an extension that fixes one, so that it can serve a folder of several kinds."""
    named = BY_SUFFIX.get(suffix, Headerless("pcm"))
    coding = given.coding or named.coding or "pcm"
    named_rate = named.rate if coding == named.coding else None
    rate = named_rate if given.rate is None or (named_rate and not given.coding) else given.rate
    if rate is None and coding == "pcm" and suffix != ".sln":
        raise InputError("headerless PCM needs its sample rate, as in --raw 16000")
    return coding, {"g722": _G722_RATE}.get(coding, _TELEPHONE_RATE) if rate is None else rate
