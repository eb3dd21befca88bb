"""Matching pursuit in layers: take the atom that stands highest above the mask for its price in bits.

Correlating the whole dictionary is dear, so it is done about once a layer. The best matches make a shortlist, and each
is checked against the residual as it then is, before it is taken.
"""

from typing import Annotated

import numpy as np

from ..arrays import Floats, Int32s, Integers
from ..compiling.intrinsics import local_zeros
from ..compiling.jit import inlined, routine
from ..compiling.records import Record
from ..format.atoms import FAMILY, FREQUENCY, LAYER, ONSET, PHASE, Atoms, add_wave, amplitude, draw_atom
from ..format.band import FREQUENCIES, Band
from ..format.fixed_point import OCTAVE, exp2, log2
from ..format.frame import Frame
from ..format.header import FrameHeader
from ..format.limits import FAMILIES, MAX_ATOMS, MAX_FREQUENCIES, MAX_LAYERS, MAX_ONSETS, MAX_SIZE, PHASES
from ..format.prior import Context, bin_of, next_layer, note_atom, onset_weights, place_scores, start_context
from .config import Config
from .correlation import Correlator, correlate, lay_out
from .mask import Mask, follow_residual, mask_at, raise_mask, start_mask

_SHORTLIST = 256
_SLACK = 2.0
"""An atom may be listed though it falls this far short, in units of the mask: its correlation is only roughly known."""
_FIT_SLACK = 0.9
_PHASE_BITS = 3
_BITS_PER_NAT = 1.44
_DROPPED = -1e9
_TURNS = np.array([[1.0, 0.0], [0.5**0.5, 0.5**0.5], [0.0, 1.0], [-(0.5**0.5), 0.5**0.5]])


class Pursuit(Record):
    """The pursuit's scratch space."""

    correlator: Correlator
    mask: Mask
    taken_since: int  # atoms taken since the correlations were made
    bits_left: float
    place_prices: Annotated[Int32s, FAMILIES, MAX_FREQUENCIES]  # in 256ths of a bit
    onset_prices: Annotated[Integers, FAMILIES, MAX_ONSETS]  # the same
    listed: int  # atoms on the shortlist
    shortlist: Annotated[Integers, _SHORTLIST, 5]  # a row to an atom
    merits: Annotated[Floats, _SHORTLIST]  # in units of the mask


@routine
def pursue(band: Band, config: Config, frame: Frame, residual: Int32s, noise: int, bits: int, pursuit: Pursuit) -> None:
    """Move atoms from `residual` into the frame while they pay, for about `bits` at most."""
    atoms, context, mask = frame.atoms, frame.context, pursuit.mask
    lay_out(band, config, frame.header, pursuit.correlator)
    start_context(band, frame.header, frame.envelope, context)
    start_mask(band, config, frame.envelope, noise, mask)
    atoms.count, pursuit.taken_since, pursuit.bits_left = 0, MAX_ATOMS, bits
    for layer in range(MAX_LAYERS):
        follow_residual(band, residual, mask)
        floor = max(mask.noise_power, mask.mean_power if atoms.count or layer > 1 else 0.0)
        if amplitude(band, layer) * amplitude(band, layer) < config.faintest_layer * floor:
            break
        first = atoms.count
        _fill_layer(band, config, frame, residual, pursuit)
        _sort_atoms(atoms, first)
        for index in range(first, atoms.count):
            note_atom(band, context, atoms.rows[index])
        next_layer(band, context)


@routine
def _fill_layer(band: Band, config: Config, frame: Frame, residual: Int32s, pursuit: Pursuit) -> None:
    """Take the layer's atoms, unless together they do not pay for saying where the layer has none."""
    atoms, first, untouched = frame.atoms, frame.atoms.count, local_zeros(MAX_SIZE, np.int32)
    for t in range(band.samples):
        untouched[t] = residual[t]
    overhead = _set_prices(band, frame.context, pursuit)
    pursuit.bits_left -= overhead
    profit = 0.0
    for attempt in range(config.passes):
        if attempt or pursuit.taken_since >= config.patience:
            correlate(band, config, residual, pursuit.correlator)
            pursuit.taken_since = 0
        count, fresh = atoms.count, pursuit.taken_since == 0
        _make_shortlist(band, config, frame.context.layer, pursuit)
        profit += _take_from_shortlist(band, config, frame, residual, pursuit)
        if atoms.count == count and fresh:
            break
    if profit < config.bit_worth * overhead and atoms.count > first:
        atoms.count, pursuit.taken_since = first, MAX_ATOMS
        for t in range(band.samples):
            residual[t] = untouched[t]


@routine
def _set_prices(band: Band, context: Context, pursuit: Pursuit) -> float:
    """Price every place and onset, and return the bits that the layer would cost with no atom."""
    expected_q16 = 0
    for family in range(FAMILIES):
        onsets = pursuit.onset_prices[family, : pursuit.correlator.onsets[family]]
        if len(onsets) == 0:
            continue
        places = pursuit.place_prices[family, : band.families[family, FREQUENCIES]]
        place_scores(band, context, family, places)
        for frequency in range(len(places)):
            expected_q16 += exp2(places[frequency] + 16 * OCTAVE)
            places[frequency] = _PHASE_BITS * OCTAVE - places[frequency]
        onset_weights(band, context, family, onsets)
        total = 0
        for weight in onsets:
            total += weight
        whole = log2(total)
        for onset in range(len(onsets)):
            onsets[onset] = whole - log2(onsets[onset])
    return _BITS_PER_NAT * expected_q16 / (1 << 16)


@inlined
def _price(pursuit: Pursuit, family: int, frequency: int, onset: int) -> float:
    return (pursuit.place_prices[family, frequency] + pursuit.onset_prices[family, onset]) / OCTAVE


@inlined
def _merit(band: Band, config: Config, pursuit: Pursuit, atom: Integers, fit: float) -> float:
    """The energy that the atom removes, over the mask, less what its bits are worth."""
    size = amplitude(band, atom[LAYER])
    gain = size * (2 * fit - size) / mask_at(pursuit.mask, bin_of(band, atom[FAMILY], atom[FREQUENCY]))
    return gain - config.bit_worth * _price(pursuit, atom[FAMILY], atom[FREQUENCY], atom[ONSET])


@routine
def _make_shortlist(band: Band, config: Config, layer: int, pursuit: Pursuit) -> None:
    """List the atoms that seem to pay and that match better than their neighbours in frequency."""
    size, hurdles = amplitude(band, layer), local_zeros(MAX_FREQUENCIES, np.float32)
    pursuit.listed = 0
    for family in range(FAMILIES):
        count, onsets = band.families[family, FREQUENCIES], pursuit.correlator.onsets[family]
        cheapest = 0
        for onset in range(onsets):
            if pursuit.onset_prices[family, onset] < pursuit.onset_prices[family, cheapest]:
                cheapest = onset
        for f in range(count if onsets else 0):
            needed = config.bit_worth * _price(pursuit, family, f, cheapest) - _SLACK
            fit = (size + needed * mask_at(pursuit.mask, bin_of(band, family, f)) / size) / 2
            fit = max(fit, _FIT_SLACK * config.least_fit * size)
            hurdles[f] = fit * fit
        for onset in range(onsets):
            powers, over = pursuit.correlator.powers[family, onset], False
            for f in range(count):
                over |= powers[f] > hurdles[f]
            for f in range(count if over else 0):
                if powers[f] > hurdles[f] and powers[max(f - 1, 0)] <= powers[f] >= powers[min(f + 1, count - 1)]:
                    atom = pursuit.shortlist[pursuit.listed]
                    atom[LAYER], atom[FAMILY], atom[FREQUENCY], atom[ONSET] = layer, family, f, onset
                    merit = _merit(band, config, pursuit, atom, np.sqrt(np.float64(powers[f])))
                    if merit > -_SLACK and pursuit.listed < _SHORTLIST - 1:
                        pursuit.merits[pursuit.listed] = merit
                        pursuit.listed += 1


@routine
def _take_from_shortlist(band: Band, config: Config, frame: Frame, residual: Int32s, pursuit: Pursuit) -> float:
    """Take atoms, best first, and return the sum of their merits."""
    profit, merits, atoms = 0.0, pursuit.merits[: pursuit.listed], frame.atoms
    wave_q12 = local_zeros(MAX_SIZE, np.int32)
    best = _highest(merits)
    for _ in range(config.tries):
        if best < 0 or atoms.count == MAX_ATOMS:
            break
        checked, atom = best, pursuit.shortlist[best]
        size, price = amplitude(band, atom[LAYER]), _price(pursuit, atom[FAMILY], atom[FREQUENCY], atom[ONSET])
        fit = _fit_phase(band, frame.header, residual, atom)
        merit = _merit(band, config, pursuit, atom, fit)
        pays = merit > 0 and fit >= config.least_fit * size and price <= pursuit.bits_left
        merits[checked] = merit if pays else _DROPPED
        best = _highest(merits)
        if not pays or merits[best] > merit + _SLACK / 2:
            continue
        draw_atom(band, frame.header, atom, wave_q12)
        add_wave(band, wave_q12, -size, residual)
        raise_mask(band, config, bin_of(band, atom[FAMILY], atom[FREQUENCY]), float(size * size), pursuit.mask)
        follow_residual(band, residual, pursuit.mask)
        for column in range(len(atom)):
            atoms.rows[atoms.count, column] = atom[column]
        atoms.count += 1
        pursuit.taken_since += 1
        pursuit.bits_left -= price
        profit += merit
        merits[checked] = _DROPPED
        best = _highest(merits)
    return profit


@inlined
def _highest(merits: Floats) -> int:
    best, highest = -1, _DROPPED
    for index in range(len(merits)):
        if merits[index] > highest:
            best, highest = index, merits[index]
    return best


@routine
def _fit_phase(band: Band, header: FrameHeader, residual: Int32s, atom: Integers) -> float:
    """Give the atom its best phase, and return the residual's projection on it."""
    along, across = local_zeros(MAX_SIZE, np.int32), local_zeros(MAX_SIZE, np.int32)
    for quarter in range(2):
        atom[PHASE] = quarter * PHASES // 4
        draw_atom(band, header, atom, across if quarter else along)
    on_along = on_across = along_energy = across_energy = overlap = np.int64(0)
    for t in range(band.samples):
        a, b, sample = np.int64(along[t]), np.int64(across[t]), np.int64(residual[t])
        on_along, on_across = on_along + a * sample, on_across + b * sample
        along_energy, across_energy, overlap = along_energy + a * a, across_energy + b * b, overlap + a * b
    best = 0.0
    for phase in range(PHASES // 2):
        cosine, sine = _TURNS[phase, 0], _TURNS[phase, 1]
        energy = cosine * cosine * along_energy + sine * sine * across_energy + 2 * cosine * sine * overlap
        fit = (cosine * on_along + sine * on_across) / np.sqrt(energy + 1e4)
        if abs(fit) > best:
            best, atom[PHASE] = abs(fit), phase + (PHASES // 2 if fit < 0 else 0)
    return best


@routine
def _sort_atoms(atoms: Atoms, first: int) -> None:
    """Put one layer's atoms, those from `first` on, in the order of the syntax."""
    for last in range(first + 1, atoms.count):
        for index in range(last, first, -1):
            before, after = atoms.rows[index - 1], atoms.rows[index]
            if MAX_FREQUENCIES * (before[FAMILY] - after[FAMILY]) + before[FREQUENCY] <= after[FREQUENCY]:
                break
            for column in range(len(after)):
                before[column], after[column] = after[column], before[column]
