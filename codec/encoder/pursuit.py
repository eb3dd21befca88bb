"""Matching pursuit in layers: take the atom that stands highest above the mask for its price in bits.

Correlating the whole dictionary is dear, so it is done about once a layer. The best matches make a shortlist, and each
is checked against the residual as it then is, before it is taken.
"""

import numpy as np

from ..arrays import Integers, Record, record_type
from ..compiling.jit import inlined, routine
from ..format.atoms import MAX_STRIKES, add_wave, amplitude, draw_atom
from ..format.band import FREQUENCIES, SPACING
from ..format.fixed_point import OCTAVE, exp2, log2
from ..format.frame import FAMILY, FRAME, FREQUENCY, LAYER, ONSET, PHASE
from ..format.limits import FAMILIES, MAX_ATOMS, MAX_FREQUENCIES, MAX_LAYERS, MAX_ONSETS, MAX_SIZE, PHASES
from ..format.prior import next_layer, note_atom, onset_weights, place_scores, start_context
from .correlation import CORRELATOR, correlate, lay_out
from .mask import MASK, follow_residual, mask_at, raise_mask, start_mask

_SHORTLIST = 256
_SLACK = 2.0
"""An atom may be listed though it falls this far short, in units of the mask: its correlation is only roughly known."""
_PHASE_BITS = 3
_DROPPED = -1e9
_TURNS = np.array([[1.0, 0.0], [0.5**0.5, 0.5**0.5], [0.0, 1.0], [-(0.5**0.5), 0.5**0.5]])

PURSUIT = record_type(
    ("correlator", CORRELATOR),
    ("mask", MASK),
    ("best_header", FRAME),  # of those that the pursuit has been tried with
    ("taken_since",),  # atoms taken since the correlations were made
    ("bits_left", "f8"),
    ("place_prices", "i8", (FAMILIES, MAX_FREQUENCIES)),  # in 256ths of a bit
    ("onset_prices", "i8", (FAMILIES, MAX_ONSETS)),
    ("hurdles", "f4", MAX_FREQUENCIES),
    ("listed",),
    ("shortlist", "i8", (_SHORTLIST, 5)),
    ("merits", "f8", _SHORTLIST),
    ("waves_q12", "i4", (2, MAX_SIZE)),
    ("strikes_q3", "i8", MAX_STRIKES),
)
"""The pursuit's scratch space."""


@routine
def pursue(
    band: Record, search: Record, work: Record, residual: Integers, noise: int, bits: int, pursuit: Record
) -> None:
    """Move atoms from `residual` into the frame while they pay, for about `bits` at most."""
    frame, context, mask = work.frame, work.context, pursuit.mask
    lay_out(band, search, frame, pursuit.correlator)
    start_context(band, frame, context)
    start_mask(band, search, context.spectrum, noise, mask)
    frame.atom_count, pursuit.taken_since, pursuit.bits_left = 0, MAX_ATOMS, bits
    for layer in range(MAX_LAYERS):
        follow_residual(band, residual, mask)
        floor = max(mask.noise_power, mask.mean_power if frame.atom_count or layer > 1 else 0.0)
        if amplitude(band, layer) ** 2 < search.faintest_layer * floor:
            break
        first = frame.atom_count
        _fill_layer(band, search, work, residual, pursuit)
        _sort_atoms(frame.atoms[first : frame.atom_count])
        for index in range(first, frame.atom_count):
            note_atom(band, context, frame.atoms[index])
        next_layer(band, context)


@routine
def _fill_layer(band: Record, search: Record, work: Record, residual: Integers, pursuit: Record) -> None:
    """Take the layer's atoms, unless together they do not pay for saying where the layer has none."""
    frame, first, untouched = work.frame, work.frame.atom_count, residual.copy()
    overhead = _set_prices(band, work.context, pursuit)
    pursuit.bits_left -= overhead
    profit = 0.0
    for attempt in range(search.passes):
        if attempt or pursuit.taken_since >= search.patience:
            correlate(band, search, residual, pursuit.correlator)
            pursuit.taken_since = 0
        count, fresh = frame.atom_count, pursuit.taken_since == 0
        _make_shortlist(band, search, work.context.layer, pursuit)
        profit += _take_from_shortlist(band, search, frame, residual, pursuit)
        if frame.atom_count == count and fresh:
            break
    if profit < search.bit_worth * overhead and frame.atom_count > first:
        frame.atom_count, pursuit.taken_since = first, MAX_ATOMS
        for t in range(band.samples):
            residual[t] = untouched[t]


@routine
def _set_prices(band: Record, context: Record, pursuit: Record) -> float:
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
    return 1.44 * expected_q16 / (1 << 16)


@inlined
def _price(pursuit: Record, family: int, frequency: int, onset: int) -> float:
    return (pursuit.place_prices[family, frequency] + pursuit.onset_prices[family, onset]) / OCTAVE


@inlined
def _merit(band: Record, search: Record, pursuit: Record, atom: Integers, fit: float) -> float:
    """The energy that the atom removes, over the mask, less what its bits are worth."""
    size = amplitude(band, atom[LAYER])
    gain = size * (2 * fit - size) / mask_at(pursuit.mask, _bin_of(band, atom[FAMILY], atom[FREQUENCY]))
    return gain - search.bit_worth * _price(pursuit, atom[FAMILY], atom[FREQUENCY], atom[ONSET])


@inlined
def _bin_of(band: Record, family: int, frequency: int) -> int:
    return (2 * frequency + 1) * band.families[family, SPACING] >> 1


@routine
def _make_shortlist(band: Record, search: Record, layer: int, pursuit: Record) -> None:
    """List the atoms that seem to pay and that match better than their neighbours in frequency."""
    size, hurdles = amplitude(band, layer), pursuit.hurdles
    pursuit.listed = 0
    for family in range(FAMILIES):
        count, onsets = band.families[family, FREQUENCIES], pursuit.correlator.onsets[family]
        cheapest = 0
        for onset in range(onsets):
            if pursuit.onset_prices[family, onset] < pursuit.onset_prices[family, cheapest]:
                cheapest = onset
        for f in range(count if onsets else 0):
            needed = search.bit_worth * _price(pursuit, family, f, cheapest) - _SLACK
            fit = (size + needed * mask_at(pursuit.mask, _bin_of(band, family, f)) / size) / 2
            fit = max(fit, 0.9 * search.least_fit * size)
            hurdles[f] = fit * fit
        for onset in range(onsets):
            powers, over = pursuit.correlator.powers[family, onset], False
            for f in range(count):
                over |= powers[f] > hurdles[f]
            for f in range(count if over else 0):
                if powers[f] > hurdles[f] and powers[max(f - 1, 0)] <= powers[f] >= powers[min(f + 1, count - 1)]:
                    atom = pursuit.shortlist[pursuit.listed]
                    atom[LAYER], atom[FAMILY], atom[FREQUENCY], atom[ONSET] = layer, family, f, onset
                    merit = _merit(band, search, pursuit, atom, np.sqrt(np.float64(powers[f])))
                    if merit > -_SLACK and pursuit.listed < _SHORTLIST - 1:
                        pursuit.merits[pursuit.listed] = merit
                        pursuit.listed += 1


@routine
def _take_from_shortlist(band: Record, search: Record, frame: Record, residual: Integers, pursuit: Record) -> float:
    """Take atoms, best first, and return the sum of their merits."""
    profit, merits = 0.0, pursuit.merits[: pursuit.listed]
    best = _highest(merits)
    for _ in range(search.tries):
        if best < 0 or frame.atom_count == MAX_ATOMS:
            break
        checked, atom = best, pursuit.shortlist[best]
        size, price = amplitude(band, atom[LAYER]), _price(pursuit, atom[FAMILY], atom[FREQUENCY], atom[ONSET])
        fit = _fit_phase(band, frame, residual, atom, pursuit)
        merit = _merit(band, search, pursuit, atom, fit)
        pays = merit > 0 and fit >= search.least_fit * size and price <= pursuit.bits_left
        merits[checked] = merit if pays else _DROPPED
        best = _highest(merits)
        if not pays or merits[best] > merit + _SLACK / 2:
            continue
        draw_atom(band, frame, atom, pursuit.waves_q12[0], pursuit.strikes_q3)
        add_wave(band, pursuit.waves_q12[0], -size, residual)
        raise_mask(band, search, _bin_of(band, atom[FAMILY], atom[FREQUENCY]), float(size * size), pursuit.mask)
        follow_residual(band, residual, pursuit.mask)
        for column in range(len(atom)):
            frame.atoms[frame.atom_count, column] = atom[column]
        frame.atom_count += 1
        pursuit.taken_since += 1
        pursuit.bits_left -= price
        profit += merit
        merits[checked] = _DROPPED
        best = _highest(merits)
    return profit


@inlined
def _highest(merits: np.ndarray) -> int:
    best, highest = -1, _DROPPED
    for index in range(len(merits)):
        if merits[index] > highest:
            best, highest = index, merits[index]
    return best


@routine
def _fit_phase(band: Record, frame: Record, residual: Integers, atom: Integers, pursuit: Record) -> float:
    """Give the atom its best phase, and return the residual's projection on it."""
    along, across = pursuit.waves_q12[0], pursuit.waves_q12[1]
    for quarter in range(2):
        atom[PHASE] = quarter * PHASES // 4
        draw_atom(band, frame, atom, pursuit.waves_q12[quarter], pursuit.strikes_q3)
    on_along = on_across = along_energy = across_energy = overlap = np.int64(0)
    for t in range(band.samples):
        a, b, sample = np.int64(along[t]), np.int64(across[t]), np.int64(np.int32(residual[t]))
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
def _sort_atoms(atoms: Integers) -> None:
    """Put one layer's atoms in the order of the syntax."""
    for last in range(1, len(atoms)):
        for i in range(last, 0, -1):
            if (atoms[i - 1, FAMILY], atoms[i - 1, FREQUENCY]) <= (atoms[i, FAMILY], atoms[i, FREQUENCY]):
                break
            for column in range(atoms.shape[1]):
                atoms[i - 1, column], atoms[i, column] = atoms[i, column], atoms[i - 1, column]
