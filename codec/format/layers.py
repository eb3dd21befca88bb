"""The syntax of the atoms: layer by layer, each half the amplitude of the last, then by family and frequency."""

import numpy as np

from ringlet.bitstream.range_coder import Coder, bits_spent, choice, flag, uniform

from ..arrays import Record
from ..compiling.jit import routine
from .atoms import onset_count
from .band import FREQUENCIES
from .fixed_point import OCTAVE, exp2
from .frame import FAMILY, FREQUENCY, LAYER, ONSET, PHASE
from .limits import FAMILIES, MAX_ATOMS, MAX_FREQUENCIES, MAX_LAYERS, MAX_ONSETS, PHASES
from .prior import next_layer, note_atom, onset_weights, place_scores, start_context


@routine
def code_layers(coder: Coder, band: Record, frame: Record, context: Record) -> None:
    """Write the frame's atoms, which must be in the order of the syntax, or read as many as the packet settles."""
    start_context(band, frame, context)
    count = 0
    while context.layer < MAX_LAYERS and count < MAX_ATOMS:
        chance = band.layer_chances[context.layer, min(context.in_last_layer, 1)]
        if flag(coder, chance, 1 if count < frame.atom_count else 0) != 1:
            break
        count = _code_layer(coder, band, frame, context, count)
        if coder.exhausted:
            break
        frame.layer_bits[context.layer] = bits_spent(coder)
        next_layer(band, context)
    frame.atom_count, frame.layers = count, context.layer


@routine
def _code_layer(coder: Coder, band: Record, frame: Record, context: Record, count: int) -> int:
    """Code one layer, whose first atom has the index `count`, and return the index after its last."""
    scores, weights = np.empty(MAX_FREQUENCIES, np.int64), np.empty(MAX_ONSETS, np.int64)
    atom = frame.atoms[count]
    for family in range(FAMILIES):
        onsets = onset_count(band, frame, family)
        if onsets == 0:
            continue
        place_scores(band, context, family, scores)
        for frequency in range(band.families[family, FREQUENCIES]):
            chance = exp2(scores[frequency] + 16 * OCTAVE)
            while count < MAX_ATOMS:
                here = atom[FREQUENCY] == frequency and atom[FAMILY] == family and atom[LAYER] == context.layer
                if flag(coder, chance, 1 if here and count < frame.atom_count else 0) != 1:
                    break
                onset_weights(band, context, family, weights[:onsets])
                atom[LAYER], atom[FAMILY], atom[FREQUENCY] = context.layer, family, frequency
                atom[ONSET] = choice(coder, weights[:onsets], atom[ONSET])
                atom[PHASE] = uniform(coder, PHASES, atom[PHASE])
                if coder.exhausted:
                    return count
                note_atom(band, context, atom)
                count += 1
                atom = frame.atoms[count]
    return count
