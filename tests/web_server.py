"""A server on the loopback for a folder and for files in memory, which can behave as badly as real ones do."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Event, Thread

_TYPES = {".html": "text/html; charset=utf-8", ".mjs": "text/javascript", ".js": "text/javascript"}


@dataclass
class Served:
    """A file, how it is served, and the (start, length) of each body that was sent."""

    data: bytes
    has_ranges: bool = True
    has_head: bool = True
    shows_range: bool = True  # in Content-Range, which a page of another origin cannot see unless it is exposed
    drops_after: int | None = None  # bytes of each body
    waits_after: int | None = None  # bytes of a body, until `resume` is set
    status: Callable[[int], int | None] = lambda start: None
    resume: Event = field(default_factory=Event)
    sent: list[tuple[int, int]] = field(default_factory=list)

    @property
    def bytes_sent(self):
        return sum(length for _, length in self.sent)


class Site(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.files, self.requests = Path(folder), {}, defaultdict(int)

    def add(self, name, data, **behaviour):
        self.files[name] = Served(data, **behaviour)
        return self.files[name]

    def url(self, name):
        return f"http://127.0.0.1:{self.server_port}/{name}"


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def log_message(self, *_):
        pass

    def do_GET(self):
        name = self.path[1:].partition("?")[0]
        self.server.requests[name] += 1
        path = self.server.folder / name
        served = self.server.files.get(name) or (Served(path.read_bytes()) if path.is_file() else None)
        if not served:
            return self._answer(404, 0)
        if self.command == "HEAD" and not served.has_head:
            return self._answer(405, 0)
        size = len(served.data)
        asked = served.has_ranges and re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        start, stop = (int(asked[1]), min(int(asked[2] or size) + 1, size)) if asked else (0, size)
        if refusal := served.status(start) or (asked and start >= size and 416):
            return self._answer(refusal, 0)
        headers = {"Content-Type": _TYPES.get(path.suffix, "application/octet-stream")}
        if asked and served.shows_range:
            headers["Content-Range"] = f"bytes {start}-{stop - 1}/{size}"
        self._answer(206 if asked else 200, stop - start, headers)
        if self.command == "GET":
            self._send_body(served, start, stop)

    do_HEAD = do_GET

    def _answer(self, status, length, headers=None):
        self.send_response(status)
        usual = {"Content-Length": length, "Cache-Control": "no-store", "Access-Control-Allow-Origin": "*"}
        for name, value in (usual | (headers or {})).items():
            self.send_header(name, str(value))
        self.end_headers()

    def _send_body(self, served, start, stop):
        body = served.data[start:stop][: served.drops_after]
        served.sent.append((start, len(body)))
        self.close_connection = len(body) < stop - start
        self.wfile.write(body[: served.waits_after])
        if served.waits_after is not None and served.resume.wait(60):
            self.wfile.write(body[served.waits_after :])


@contextmanager
def serving(folder):
    with Site(folder) as site:
        Thread(target=site.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield site
        finally:
            site.shutdown()
