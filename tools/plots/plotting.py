"""What every picture shares. matplotlib is an extra, so it is imported on first use, and never opens a window."""

import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ringlet.arrays import Floats, Pcm
from ringlet.errors import InputError

from ..extras import import_extra
from ..output import create_output

PICTURE_FORMATS = ("png", "svg", "pdf")
RANGE_DB = 80
MOST_COLUMNS = 3000


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    title: str = "",
    size: tuple[float, float] | None = None,
    heights: Sequence[float] | None = None,
    sharex: bool | str = "col",
) -> tuple[Any, list[Any]]:
    """A figure of `size` inches and its axes, row by row. `title` is drawn as it stands."""
    figures = import_extra("matplotlib.figure", extra="plot")
    figure = figures.Figure(figsize=size or (11, 1 + 2.4 * rows), layout="constrained")
    axes = figure.subplots(rows, columns, sharex=sharex, squeeze=False, height_ratios=heights)
    if title:
        figure.suptitle(literal(title))
    return figure, list(axes.flat)


def literal(text: str) -> str:
    """A user's `text`, such as a file name, made safe to draw: no formulas, no control characters."""
    return "".join(letter if letter.isprintable() else "?" for letter in text).replace("$", r"\$")


def spectrogram(
    axes: Any, samples: Floats | Pcm, rate: int, *, window_ms: float = 32, top_db: float | None = None
) -> float:
    """Draw `samples` over seconds and hertz. Returns the brightest level, to pass as the `top_db` of its neighbours."""
    signal = samples / 32768 if samples.dtype == np.int16 else samples
    width = max(4, round(rate * window_ms / 1000))
    hop = max(width // 8, len(signal) // MOST_COLUMNS, 1)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(signal, (width // 2, width - width // 2)), width)[::hop]
    window = np.hanning(width)
    levels = 20 * np.log10(np.abs(np.fft.rfft(frames * window, 2 * width)) * 2 / window.sum() + 1e-9)
    # The floor keeps digital silence dark.
    top = max(float(levels.max()), -RANGE_DB) if top_db is None else top_db
    extent = (0, max(len(signal), 1) / rate, 0, rate / 2)
    axes.imshow(levels.T, origin="lower", aspect="auto", extent=extent, cmap="magma", vmin=top - RANGE_DB, vmax=top)
    axes.set_ylabel("Hz")
    return top


def picture_format(path: Path) -> str:
    """The format that `path` names by its suffix; PNG where it has none, as `-` has."""
    suffix = Path(path).suffix.lower().removeprefix(".") or "png"
    if suffix not in PICTURE_FORMATS:
        raise InputError(f"a picture's name must end in .png, .svg or .pdf: {path}")
    return suffix


def check_picture(path: Path) -> None:
    """Refuse, before any long work, a picture that could not be drawn."""
    picture_format(path)
    import_extra("matplotlib.figure", extra="plot")


def save_figure(figure: Any, path: Path, *, force: bool, inputs: Iterable[Path] = ()) -> None:
    """Write `figure` whole or not at all, and never over one of `inputs`."""
    kind = picture_format(path)
    with create_output(path, force=force, inputs=tuple(inputs)) as file, warnings.catch_warnings():
        # A file name in a script that the font lacks is drawn as boxes, which needs no warning per letter.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure.savefig(file, format=kind, dpi=110)
