"""The correlator's resonators and warped grid, against a dot product with each atom."""

import copy

import numpy as np
import pytest
from speech import both_bands

from ringlet.encoder.config import load_config
from ringlet.encoder.pursuit.correlation import Correlator, correlate, lay_out
from ringlet.format.atoms import MAX_STRIKES, add_atom, amplitude, angle_step, list_strikes, onset_count
from ringlet.format.band import DECAY, FORM, FREQUENCIES, LENGTH, LONG, TRAIN, load_band
from ringlet.format.fixed_point import TURN
from ringlet.format.header import UNVOICED, VOICED, FrameHeader
from ringlet.format.limits import FAMILIES, MAX_SIZE
from ringlet.kernels.vectors import LANES
from ringlet.kernels.widening import widening

HEADERS = {
    "unvoiced": (UNVOICED, 0, 0),
    "high and steady": (VOICED, 40, 0),
    "middling and gliding": (VOICED, 130, -3),
    "low and gliding": (VOICED, 230, 2),
}


def header_of(name):
    header = FrameHeader.new()
    header.kind, header.period, header.glide = HEADERS[name]
    return header


def complex_atoms(band, header, family, onset):
    """A row for each frequency. The real part is the atom of phase 0."""
    columns, size, t = band.families[family], band.samples, np.arange(band.samples)
    steps = 2 * np.pi / TURN * angle_step(band, family, np.arange(columns[FREQUENCIES]))[:, None]
    if columns[FORM] == LONG:
        return np.exp(1j * steps * (t + header.glide / (64 * size) * t * (t - size)))
    strikes_q3 = widening(np.zeros(MAX_STRIKES, np.int64))
    atoms = np.zeros((len(steps), size), complex)
    for time in strikes_q3[: list_strikes(band, header, family, onset, strikes_q3)] / 8:
        age = t - np.ceil(time)
        fading = np.where((age >= 0) & (age < columns[LENGTH]), (columns[DECAY] / 2**15) ** abs(age), 0)
        atoms += fading * np.exp(1j * steps * (t - time))
    return atoms


def correlated(rate, header, effort, signal):
    band, tables, correlator = load_band(rate), load_config(rate).pursuit, Correlator.new()
    residual = np.zeros(MAX_SIZE + LANES, np.float32)
    residual[: band.samples] = signal
    lay_out(band, tables, effort, header, correlator)
    correlate(band, tables, widening(residual), correlator)
    return correlator


@both_bands
@pytest.mark.parametrize("family", range(FAMILIES))
def test_the_atoms_of_these_tests_are_those_of_the_format(rate, family):
    band, header, signal = load_band(rate), header_of("middling and gliding"), widening(np.zeros(MAX_SIZE, np.int32))
    onset = onset_count(band, header, family) // 2
    add_atom(band, header, [0, family, 5, onset, 0], 1, signal)
    expected = complex_atoms(band, header, family, onset)[5].real
    assert signal[: band.samples] / amplitude(band, 0) * np.linalg.norm(expected) == pytest.approx(expected, abs=0.01)


@both_bands
@pytest.mark.parametrize("name", HEADERS)
def test_each_power_is_the_energy_that_its_atom_has_in_common_with_the_residual(rate, name):
    band, header = load_band(rate), header_of(name)
    signal = np.random.default_rng(1).normal(0, 1000, band.samples)
    correlator = correlated(rate, header, load_config(rate).efforts[3], signal)
    for family in range(FAMILIES):
        if not (onsets := onset_count(band, header, family)):
            continue
        form, frequencies = band.families[family, FORM], band.families[family, FREQUENCIES]
        atoms = np.array([complex_atoms(band, header, family, onset) for onset in range(onsets)])
        scales = np.outer(correlator.onset_scales[family, :onsets], correlator.frequency_scales[family, :frequencies])
        expected = abs(atoms @ signal) ** 2 * scales
        misses = abs(correlator.powers[family, :onsets, :frequencies] - expected)
        assert misses.sum() <= (0.05 if form == LONG else 0.015) * expected.sum()  # long atoms are interpolated
        assert (
            misses.max() <= (0.15 if form == LONG else 0.03) * expected.max()
        )  # a resonator rings on past an atom's end
        energies = np.sum(abs(atoms) ** 2, axis=2) / 2
        assert np.median(abs(scales * energies - 1)) <= (0.3 if form == TRAIN else 0.01)  # a train's is a rough guess


def test_a_narrower_search_finds_the_same_powers_for_the_atoms_that_it_keeps():
    header, whole = header_of("middling and gliding"), load_config(16000).efforts[3]
    narrower = copy.copy(whole)
    narrower.most_long, narrower.most_rings = 2 * LANES, LANES
    signal = np.random.default_rng(2).normal(0, 1000, MAX_SIZE)
    kept = np.s_[:, :, :LANES]
    expected = np.array(correlated(16000, header, whole, signal).powers[kept])
    assert correlated(16000, header, narrower, signal).powers[kept] == pytest.approx(expected)
