"""Trains the multi-stage quantiser of the line spectral frequencies."""

from collections.abc import Sequence

import numpy as np

from ringlet.arrays import Floats, Integers, Pcm
from ringlet.encoder.analysis.lsf_quantiser import lsf_weight
from ringlet.encoder.config import Config
from ringlet.encoder.files import allocated_batches, plan_for
from ringlet.format.band import Band
from ringlet.format.limits import CODEBOOK_SIZE
from ringlet.settings import Settings

from .formulas import rounded

_ROUNDS = 25
_QUIET = 1e-3
"""Frames under this share of their clip's mean power count for a fifth."""


def train_codebooks(band: Band, config: Config, clips: Sequence[Pcm]) -> Integers:
    """Each stage is fitted by weighted k-means to what the earlier ones leave, so any number of them can be sent."""
    lsfs, importance = map(np.concatenate, zip(*(_lsfs_of(band, config, clip) for clip in clips), strict=True))
    weights = (
        np.array([[lsf_weight(row, i) for i in range(band.order)] for row in lsfs]) * importance[:, None]
    ).astype(np.float32)
    mean = lsfs.mean(axis=0)
    rest, random, books = (lsfs - mean).astype(np.float32), np.random.default_rng(0), []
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


def _lsfs_of(band: Band, config: Config, clip: Pcm) -> tuple[Floats, Floats]:
    batches = allocated_batches(band, config, plan_for(config, Settings()), [clip])
    analyses = np.concatenate([np.asarray(batch.analyses[: batch.count])[["samples", "lsfs"]] for batch in batches])
    powers = np.mean(analyses["samples"][:, : band.samples].astype(float) ** 2, axis=1)
    lsfs = analyses["lsfs"][:, : band.order]
    return lsfs[powers > 0], np.where(powers > _QUIET * powers.mean(), 1.0, 0.2)[powers > 0]
