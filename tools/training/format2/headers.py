"""The weights of a header's fields, given the header before, and those of the parts' shares."""

from collections.abc import Sequence
from itertools import cycle, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ringlet.arrays import Floats, Integers, Pcm
from ringlet.encoder.format2.files import encode_long_packets
from ringlet.format.band import Band, load_band
from ringlet.format.fixed_point import OCTAVE
from ringlet.format.header import UNVOICED, VOICED
from ringlet.format.limits import CODEBOOK_SIZE, LEVELS, MAX_ORDER, MAX_STAGES, PERIODS
from ringlet.format2.headers import BELL_TOP, PERSISTENCE_Q8
from ringlet.format2.limits import MAX_FRAMES
from ringlet.format2.packet import Lead, read_lead
from ringlet.format2.priors import SHARE_REACH
from ringlet.format2.table import foretold_share
from ringlet.mode import Mode
from ringlet.settings import Settings

from .counts import weights_of

Headers = NDArray[np.void]

_KBPS = {"narrow": (4, 6, 8, 16), "wide": (6, 6, 9, 12, 16, 32)}
_NEXT_KINDS = np.array(
    # Silence, comfort noise, unvoiced, voiced, and not sent. The speech has no pauses to train the rest on.
    [
        [224, 2, 12, 2, 16],
        [2, 80, 10, 4, 160],
        [1, 2, 0, 0, 1],
        [1, 1, 0, 0, 1],
        [8, 16, 6, 2, 224],
        [4, 3, 0, 0, 3],  # the first channel's first frame
        [64, 6, 0, 0, 16],  # and the second's
    ]
)
_MOST_PAIRS = 40_000


def train_headers(band_name: str, clips: Sequence[Pcm]) -> dict[str, Integers]:
    mode = Mode(band_name, 2, frames=MAX_FRAMES)
    packets, share_misses = _observe(mode, clips)
    before, after = packets[:, :-1].ravel(), packets[:, 1:].ravel()
    is_speech = np.isin(before["kind"], (UNVOICED, VOICED)) & np.isin(after["kind"], (UNVOICED, VOICED))
    before, after = before[is_speech], after[is_speech]
    period_changes = np.abs(after["period"] - before["period"])[(before["kind"] == VOICED) & (after["kind"] == VOICED)]
    period_counts = np.bincount(period_changes, minlength=PERIODS) / np.r_[1, np.full(PERIODS - 1, 2)]
    return {
        "next_kinds": _next_kinds(before["kind"], after["kind"]),
        "level_changes": weights_of(
            np.bincount(after["level"] - before["level"] + LEVELS - 1, minlength=2 * LEVELS - 1)
        ),
        "period_changes": weights_of(period_counts, 16384, smoothing=0.7),
        "share_changes": weights_of(np.bincount(share_misses + 2 * SHARE_REACH, minlength=4 * SHARE_REACH + 1)),
        **_lsf_tables(load_band(mode.frame_rate), before[:_MOST_PAIRS], after[:_MOST_PAIRS]),
    }


def _observe(mode: Mode, clips: Sequence[Pcm]) -> tuple[Headers, Integers]:
    """A row of headers for each packet, and by how much each later share missed what was foretold."""
    lead, rows, misses = Lead.new(), [], []
    for clip, kbps in zip(clips, cycle(_KBPS[mode.band])):
        for packet in encode_long_packets([clip], mode, Settings(kbps)):
            read_lead(packet, lead)
            rows.append(np.array(lead.table.headers[: mode.parts]))
            sharing = np.flatnonzero(lead.strides[: mode.parts]).tolist()
            misses += [
                lead.table.shares[part] - foretold_share(lead.table, last, part) for last, part in pairwise(sharing)
            ]
    return np.array(rows)[np.random.default_rng(0).permutation(len(rows))], np.array(misses)


def _next_kinds(before: Integers, after: Integers) -> Integers:
    weights = _NEXT_KINDS.copy()
    for row, kinds in (
        (UNVOICED, after[before == UNVOICED]),
        (VOICED, after[before == VOICED]),
        (5, after),
        (6, after),
    ):
        weights[row, UNVOICED : VOICED + 1] = weights_of(
            np.bincount(kinds - UNVOICED, minlength=2), 256 - weights[row].sum()
        )
    return weights


def _lsf_tables(band: Band, before: Headers, after: Headers) -> dict[str, Integers]:
    books = np.asarray(band.codebooks, float).reshape(MAX_STAGES, CODEBOOK_SIZE, MAX_ORDER)
    earlier, later = (_chosen_rows(band, books, each).sum(axis=1) for each in (before, after))
    means = later.mean(axis=0)
    rest = means + (earlier - means) * PERSISTENCE_Q8 / 256
    misses = np.abs(later - rest).mean(axis=0)[: band.order]
    scales = np.r_[misses.mean() / misses, np.zeros(MAX_ORDER - band.order)]
    bells = []
    for stage, book in enumerate(books[: band.stage_counts[-1]]):
        is_sent = np.asarray(band.stage_counts)[after["detail"]] > stage
        taken = after["lsf_indices"][is_sent, stage]
        bells.append(_fit_bells(cdist(rest[is_sent] * scales, book * scales, "sqeuclidean"), taken))
        rest[is_sent] -= book[taken]
    tables = {"lsf_means": means, "lsf_scales": 256 * scales, "lsf_bells": np.array(bells)}
    return {name: np.rint(values).astype(np.int64) for name, values in tables.items()}


def _chosen_rows(band: Band, books: Floats, headers: Headers) -> Floats:
    is_sent = np.asarray(band.stage_counts)[headers["detail"]][:, None] > np.arange(MAX_STAGES)
    return books[np.arange(MAX_STAGES), headers["lsf_indices"] * is_sent] * is_sent[:, :, None]


def _fit_bells(distances: Floats, taken: Integers) -> Floats:
    further = (distances - distances.min(axis=1, keepdims=True)).astype(np.float32)[:10_000] / 2**16 / OCTAVE

    def bells_of(logs: Floats) -> Floats:
        return np.array([np.exp(logs[0]), np.exp(logs[1]), min(logs[2] * OCTAVE, BELL_TOP)], np.float32)

    def mean_bits(logs: Floats) -> float:
        narrow, broad, height = bells_of(logs)
        weights = 1 + np.exp2(BELL_TOP / OCTAVE - further * narrow) + np.exp2(height / OCTAVE - further * broad)
        return float(np.log2(weights.sum(axis=1) / weights[np.arange(len(weights)), taken[: len(weights)]]).mean())

    start = -np.log(np.median(further))
    return bells_of(minimize(mean_bits, [start + 2, start + 0.5, 7], method="Nelder-Mead", tol=2e-3).x)
