"""The facts about the tables on which the bounds in docs/format2.md rest, and the lists that the page prints."""

import re
from math import log2

import numpy as np
import pytest
from checkout import DOCS

from ringlet.tools.plain_decoder.format2 import packet, table, top_band, top_levels, upsampler
from ringlet.tools.plain_decoder.format2.headers import bell
from ringlet.tools.plain_decoder.format2.priors import priors_at

both_bands = pytest.mark.parametrize("rate", [8000, 16000])


def most_bits(*rows):
    """That a choice can take, with weights from one of these rows."""
    assert all(min(row) >= 1 and sum(row) <= 65536 for row in rows)
    return max(log2(sum(row) / min(row)) for row in rows)


@both_bands
def test_no_table_is_longer_than_258_bytes(rate):
    priors = priors_at(rate)
    band = priors.band
    shared = most_bits(*priors.next_kinds) + most_bits(band.glide_weights) + most_bits(*band.ramp_weights)
    shared += most_bits(priors.share_changes)
    first = log2(42 * 3 * 256) + 6 * max(band.stage_counts)
    later = most_bits(priors.level_changes) + 5 + most_bits(priors.period_changes * 2)
    later += sum(most_bits([1] + [bell(0, *bells)] * 63) for bells in priors.lsf_bells)
    bits = 8 + 6 * log2(32 * 105) + 12 * shared + 2 * first + 10 * max(first, later)
    # Rounding costs a symbol under a hundredth of a bit, and the seal takes two bytes.
    assert (bits + 200 / 100) / 8 + 2 <= 258


@both_bands
def test_distances_fit_32_bits(rate):
    priors = priors_at(rate)
    largest = np.abs(priors.rows).reshape(-1, 64, priors.band.order).max(axis=1).sum(axis=0)
    assert ((2 * largest + np.abs(priors.means)) ** 2).sum() < 2**31


def test_the_full_bands_tables_keep_their_bounds():
    assert most_bits(top_levels.TOP_BASES, top_levels.TOP_BASE_CHANGES, *top_levels.TOP_STEPS) <= 16
    assert 1280 + 192 * 23 + max(top_levels.TOP_TILT) + 7 * sum(step for *_, step in top_levels.TOP_PASSES) <= 2**14
    assert np.abs(upsampler.PHASES).sum(axis=1).max() <= 2**22


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("layout_weights", table.LAYOUT_WEIGHTS),
        ("spare_strides", packet.SPARE_STRIDES),
        ("top_strides", packet.TOP_STRIDES),
        ("edges", top_band.EDGES),
    ],
)
def test_the_page_prints_the_lists_that_decode_the_vectors(name, values):
    (printed,) = re.findall(rf"^{name} += ([\d ]+)$", (DOCS / "format2.md").read_text("utf-8"), re.MULTILINE)
    assert list(map(int, printed.split())) == values
