"""The listening test as one HTML file, which holds its own style, scripts and sounds."""

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from string import Template

from ...terminal import printable
from ...web.pages import inline_script
from .rounds import Round

_FOLDER = Path(__file__).parent


def listening_page(rounds: Sequence[Round]) -> str:
    # With no "<" in it, no file name can end the script element that holds the data.
    data = json.dumps([_round_entry(each) for each in rounds]).replace("<", "\\u003c")
    return Template(_read("page.html")).substitute(
        style=_read("page.css"),
        script=inline_script(_FOLDER / "page.mjs"),
        rounds=data,
        test_id=sha256(data.encode()).hexdigest()[:16],
    )


def _round_entry(heard: Round) -> dict[str, object]:
    condition = {"band": heard.plan.band, "target_kbps": heard.kbps, "loss_percent": round(100 * heard.plan.loss, 4)}
    key = [{**condition, "codec": sound.name, "kbps": sound.kbps and round(sound.kbps, 2)} for sound in heard.sounds]
    return {
        "clip": printable(heard.clip.name),
        "rate": heard.clip.rate,
        "sounds": [_base64(sound.samples.astype("<i2").tobytes()) for sound in heard.sounds],
        "key": _base64(json.dumps(key).encode()),  # so that a glance at the source spoils nothing
    }


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _base64(data: bytes) -> str:
    return b64encode(data).decode()
