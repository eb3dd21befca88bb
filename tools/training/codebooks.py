"""Trains the multi-stage quantiser of the line spectral frequencies."""

from collections.abc import Sequence

import numpy as np

from ringlet.arrays import Floats, Integers, Pcm, Record
from ringlet.encoder.analysis import Listener
from ringlet.encoder.files import whole_frames
from ringlet.encoder.lpc_analysis import line_weights, measure_lines
from ringlet.format.limits import CODEBOOK_SIZE

from .formulas import rounded

_ROUNDS = 25
_QUIET = 1e-3
"""Frames under this share of their clip's mean power count for a fifth."""


def train_codebooks(band: Record, search: Record, clips: Sequence[Pcm]) -> Integers:
    """Each stage is fitted by weighted k-means to what the earlier ones leave, so any number of them can be sent."""
    lines, importance = map(np.concatenate, zip(*(_lines_of(band, search, clip) for clip in clips), strict=True))
    weights = (np.array([line_weights(row) for row in lines]) * importance[:, None]).astype(np.float32)
    mean = lines.mean(axis=0)
    rest, random, books = (lines - mean).astype(np.float32), np.random.default_rng(0), []
    for _ in range(band.stage_counts[-1]):
        book = rest[random.choice(len(rest), CODEBOOK_SIZE, replace=False)] / 2
        pulls = np.hstack([weights * rest, weights])
        for _ in range(_ROUNDS):
            nearest = (pulls @ np.hstack([-2 * book, book * book]).T).argmin(axis=1)
            sums = np.array([np.bincount(nearest, column, CODEBOOK_SIZE) for column in pulls.T], np.float32).T
            book = sums[:, : band.order] / (sums[:, band.order :] + 1e-9)
        rest -= book[nearest]
        books.append(book)
    books[0] = books[0] + mean
    return rounded(np.concatenate(books))


def _lines_of(band: Record, search: Record, clip: Pcm) -> tuple[Floats, Floats]:
    size = int(band.samples)
    frames = np.concatenate(list(whole_frames([clip], size)))
    signal = Listener(band, search, "autocorrelation").take(frames, 1).emphasised
    ends = len(signal) - size * np.arange(len(frames))[::-1]
    powers = np.mean(frames.astype(float) ** 2, axis=1)
    lines = np.array([measure_lines(band, search, signal[:end]) for end in ends])
    return lines[powers > 0], np.where(powers > _QUIET * powers.mean(), 1.0, 0.2)[powers > 0]
