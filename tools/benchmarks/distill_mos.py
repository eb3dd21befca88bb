"""Distill-MOS (Stahl and Gamper, 2025): a network that predicts how listeners would rate a recording."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np
import soxr

from ringlet.arrays import Floats

from ..extras import import_extra

_RATE = 16000


def predict(samples: Floats, rate: int) -> float:
    model, torch = load_model(), import_extra("torch", extra="mos")
    batch = torch.from_numpy(soxr.resample(samples, rate, _RATE).astype(np.float32)).unsqueeze(0)
    with torch.inference_mode():
        return float(model(batch).item())


@cache
def load_model() -> Any:
    # The package reads files with torchaudio, which is tied to one build of torch. We hand it samples.
    with _placeholder_for("torchaudio"):
        package = import_extra("distillmos", extra="mos")
    import_extra("torch", extra="mos").set_num_threads(1)  # --jobs decides how many cores score.
    with redirect_stdout(io.StringIO()):  # It announces its weights, which would spoil --json.
        return package.ConvTransformerSQAModel().eval()


@contextmanager
def _placeholder_for(name: str) -> Iterator[None]:
    """Within the block, importing `name` gives an empty module, unless the real one is loaded already."""
    placeholder = ModuleType(name)
    sys.modules.setdefault(name, placeholder)
    try:
        yield
    finally:
        if sys.modules[name] is placeholder:
            del sys.modules[name]
