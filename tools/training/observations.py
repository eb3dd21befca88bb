"""Replays what the encoder chose, and notes the features that each choice could have been foreseen from."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ringlet.arrays import IntegerRows, Pcm, Singles
from ringlet.encoder.analysis.frame import Analysis
from ringlet.encoder.batches import Batch, BatchCoder, code_batch
from ringlet.encoder.config import Config
from ringlet.encoder.files import allocated_batches, packets_of, plan_for
from ringlet.format.atoms import FAMILY, FREQUENCY, LAYER, ONSET, onset_count
from ringlet.format.band import FREQUENCIES, Band
from ringlet.format.frame import Frame, read_packet
from ringlet.format.header import has_atoms
from ringlet.format.limits import FAMILIES, MAX_ONSETS, ONSET_FEATURES, PLACE_FEATURES
from ringlet.format.prior import (
    Context,
    next_layer,
    note_atom,
    start_context,
    weigh_family,
    weigh_frequency,
    weigh_onset,
)
from ringlet.kernels import Record, Records, kernel, routine, table
from ringlet.settings import Settings

KEEP_ONE_IN = 23
"""Of the places that have no atom, and of the bins of the remainder."""
_ONE_AT_A_TIME = table(np.eye(PLACE_FEATURES, dtype=np.int32))
"""Weights that pick single features out of the prior's sums."""

Table = NDArray[np.void]
"""Records, read a column at a time."""


class Place(Record):
    family: int
    taken: int  # atoms
    features: Annotated[Singles, PLACE_FEATURES]


class OnsetChoice(Record):
    family: int
    count: int  # onsets that there were to choose from
    taken: int  # the one that was chosen
    features: Annotated[Singles, MAX_ONSETS, ONSET_FEATURES]


class Bin(Record):
    layers: int  # that its frame has
    power: float  # of the remainder, over the frame's level
    features: Annotated[Singles, PLACE_FEATURES]


class Tally(Record):
    frames: int  # of the clip so far
    passed: int  # places in those
    # What has been noted of the batch in hand.
    places: int
    onsets: int
    bins: int


@dataclass(frozen=True)
class Observations:
    headers: Table
    atoms: Table
    rounds: Table
    places: Table
    onsets: Table
    bins: Table


def observe(band: Band, config: Config, clips: Sequence[Pcm], rates: Sequence[float]) -> Observations:
    """Encode the clips at each of the bit rates in turn."""
    coder, parts = BatchCoder.new(), []
    for clip, kbps in zip(clips, cycle(rates)):
        plan, tally = plan_for(config, Settings(kbps)), Tally.new()
        for batch in allocated_batches(band, config, plan, [clip]):
            code_batch(band, config, plan, coder, batch)
            parts.append(_observe_batch(band, batch, coder.frames[: batch.count], tally))
    return Observations(*(np.concatenate(part, dtype=part[0].dtype) for part in zip(*parts, strict=True)))


def _observe_batch(band: Band, batch: Batch, frames: Records[Frame], tally: Tally) -> tuple[Table, ...]:
    atoms = sum(frame.atoms.count for frame in frames)
    places, onsets = Place.new_array(atoms + 128 * len(frames)), OnsetChoice.new_array(atoms)
    bins = Bin.new_array(len(frames) * (band.samples // KEEP_ONE_IN + 1))
    tally.places = tally.onsets = tally.bins = 0
    for analysis, frame, packet in zip(batch.analyses, frames, packets_of(batch), strict=False):
        replay_frame(band, analysis, frame, tally, places, onsets, bins)
        read_packet(band, packet, b"", frame)  # what is left of it once it is cut to its length
    said = (np.asarray(frames)[part] for part in ("header", "atoms", "rounds"))
    noted = places[: tally.places], onsets[: tally.onsets], bins[: tally.bins]
    return tuple(np.array(each) for each in (*said, *noted))


@kernel
def replay_frame(
    band: Band,
    analysis: Analysis,
    frame: Frame,
    tally: Tally,
    places: Records[Place],
    onsets: Records[OnsetChoice],
    bins: Records[Bin],
) -> None:
    header, atoms, context = frame.header, frame.atoms, frame.context
    tally.frames += 1
    if not has_atoms(header):
        return
    start_context(band, header, analysis.envelope, context)
    done = 0
    for layer in range(atoms.layers):
        for family in range(FAMILIES):
            choices = onset_count(band, header, family)
            end = done
            while end < atoms.count and atoms.rows[end, LAYER] == layer and atoms.rows[end, FAMILY] == family:
                end += 1
            if choices:
                _note_places(band, context, family, atoms.rows[done:end], tally, places)
            for index in range(done, end):
                choice = onsets[tally.onsets]
                tally.onsets += 1
                choice.family = family
                choice.count = choices
                choice.taken = atoms.rows[index, ONSET]
                _store_onsets(band, context, choice)
                note_atom(band, context, atoms.rows[index])
            done = end
        next_layer(band, context)
    for b in range((tally.frames - 1) % KEEP_ONE_IN, band.samples, KEEP_ONE_IN):
        entry = bins[tally.bins]
        tally.bins += 1
        entry.layers = atoms.layers
        entry.power = analysis.remainder[b] * analysis.remainder[b] / (1 << 20)
        _store_place(band, context, FAMILIES, b, entry.features)


@routine
def _note_places(
    band: Band, context: Context, family: int, atoms: IntegerRows, tally: Tally, places: Records[Place]
) -> None:
    for frequency in range(band.families[family, FREQUENCIES]):
        taken = 0
        for index in range(len(atoms)):
            taken += atoms[index, FREQUENCY] == frequency
        tally.passed += 1
        if taken or tally.passed % KEEP_ONE_IN == 0:
            place = places[tally.places]
            tally.places += 1
            place.family = family
            place.taken = taken
            _store_place(band, context, family, band.first_sites[family] + frequency, place.features)


@routine
def _store_place(band: Band, context: Context, family: int, site: int, features: Singles) -> None:
    for i in range(PLACE_FEATURES):
        alone = _ONE_AT_A_TIME[i]
        features[i] = (weigh_family(context, alone, family) + weigh_frequency(band, context, alone, site)) / 256


@routine
def _store_onsets(band: Band, context: Context, choice: OnsetChoice) -> None:
    for onset in range(choice.count):
        for i in range(ONSET_FEATURES):
            choice.features[onset, i] = weigh_onset(band, context, _ONE_AT_A_TIME[i], choice.family, onset) / 256
