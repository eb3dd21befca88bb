"""Matching pursuit in layers: take the atom that stands highest above the mask for its price in bits.

Correlating the whole dictionary is dear, so it is done about once a layer. The best matches make a shortlist, and each
is checked against the residual as it then is, before it is taken.
"""

from typing import Annotated

import numpy as np

from ...arrays import Int32s, Integers, Singles
from ...format.atoms import FAMILY, FREQUENCY, LAYER, Atoms, add_atom, amplitude
from ...format.band import Band
from ...format.frame import Frame
from ...format.limits import MAX_ATOMS, MAX_FREQUENCIES, MAX_LAYERS, MAX_SIZE
from ...format.prior import bin_of, next_layer, note_atom, start_context
from ...kernels import Record, local_array, routine
from ...kernels.vectors import LANES, broadcast, load, total
from ..config import Config
from ..config.effort import Effort
from ..config.tuning import Tuning
from .correlation import Correlator, correlate, lay_out
from .mask import Mask, raise_mask, start_mask
from .phase import fit_phase
from .shortlist import DROPPED, SLACK, Shortlist, best_listed, make_shortlist, merit_of, price_of, set_prices


class Pursuit(Record):
    """The pursuit's effort and tuning, and its scratch space."""

    effort: Effort
    tuning: Tuning
    correlator: Correlator
    mask: Mask
    shortlist: Shortlist
    residual: Annotated[Singles, MAX_SIZE + LANES]  # in floats, with zeros after it
    taken_since: int  # atoms taken since the correlations were made
    bits_left: float


@routine
def pursue(band: Band, config: Config, frame: Frame, residual: Int32s, noise: int, bits: int, pursuit: Pursuit) -> None:
    """Move atoms from `residual` into the frame while they pay, for about `bits` at most."""
    atoms = frame.atoms
    context = frame.context
    mask = pursuit.mask
    lay_out(band, config.pursuit, pursuit.effort, frame.header, pursuit.correlator)
    start_context(band, frame.header, frame.envelope, context)
    start_mask(band, config.pursuit, pursuit.tuning, frame.envelope, noise, mask)
    atoms.count = 0
    pursuit.taken_since = MAX_ATOMS
    pursuit.bits_left = bits
    first = 0  # of the latest layer
    for layer in range(MAX_LAYERS):
        _follow(band, residual, pursuit)
        floor = max(mask.noise_power, mask.mean_power if atoms.count or layer > 1 else 0.0)
        if amplitude(band, layer) * amplitude(band, layer) < pursuit.tuning.faintest_layer * floor:
            break
        if layer:
            for index in range(first, atoms.count):
                note_atom(band, context, atoms.rows[index])
            next_layer(band, context)
        first = atoms.count
        _fill_layer(band, config, frame, residual, pursuit)
        _sort_atoms(atoms, first)


@routine
def _follow(band: Band, residual: Int32s, pursuit: Pursuit) -> None:
    """Take note of a changed residual."""
    for t in range(band.samples):
        pursuit.residual[t] = residual[t]
    energies = broadcast(0)
    for t in range(0, band.samples, LANES):
        energies += load(pursuit.residual, t) * load(pursuit.residual, t)
    pursuit.mask.mean_power = float(total(energies)) / band.samples


@routine
def _fill_layer(band: Band, config: Config, frame: Frame, residual: Int32s, pursuit: Pursuit) -> None:
    """Take the layer's atoms, unless together they do not pay for saying where the layer has none."""
    atoms = frame.atoms
    first = frame.atoms.count
    untouched = local_array(MAX_SIZE, np.int32)
    untouched[: band.samples] = residual[: band.samples]
    overhead = set_prices(band, frame.context, pursuit.correlator, pursuit.shortlist)
    pursuit.bits_left -= overhead
    profit = 0.0
    for attempt in range(pursuit.effort.passes):
        if attempt or pursuit.taken_since >= pursuit.effort.patience:
            correlate(band, config.pursuit, pursuit.residual, pursuit.correlator)
            pursuit.taken_since = 0
        count = atoms.count
        fresh = pursuit.taken_since == 0
        make_shortlist(band, pursuit.tuning, frame.context.layer, pursuit.correlator, pursuit.mask, pursuit.shortlist)
        profit += _take_from_shortlist(band, config, frame, residual, pursuit)
        if atoms.count == count and fresh:
            break
    if profit < pursuit.tuning.bit_worth * overhead and atoms.count > first:
        atoms.count = first
        pursuit.taken_since = MAX_ATOMS
        residual[: band.samples] = untouched[: band.samples]


@routine
def _take_from_shortlist(band: Band, config: Config, frame: Frame, residual: Int32s, pursuit: Pursuit) -> float:
    """Take atoms, best first, and return the sum of their merits."""
    shortlist = pursuit.shortlist
    profit = 0.0
    best = best_listed(pursuit.shortlist)
    for _ in range(pursuit.effort.tries):
        if best < 0 or frame.atoms.count == MAX_ATOMS:
            break
        tried = best
        atom = shortlist.atoms[best]
        fit = fit_phase(band, pursuit.correlator, pursuit.residual, atom)
        merit = merit_of(band, pursuit.tuning, pursuit.mask, shortlist, atom, fit)
        price = price_of(shortlist, atom)
        pays = (
            merit > 0 and fit >= pursuit.tuning.least_fit * amplitude(band, atom[LAYER]) and price <= pursuit.bits_left
        )
        shortlist.merits[tried] = merit if pays else DROPPED
        best = best_listed(shortlist)
        if pays and shortlist.merits[best] <= merit + SLACK / 2:
            _take(band, config, atom, frame, residual, pursuit)
            pursuit.bits_left -= price
            profit += merit
            shortlist.merits[tried] = DROPPED
            best = best_listed(shortlist)
    return profit


@routine
def _take(band: Band, config: Config, atom: Integers, frame: Frame, residual: Int32s, pursuit: Pursuit) -> None:
    size = amplitude(band, atom[LAYER])
    add_atom(band, frame.header, atom, -1, residual)
    _follow(band, residual, pursuit)
    raise_mask(config.pursuit, pursuit.tuning, bin_of(band, atom[FAMILY], atom[FREQUENCY]), size * size, pursuit.mask)
    frame.atoms.rows[frame.atoms.count] = atom
    frame.atoms.count += 1
    pursuit.taken_since += 1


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
