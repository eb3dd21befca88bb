"""The atoms that seem to pay for their bits, by their rough correlations."""

from typing import Annotated

import numpy as np

from ...arrays import Floats, Int32s, Integers, Singles
from ...format.atoms import FAMILY, FREQUENCY, LAYER, ONSET, amplitude
from ...format.band import FREQUENCIES, Band
from ...format.fixed_point import OCTAVE, log2, small_exp2
from ...format.limits import FAMILIES, MAX_FREQUENCIES, MAX_ONSETS
from ...format.prior import Context, onset_weights, place_scores
from ...kernels import Record, inlined, local_zeros, routine, sqrt
from ...kernels.vectors import LANES, first_lane, lanes_above, load
from ..config.tuning import Tuning
from .correlation import Correlator
from .mask import Mask, mask_at

SLACK = 2.0
"""An atom may be listed though it falls this far short, in units of the mask: its correlation is only roughly known."""
DROPPED = -1e9
_FIT_SLACK = 0.9
_LONGEST = 256
_PHASE_BITS = 3
_BITS_PER_NAT = 1.44


class Shortlist(Record):
    place_prices: Annotated[Int32s, FAMILIES, MAX_FREQUENCIES]  # in 256ths of a bit, with the phase
    onset_weights: Annotated[Integers, FAMILIES, MAX_ONSETS]
    onset_wholes: Annotated[Integers, FAMILIES]  # the logarithm of their sum
    cheapest_onsets: Annotated[Integers, FAMILIES]  # in 256ths of a bit
    count: int
    atoms: Annotated[Integers, _LONGEST, 5]
    merits: Annotated[Floats, _LONGEST]  # in units of the mask, or DROPPED


@routine
def set_prices(band: Band, context: Context, correlator: Correlator, shortlist: Shortlist) -> float:
    """Price every place and onset, and return the bits that the layer would cost with no atom."""
    expected_q16 = 0
    for family in range(FAMILIES):
        places, onsets = shortlist.place_prices[family], shortlist.onset_weights[family, : correlator.onsets[family]]
        if len(onsets) == 0:
            continue
        place_scores(band, context, family, places)
        for frequency in range(band.families[family, FREQUENCIES]):
            expected_q16 += small_exp2(places[frequency] + 16 * OCTAVE)
            places[frequency] = _PHASE_BITS * OCTAVE - places[frequency]
        onset_weights(band, context, family, onsets)
        weight = heaviest = 0
        for onset in range(len(onsets)):
            weight += onsets[onset]
            heaviest = max(heaviest, onsets[onset])
        shortlist.onset_wholes[family] = log2(weight)
        shortlist.cheapest_onsets[family] = log2(weight) - log2(heaviest)
    return _BITS_PER_NAT * expected_q16 / (1 << 16)


@inlined
def price_of(shortlist: Shortlist, atom: Integers) -> float:
    family = atom[FAMILY]
    onset_price = shortlist.onset_wholes[family] - log2(shortlist.onset_weights[family, atom[ONSET]])
    return (shortlist.place_prices[family, atom[FREQUENCY]] + onset_price) / OCTAVE


@inlined
def merit_of(band: Band, tuning: Tuning, mask: Mask, shortlist: Shortlist, atom: Integers, fit: float) -> float:
    """The energy that the atom removes, over the mask, less what its bits are worth."""
    size = amplitude(band, atom[LAYER])
    height = float(mask_at(mask, band.first_sites[atom[FAMILY]] - band.samples + atom[FREQUENCY]))
    return size * (2 * fit - size) / height - tuning.bit_worth * price_of(shortlist, atom)


@routine
def make_shortlist(
    band: Band, tuning: Tuning, layer: int, correlator: Correlator, mask: Mask, found: Shortlist
) -> None:
    """List the atoms that seem to pay and that match better than their neighbours in frequency."""
    hurdles = local_zeros(MAX_FREQUENCIES, np.float32)
    found.count = 0
    for family in range(FAMILIES):
        if correlator.onsets[family]:
            _set_hurdles(band, tuning, layer, family, mask, found, hurdles[: correlator.frequencies[family]])
        for onset in range(correlator.onsets[family]):
            powers = correlator.powers[family, onset]
            for first in range(0, correlator.frequencies[family], LANES):
                over = lanes_above(load(powers, first), load(hurdles, first))
                while over:
                    f = first + first_lane(over)
                    over &= over - 1
                    if powers[max(f - 1, 0)] <= powers[f] >= powers[f + 1]:
                        atom = found.atoms[found.count]
                        atom[LAYER], atom[FAMILY], atom[FREQUENCY], atom[ONSET] = layer, family, f, onset
                        merit = merit_of(band, tuning, mask, found, atom, sqrt(float(powers[f])))
                        found.merits[found.count] = merit
                        found.count += merit > -SLACK and found.count < _LONGEST - 1


@routine
def _set_hurdles(
    band: Band, tuning: Tuning, layer: int, family: int, mask: Mask, shortlist: Shortlist, hurdles: Singles
) -> None:
    """By frequency, the power under which an atom cannot pay, even at its cheapest onset."""
    size = amplitude(band, layer)
    first = band.first_sites[family] - band.samples
    worth, half, per_mask = np.float32(tuning.bit_worth / OCTAVE), np.float32(size / 2), np.float32(0.5 / size)
    onset = np.float32(tuning.bit_worth * shortlist.cheapest_onsets[family] / OCTAVE - SLACK)
    least = np.float32(_FIT_SLACK * tuning.least_fit * size)
    for f in range(len(hurdles)):
        needed = worth * np.float32(shortlist.place_prices[family, f]) + onset
        fit = half + needed * mask_at(mask, first + f) * per_mask
        hurdles[f] = fit * fit if fit > least else least * least


@routine
def best_listed(shortlist: Shortlist) -> int:
    """The index of the highest merit, or -1 if all have been dropped."""
    best = -1
    highest = DROPPED
    for index in range(shortlist.count):
        if shortlist.merits[index] > highest:
            best = index
            highest = shortlist.merits[index]
    return best
