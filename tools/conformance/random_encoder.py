"""An encoder that ignores speech and makes every decision at random, to reach corners that speech never does."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from ringlet.arrays import Record
from ringlet.bitstream.range_coder import bits_spent, finish, start_writing
from ringlet.compiling.jit import kernel
from ringlet.format import limits
from ringlet.format.atoms import onset_count
from ringlet.format.band import FREQUENCIES, load_band
from ringlet.format.frame import COMFORT_NOISE, SILENCE, UNVOICED, VOICED, code_header, has_atoms
from ringlet.format.layers import code_layers
from ringlet.format.parsing import WORK, expand_envelope
from ringlet.format.refinement import NO_TRIM, code_path, code_trim, plan_round, start_remainder
from ringlet.settings import MAX_PACKET_BYTES

_KINDS = {SILENCE: 1, COMFORT_NOISE: 1, UNVOICED: 6, VOICED: 12}


@dataclass(frozen=True)
class Choices:
    """What the decisions are drawn from."""

    levels: range
    atom_counts: tuple[int, ...]
    trims: range
    sizes: range
    """The bytes at which the refinement stops."""


MODERATE = Choices(range(8, 24), (0, 1, 2, 4, 8, 16), range(NO_TRIM - 3, NO_TRIM + 4), range(10, 90))
"""Quiet enough that little is clipped, since clipping hides a decoder's mistakes."""
EXTREME = Choices(range(limits.LEVELS), (0, 3, 30, limits.MAX_ATOMS), range(limits.TRIMS), range(MAX_PACKET_BYTES + 1))


def random_packets(rate: int, choices: Choices, seed: int) -> Iterator[bytes]:
    band, rng = load_band(rate), Random(seed)
    while True:
        yield write_random_frame(band, np.zeros(1, WORK)[0], choices, rng)


def write_random_frame(band: Record, work: Record, choices: Choices, rng: Random) -> bytes:
    """Fill the frame of a fresh `work` with decisions, and return the packet that says them, or as many as fit."""
    _choose_header(work.frame, choices, rng)
    _choose_envelope(band, work.frame, rng)
    _choose_atoms(band, work.frame, rng.choice(choices.atom_counts), rng)
    _choose_rounds(work.frame, choices, rng)
    length = _write(band, work, 8 * _pick(choices.sizes, rng))
    return bytes(work.coder.octets[: min(length, MAX_PACKET_BYTES)])


@kernel
def _write(band: Record, work: Record, bits: int) -> int:
    """Write the frame, with refinement until `bits` are spent, and return the length."""
    coder, frame = work.coder, work.frame
    start_writing(coder)
    code_header(coder, band, frame)
    if has_atoms(frame):
        expand_envelope(band, work)
        code_layers(coder, band, frame, work.context)
        start_remainder(band, work.context, work.remainder)
        while frame.rounds < limits.MAX_ROUNDS and bits_spent(coder) < bits:
            index = frame.rounds
            code_trim(coder, band, frame, work.remainder)
            plan_round(band, work.remainder, index)
            frame.path_lengths[index] = max(bits - bits_spent(coder), 0)
            code_path(coder, band, frame, work.remainder)
    return finish(coder)


def _pick(values: range, rng: Random) -> int:
    """Any of the values, but often the first or the last."""
    return rng.choice((values[0], values[-1]) if rng.random() < 0.25 else values)


def _choose_header(frame: Record, choices: Choices, rng: Random) -> None:
    (frame.kind,) = rng.choices(list(_KINDS), list(_KINDS.values()))
    frame.level, frame.detail = _pick(choices.levels, rng), rng.randrange(3)
    frame.period, frame.ramp = _pick(range(limits.PERIODS), rng), rng.randrange(limits.RAMPS)
    frame.glide = rng.randint(-limits.STEEPEST_GLIDE, limits.STEEPEST_GLIDE)


def _choose_envelope(band: Record, frame: Record, rng: Random) -> None:
    """Any rows, or those that all push some line frequencies up and the next ones down, into a sharp peak or an end."""
    if rng.random() < 0.6:
        frame.envelope[:] = rng.choices(range(limits.CODEBOOK_SIZE), k=limits.MAX_STAGES)
        return
    middle, reach = _pick(range(band.order + 1), rng), rng.randint(1, 6)
    push = np.zeros(limits.MAX_ORDER, np.int64)
    push[max(middle - reach, 0) : middle], push[middle : middle + reach] = 1, -1
    frame.envelope[:] = (band.codebooks @ push).reshape(limits.MAX_STAGES, -1).argmax(axis=1)


def _choose_atoms(band: Record, frame: Record, count: int, rng: Random) -> None:
    families = [family for family in range(limits.FAMILIES) if onset_count(band, frame, family)]
    layers = _pick(range(1, limits.MAX_LAYERS + 1), rng)
    atoms: list[tuple[int, ...]] = []
    while len(atoms) < count:
        family = rng.choice(families)
        frequency = _pick(range(band.families[family, FREQUENCIES]), rng)
        onset = _pick(range(onset_count(band, frame, family)), rng)
        atoms += [(rng.randrange(layers), family, frequency, onset, rng.randrange(limits.PHASES))] * rng.choice(
            (1, 1, 2)
        )
    frame.atom_count = count
    for index, atom in enumerate(sorted(atoms[:count])):
        frame.atoms[index] = atom


def _choose_rounds(frame: Record, choices: Choices, rng: Random) -> None:
    # One trim throughout drives the step size to its limits.
    trims = rng.choice((choices.trims, choices.trims, choices.trims[:1], choices.trims[-1:]))
    frame.trims[:] = rng.choices(trims, k=limits.MAX_ROUNDS)
    frame.paths.flat = np.frombuffer(rng.randbytes(frame.paths.size), np.uint8) & 1
