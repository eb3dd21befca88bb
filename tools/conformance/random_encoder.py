"""An encoder that ignores speech and makes every decision at random, to reach corners that speech never does."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from ringlet.format import limits
from ringlet.format.atoms import Atoms, onset_count
from ringlet.format.band import FREQUENCIES, Band, load_band
from ringlet.format.envelope import expand_envelope
from ringlet.format.frame import Frame
from ringlet.format.header import COMFORT_NOISE, SILENCE, UNVOICED, VOICED, FrameHeader, code_header, has_atoms
from ringlet.format.layers import code_layers
from ringlet.format.limits import MAX_PACKET_BYTES
from ringlet.format.prior import start_context
from ringlet.format.range_coder import bits_spent, finish, start_writing
from ringlet.format.refinement import NO_TRIM, Rounds, code_path, code_trim, plan_round, start_remainder
from ringlet.kernels import kernel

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
        yield write_random_frame(band, Frame.new(), choices, rng)


def write_random_frame(band: Band, frame: Frame, choices: Choices, rng: Random) -> bytes:
    """Fill a fresh frame with decisions, and return the packet that says them, or as many as fit."""
    _choose_header(frame.header, choices, rng)
    _choose_envelope(band, frame.header, rng)
    _choose_atoms(band, frame.header, frame.atoms, rng.choice(choices.atom_counts), rng)
    _choose_rounds(frame.rounds, choices, rng)
    length = write_decisions(band, frame, 8 * _pick(choices.sizes, rng))
    return bytes(frame.coder.octets[: min(length, MAX_PACKET_BYTES)])


@kernel
def write_decisions(band: Band, frame: Frame, bits: int) -> int:
    """Write the frame, with refinement until `bits` are spent, and return the length."""
    coder, header, rounds = frame.coder, frame.header, frame.rounds
    start_writing(coder)
    code_header(coder, band, header)
    if has_atoms(header):
        expand_envelope(band, header, frame.envelope)
        start_context(band, header, frame.envelope, frame.context)
        code_layers(coder, band, header, frame.atoms, frame.context)
        start_remainder(band, frame.context, frame.remainder)
        while rounds.count < limits.MAX_ROUNDS and bits_spent(coder) < bits:
            index = rounds.count
            code_trim(coder, band, rounds, frame.remainder)
            plan_round(band, frame.remainder, index)
            rounds.path_lengths[index] = max(bits - bits_spent(coder), 0)
            code_path(coder, band, rounds, frame.remainder)
    return finish(coder)


def _pick(values: range, rng: Random) -> int:
    """Any of the values, but often the first or the last."""
    return rng.choice((values[0], values[-1]) if rng.random() < 0.25 else values)


def _choose_header(header: FrameHeader, choices: Choices, rng: Random) -> None:
    (header.kind,) = rng.choices(list(_KINDS), list(_KINDS.values()))
    header.level, header.detail = _pick(choices.levels, rng), rng.randrange(3)
    header.period, header.ramp = _pick(range(limits.PERIODS), rng), rng.randrange(limits.RAMPS)
    header.glide = rng.randint(-limits.STEEPEST_GLIDE, limits.STEEPEST_GLIDE)


def _choose_envelope(band: Band, header: FrameHeader, rng: Random) -> None:
    """Any rows, or those that all push some line frequencies up and the next ones down, into a sharp peak or an end."""
    if rng.random() < 0.6:
        header.lsf_indices[:] = rng.choices(range(limits.CODEBOOK_SIZE), k=limits.MAX_STAGES)
        return
    middle, reach = _pick(range(band.order + 1), rng), rng.randint(1, 6)
    push = np.zeros(limits.MAX_ORDER, np.int64)
    push[max(middle - reach, 0) : middle], push[middle : middle + reach] = 1, -1
    header.lsf_indices[:] = (band.codebooks @ push).reshape(limits.MAX_STAGES, -1).argmax(axis=1)


def _choose_atoms(band: Band, header: FrameHeader, chosen: Atoms, count: int, rng: Random) -> None:
    families = [family for family in range(limits.FAMILIES) if onset_count(band, header, family)]
    layers = _pick(range(1, limits.MAX_LAYERS + 1), rng)
    atoms: list[tuple[int, ...]] = []
    while len(atoms) < count:
        family = rng.choice(families)
        frequency = _pick(range(band.families[family, FREQUENCIES]), rng)
        onset = _pick(range(onset_count(band, header, family)), rng)
        atoms += [(rng.randrange(layers), family, frequency, onset, rng.randrange(limits.PHASES))] * rng.choice(
            (1, 1, 2)
        )
    chosen.count = count
    for index, atom in enumerate(sorted(atoms[:count])):
        chosen.rows[index] = atom


def _choose_rounds(rounds: Rounds, choices: Choices, rng: Random) -> None:
    # One trim throughout drives the step size to its limits.
    trims = rng.choice((choices.trims, choices.trims, choices.trims[:1], choices.trims[-1:]))
    rounds.trims[:] = rng.choices(trims, k=limits.MAX_ROUNDS)
    rounds.paths.flat[:] = np.frombuffer(rng.randbytes(rounds.paths.size), np.uint8) & 1
