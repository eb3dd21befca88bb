"""The facts about the tables on which the bounds in docs/format.md rest."""

from itertools import product

import numpy as np
import pytest

from ringlet.format import limits
from ringlet.format.atoms import MAX_STRIKES
from ringlet.format.band import LONG, STRUCK, TRAIN
from ringlet.format.table_files import read_tables

RANGES = {
    "samples": (1, 320),
    "order": (2, 16),
    "gamma_q15 harmonic_tap_q15 postfilter_fade_q15": (0, 2**15),
    "postfilter_q15": (-(2**14), 2**14),
    "tilt_zero_q15 tilt_pole1_q15 tilt_pole2_q15": (-(2**16), 2**16),
    "ramp_step": (0, 512),
    "peak_favour_q8 fill_pulse_q8": (0, 256),
    "top_amplitude": (0, 3839),
    "round_bits round_growth round_most": (0, limits.MAX_ROUND_BITS - 1),
    "bit_drop lsf_gap": (1, 2**13),
    "conceal_fade conceal_hasten conceal_unvoiced": (0, 2**13),
    "noise_curve": (-(2**11), 2**11),
    "code": (-(2**14), 2**14),
    "shares": (0, 2**15 - 1),
    "layer_chances": (1, 65535),
    "stage_counts": (1, limits.MAX_STAGES),
    "codebooks tilt_response fill_curve place_prior onset_prior remainder_model": (-(2**13), 2**13),
    "fill_voiced fill_unvoiced fill_coded_q8 fill_atoms_q8 conceal_noise": (-(2**13), 2**13),
}
GLIDES = range(-3, 4)


@pytest.fixture(params=["narrow", "wide"])
def tables(request):
    return read_tables(request.param)


def lag(size, period, glide, t):
    return period - ((period * glide * 65536 // (64 * size) * (2 * t - size) + 32768) >> 16)


def test_values_lie_in_their_ranges(tables):
    for names, (low, high) in RANGES.items():
        for name in names.split():
            assert low <= np.min(tables[name]) <= np.max(tables[name]) <= high, name
    assert 0 <= tables["conceal_overlap"] <= tables["samples"]
    assert (tables["order"] + 1) * tables["lsf_gap"] <= 2560


def test_harmonic_taps_at_most_double_a_signal(tables):
    assert tables["harmonic_taps"].shape == (8, 6)
    assert np.abs(tables["harmonic_taps"]).sum(axis=1).max() <= 2**16


@pytest.mark.parametrize("name", ["kind_weights", "glide_weights", "ramp_weights", "trim_weights"])
def test_weights_suit_the_range_coder(tables, name):
    assert tables[name].min() >= 1
    assert tables[name].sum(axis=-1).max() <= 65536


def test_no_frame_begins_with_the_mark_of_redundancy(tables):
    weights = tables["kind_weights"]
    assert 2**32 // weights.sum() * weights[:-1].sum() <= 255 << 24


def test_lags_stay_in_the_known_residual(tables):
    size = tables["samples"]
    for glide in GLIDES:
        lags = lag(size, tables["periods"][:, None], glide, np.arange(size))
        assert 32 <= lags.min() <= lags.max() <= 8 * (size - 2)


def test_families_fit_their_arrays(tables):
    size, families = tables["samples"], tables["families"].tolist()
    for form, spacing, frequencies, hop, decay, length, first_ring in families:
        assert frequencies <= limits.MAX_FREQUENCIES
        assert (2 * frequencies - 1) * spacing < 2 * size
        if form != LONG:
            onsets = size // hop if form == STRUCK else (tables["periods"].max() + 4 * hop) // (8 * hop)
            assert onsets <= limits.MAX_ONSETS
            assert (onsets - 1) * hop < size
            assert first_ring + frequencies <= limits.MAX_RINGS
            assert length <= size
            assert 0 <= decay <= 2**15
            assert [STRUCK, spacing, frequencies, hop, decay, length, first_ring] in families


def test_trains_have_room_for_their_strikes(tables):
    size = tables["samples"]
    hops = [hop for form, _, _, hop, *_ in tables["families"].tolist() if form == TRAIN]
    for hop, period, glide in product(hops, tables["periods"].tolist(), GLIDES):
        for onset in range((period + 4 * hop) // (8 * hop)):
            time, strikes = 8 * onset * hop, 1  # one may come before the frame
            while time <= 8 * (size - 1):
                time, strikes = time + lag(size, period, glide, (time + period) >> 3), strikes + 1
            assert strikes <= MAX_STRIKES
