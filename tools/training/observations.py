"""Replays what the encoder chose, and notes the features that each choice could have been foreseen from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ringlet.arrays import Pcm, Singles
from ringlet.compiling.jit import kernel, routine
from ringlet.compiling.records import Record, Records
from ringlet.encoder.analysis import Analysis
from ringlet.encoder.config import Config
from ringlet.encoder.core import BatchEncoder
from ringlet.encoder.files import whole_frames
from ringlet.encoder.look_ahead import allocate_ahead
from ringlet.format.atoms import FAMILY, FREQUENCY, LAYER, ONSET, onset_count
from ringlet.format.band import FREQUENCIES, Band
from ringlet.format.frame import Frame, read_frame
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
from ringlet.settings import Settings

KEEP_ONE_IN = 23
"""Of the places that have no atom, and of the bins of the remainder."""
_ONE_AT_A_TIME = np.eye(PLACE_FEATURES, dtype=np.int32)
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
    parts = [_observe_clip(band, config, clip, rates[index % len(rates)]) for index, clip in enumerate(clips)]
    return Observations(*(np.concatenate(part, dtype=part[0].dtype) for part in zip(*parts, strict=True)))


def _observe_clip(band: Band, config: Config, clip: Pcm, kbps: float) -> tuple[Table, ...]:
    samples = np.concatenate(list(whole_frames([clip], int(band.samples))))
    encoder = BatchEncoder(band, config, Settings(kbps), len(samples))
    budget, frames = encoder.budget, encoder.frames
    ((analyses, demands),) = allocate_ahead(config, [encoder.analyse(samples)], budget.mean_bytes, budget.most_bytes)
    packets = encoder.code(analyses, demands)

    atoms = sum(frame.atoms.count for frame in frames)
    places, onsets = Place.new_array(atoms + 128 * len(samples)), OnsetChoice.new_array(atoms)
    bins = Bin.new_array(len(samples) * (band.samples // KEEP_ONE_IN + 1))
    place_count, bin_count = _replay(band, analyses, frames, places, onsets, bins)

    for packet, frame in zip(packets, frames, strict=True):  # what is left of each once it is cut to its length
        read_frame(band, packet, frame, True)
    said = (np.asarray(frames)[part] for part in ("header", "atoms", "rounds"))
    return tuple(np.array(each) for each in (*said, places[:place_count], onsets, bins[:bin_count]))


@kernel
def _replay(
    band: Band,
    analyses: Records[Analysis],
    frames: Records[Frame],
    places: Records[Place],
    onsets: Records[OnsetChoice],
    bins: Records[Bin],
) -> tuple[int, int]:
    place_count = onset_total = bin_count = tick = 0
    for index, analysis in enumerate(analyses):
        header, atoms, context, done = analysis.header, frames[index].atoms, frames[index].context, 0
        if not has_atoms(header):
            continue
        start_context(band, header, analysis.envelope, context)
        for layer in range(atoms.layers):
            for family in range(FAMILIES):
                choices, end = onset_count(band, header, family), done
                while end < atoms.count and (atoms.rows[end, LAYER], atoms.rows[end, FAMILY]) == (layer, family):
                    end += 1
                for frequency in range(band.families[family, FREQUENCIES] if choices else 0):
                    taken, tick = 0, tick + 1
                    for atom in atoms.rows[done:end]:
                        taken += atom[FREQUENCY] == frequency
                    if taken or tick % KEEP_ONE_IN == 0:
                        place = places[place_count]
                        place.family, place.taken, place_count = family, taken, place_count + 1
                        _store_place(band, context, family, band.first_sites[family] + frequency, place.features)
                for atom in atoms.rows[done:end]:
                    choice, onset_total = onsets[onset_total], onset_total + 1
                    choice.family, choice.count, choice.taken = family, choices, atom[ONSET]
                    _store_onsets(band, context, choice)
                    note_atom(band, context, atom)
                done = end
            next_layer(band, context)
        for b in range(index % KEEP_ONE_IN, band.samples, KEEP_ONE_IN):
            entry, bin_count = bins[bin_count], bin_count + 1
            entry.layers, entry.power = atoms.layers, (analysis.remainder[b] / 1024) ** 2
            _store_place(band, context, FAMILIES, b, entry.features)
    return place_count, bin_count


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
