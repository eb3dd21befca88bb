"""Putting the player, the codec and a stream into one page that needs no other file."""

import gzip
import html
import re
from base64 import b64encode
from importlib import resources
from pathlib import Path

from ..web.pages import inline_script

_PLAYER = Path(__file__).parent
_WEIGHTS = resources.files("ringlet") / "enhancer" / "weights.f16"
_PLACE = re.compile(r"<!-- page.py: (\w+) -->")


def player_page(stream: bytes = b"", name: str = "") -> str:
    """The page for the bytes of a .rlt file, if there is one. `name` stands in for a missing title."""
    wasm = gzip.compress((_PLAYER / "ringlet.wasm").read_bytes(), compresslevel=6, mtime=0)
    worklet = _text("web/microphone_worklet.mjs").encode()
    files = {"stream": stream, "wasm": wasm, "weights": _WEIGHTS.read_bytes(), "worklet": worklet}
    script = inline_script(_PLAYER / "web" / "main.mjs")
    parts = {
        "style": f"<style>\n{_text('web/style.css')}</style>",
        "files": "\n".join(_embedded(*file) for file in files.items()),
        "script": f'<script id="code" type="module" data-name="{html.escape(name)}">\n{script}</script>',
    }
    return _PLACE.sub(lambda place: parts[place[1]], _text("web/index.html"))


def _embedded(name: str, data: bytes) -> str:
    return f'<script id="{name}" type="application/octet-stream">{b64encode(data).decode()}</script>'


def _text(path: str) -> str:
    return (_PLAYER / path).read_text("utf-8")
