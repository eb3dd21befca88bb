import contextlib
import os
import threading

import pytest

from ringlet.tools.audio.reader import open_audio


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "misnamed.dat").write_bytes(content)
        return tmp_path / "misnamed.dat"

    return save


@pytest.fixture(params=["file", "pipe"])
def read(request, saved, tmp_path):
    """Reads bytes as a file, and as a pipe that delivers them in odd pieces."""

    def feed(pipe, content):
        with contextlib.suppress(BrokenPipeError), pipe.open("wb", buffering=0) as file:
            for start in range(0, len(content), 1001):
                file.write(content[start : start + 1001])

    def read(content, **options):
        if request.param == "file":
            path = saved(content)
        else:
            os.mkfifo(path := tmp_path / f"pipe {len(list(tmp_path.iterdir()))}")
            threading.Thread(target=feed, args=(path, content), daemon=True).start()
        with open_audio(path, **options) as audio:
            return audio.read()

    return read
