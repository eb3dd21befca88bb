import os
from contextlib import suppress
from pathlib import Path

import pytest
from checkout import ROOT
from hypothesis import settings

import ringlet

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Stale kernels are rebuilt now, or some test would see the notice. If they cannot be, their tests will say why."""
    with suppress(ringlet.RingletError):
        ringlet.Decoder(8000).decode(None)


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("RINGLET_CORPUS") or ROOT.parent / "shared" / "corpus")
    if not folder.is_dir():
        pytest.skip("needs recorded speech: set RINGLET_CORPUS, as docs/development.md describes")
    return folder
