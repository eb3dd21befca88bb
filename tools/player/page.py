"""Putting the player, the decoder and a stream into one page that needs no other file."""

import html
import re
from base64 import b64encode
from importlib import resources

_PLAYER = resources.files(__package__)
_WEIGHTS = resources.files("ringlet") / "enhancer" / "weights.f16"
# Each comes after those that it imports.
_MODULES = "elements recording channel upsampler renderer transport fft spectrogram packet_bars player main"
_PLACE = re.compile(r"<!-- page.py: (\w+) -->")
_LOCAL_IMPORT = re.compile(r'^import \{[^}]*\} from "\.[^"]*";\n', re.MULTILINE)


def player_page(stream: bytes, name: str) -> str:
    """The page for the bytes of a .rlt file. `name` stands in for a missing title."""
    files = {"stream": stream, "wasm": (_PLAYER / "ringlet.wasm").read_bytes(), "weights": _WEIGHTS.read_bytes()}
    parts = {
        "style": f"<style>\n{_text('web/style.css')}</style>",
        "files": "\n".join(_embedded(*file) for file in files.items()),
        "script": f'<script id="code" type="module" data-name="{html.escape(name)}">\n{_script()}</script>',
    }
    return _PLACE.sub(lambda place: parts[place[1]], _text("web/index.html"))


def _embedded(name: str, data: bytes) -> str:
    return f'<script id="{name}" type="application/octet-stream">{b64encode(data).decode()}</script>'


def _script() -> str:
    """The modules as one, because a page at a file: address may not import."""
    paths = ("ringlet.mjs", *(f"web/{module}.mjs" for module in _MODULES.split()))
    return "\n".join(_LOCAL_IMPORT.sub("", _text(path)) for path in paths)


def _text(path: str) -> str:
    return (_PLAYER / path).read_text("utf-8")
