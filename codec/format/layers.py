"""The syntax of the atoms: layer by layer, each half the amplitude of the last, then by family and frequency."""

import numpy as np

from ..kernels import local_array, routine
from .atoms import FAMILY, FREQUENCY, LAYER, ONSET, PHASE, Atoms, onset_count
from .band import FREQUENCIES, Band
from .fixed_point import OCTAVE, small_exp2
from .header import FrameHeader
from .limits import FAMILIES, MAX_ATOMS, MAX_FREQUENCIES, MAX_LAYERS, MAX_ONSETS, PHASES
from .prior import Context, next_layer, note_atom, onset_weights, place_scores
from .range_coder import Coder, bits_spent, choice, flag, next_one, uniform


@routine
def code_layers(coder: Coder, band: Band, header: FrameHeader, atoms: Atoms, context: Context) -> None:
    """Write the atoms, or read as many as the packet holds. `context` has just been started."""
    count = 0
    while context.layer < MAX_LAYERS and count < MAX_ATOMS:
        chance = band.layer_chances[context.layer, min(context.in_last_layer, 1)]
        if flag(coder, chance, 1 if count < atoms.count else 0) != 1:
            break
        for family in range(FAMILIES):
            onsets = onset_count(band, header, family)
            if onsets and not coder.exhausted:
                count = _code_family(coder, band, family, onsets, atoms, context, count)
        if coder.exhausted:
            break
        atoms.layer_bits[context.layer] = bits_spent(coder)
        next_layer(band, context)
    atoms.count = count
    atoms.layers = context.layer


@routine
def _code_family(coder: Coder, band: Band, family: int, onsets: int, atoms: Atoms, context: Context, count: int) -> int:
    """Code a family's atoms in this layer. The first has the index `count`; return the index after the last."""
    frequencies = band.families[family, FREQUENCIES]
    scores = local_array(MAX_FREQUENCIES, np.int32)
    chances = local_array(MAX_FREQUENCIES, np.int64)
    weights = local_array(MAX_ONSETS, np.int64)
    place_scores(band, context, family, scores)
    for frequency in range(frequencies):
        chances[frequency] = small_exp2(scores[frequency] + 16 * OCTAVE)
    frequency = 0
    while count < MAX_ATOMS:
        atom = atoms.rows[count]
        is_due = count < atoms.count and atom[LAYER] == context.layer and atom[FAMILY] == family
        frequency = next_one(coder, chances[:frequencies], frequency, atom[FREQUENCY] if is_due else frequencies)
        if coder.exhausted or frequency == frequencies:
            break
        onset_weights(band, context, family, weights[:onsets])
        atom[LAYER] = context.layer
        atom[FAMILY] = family
        atom[FREQUENCY] = frequency
        atom[ONSET] = choice(coder, weights[:onsets], atom[ONSET])
        atom[PHASE] = uniform(coder, PHASES, atom[PHASE])
        if coder.exhausted:
            break
        note_atom(band, context, atom)
        count += 1
    return count
