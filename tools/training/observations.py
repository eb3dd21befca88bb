"""Replays what the encoder chose, and notes the features that each choice could have been foreseen from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ringlet.arrays import Integers, Pcm, Record, Records, Singles, record_type
from ringlet.compiling.jit import kernel, routine
from ringlet.encoder.allocation import frame_bytes, share_ahead
from ringlet.encoder.analysis import Listener, analyse
from ringlet.encoder.coding import find_atoms
from ringlet.encoder.demand import NEED
from ringlet.encoder.files import encode_with, whole_frames
from ringlet.encoder.pursuit import PURSUIT
from ringlet.format.atoms import onset_count
from ringlet.format.band import FREQUENCIES, SPACING
from ringlet.format.frame import FAMILY, FRAME, FREQUENCY, LAYER, ONSET, has_atoms
from ringlet.format.limits import FAMILIES, MAX_ONSETS, ONSET_FEATURES, PLACE_FEATURES
from ringlet.format.parsing import WORK, parse
from ringlet.format.prior import next_layer, note_atom, start_context, weigh_family, weigh_frequency, weigh_onset
from ringlet.settings import MAX_PACKET_BYTES, Settings

KEEP_ONE_IN = 23
"""Of the places that have no atom, and of the bins of the remainder."""
_ONE_AT_A_TIME = np.eye(PLACE_FEATURES, dtype=np.int64)
"""Weights that pick single features out of the prior's sums."""

PLACE = record_type(("family",), ("taken",), ("features", "f4", PLACE_FEATURES))
ONSET_CHOICE = record_type(("family",), ("count",), ("taken",), ("features", "f4", (MAX_ONSETS, ONSET_FEATURES)))
BIN = record_type(("layers",), ("power", "f8"), ("features", "f4", PLACE_FEATURES))


@dataclass(frozen=True)
class Observations:
    frames: Records
    places: Records
    onsets: Records
    bins: Records


def observe(band: Record, search: Record, clips: Sequence[Pcm], rates: Sequence[float]) -> Observations:
    """Encode the clips at each of the bit rates in turn."""
    parts = [_observe_clip(band, search, clip, rates[index % len(rates)]) for index, clip in enumerate(clips)]
    return Observations(*(np.concatenate(part, dtype=part[0].dtype) for part in zip(*parts, strict=True)))


def _observe_clip(band: Record, search: Record, clip: Pcm, kbps: float) -> tuple[Records, ...]:
    samples = np.concatenate(list(whole_frames([clip], int(band.samples))))
    analysis = analyse(band, search, Listener(band, search, "autocorrelation").take(samples, frame_bytes(kbps)))
    (share,) = share_ahead(search, [(analysis, analysis.needs)], frame_bytes(kbps), MAX_PACKET_BYTES)
    count = len(samples)
    works, wanted = np.zeros(count, WORK), np.zeros((count, band.samples), np.int64)
    scratch = np.zeros(1, PURSUIT)[0], works, wanted, np.zeros(count, NEED)
    find_atoms(band, search, analysis.frames, analysis.residual, share.depths, MAX_PACKET_BYTES, *scratch)

    atoms = int(works["frame"]["atom_count"].sum())
    places, onsets = np.zeros(atoms + 128 * count, PLACE), np.zeros(atoms, ONSET_CHOICE)
    bins = np.zeros(count * (band.samples // KEEP_ONE_IN + 1), BIN)
    place_count, bin_count = _replay(band, works, wanted, places, onsets, bins)

    frames = np.zeros(count, FRAME)
    for index, packet in enumerate(encode_with(band, search, [clip], Settings(kbps))):
        frames[index] = parse(band, packet).frame
    return frames, places[:place_count].copy(), onsets, bins[:bin_count]


@kernel
def _replay(
    band: Record, works: Records, wanted: Integers, places: Records, onsets: Records, bins: Records
) -> tuple[int, int]:
    place_count = onset_total = bin_count = tick = 0
    for index, work in enumerate(works):
        frame, context, done = work.frame, work.context, 0
        if not has_atoms(frame):
            continue
        start_context(band, frame, context)
        for layer in range(frame.layers):
            for family in range(FAMILIES):
                choices = onset_count(band, frame, family)
                end = done
                while end < frame.atom_count and (frame.atoms[end, LAYER], frame.atoms[end, FAMILY]) == (layer, family):
                    end += 1
                for frequency in range(band.families[family, FREQUENCIES] if choices else 0):
                    taken, tick = 0, tick + 1
                    for atom in frame.atoms[done:end]:
                        taken += atom[FREQUENCY] == frequency
                    if taken or tick % KEEP_ONE_IN == 0:
                        place, half_bin = places[place_count], (2 * frequency + 1) * band.families[family, SPACING]
                        place.family, place.taken, place_count = family, taken, place_count + 1
                        _store_place(band, context, family, half_bin, place.features)
                for atom in frame.atoms[done:end]:
                    choice, onset_total = onsets[onset_total], onset_total + 1
                    choice.family, choice.count, choice.taken = family, choices, atom[ONSET]
                    for onset in range(choices):
                        for i in range(ONSET_FEATURES):
                            choice.features[onset, i] = (
                                weigh_onset(band, context, _ONE_AT_A_TIME[i], family, onset) / 256
                            )
                    note_atom(band, context, atom)
                done = end
            next_layer(band, context)
        for b in range(index % KEEP_ONE_IN, band.samples, KEEP_ONE_IN):
            entry, bin_count = bins[bin_count], bin_count + 1
            entry.layers, entry.power = frame.layers, (wanted[index, b] / 1024) ** 2
            _store_place(band, context, FAMILIES, 2 * b, entry.features)
    return place_count, bin_count


@routine
def _store_place(band: Record, context: Record, family: int, half_bin: int, features: Singles) -> None:
    for i in range(PLACE_FEATURES):
        alone = _ONE_AT_A_TIME[i]
        features[i] = (weigh_family(context, alone, family) + weigh_frequency(band, context, alone, half_bin)) / 256
