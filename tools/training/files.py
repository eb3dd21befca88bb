"""Writes tables as text, each under a comment that says what it is and where it comes from."""

import textwrap
from pathlib import Path

import numpy as np

from .design import NOTES
from .formulas import Tables

_TRAINED = " Trained; the speech is credited in docs/training.md."
COMMENTS = {
    "cosine": "round(2^20 cos(2 pi i / 5120)) for i = 0 to 1280.",
    "exp2": "round(2^(15 + i / 256)) for i = 0 to 255.",
    "log2": "round(256 log2(1 + i / 256)) for i = 0 to 255.",
    "code": "The trellis code, Q12. Each row shuffles the same sizes, the normal distribution's upper quantiles to "
    "the power 0.65 scaled to a mean square of 1, and gives them random signs.",
    "shares": "round(2^15 sqrt(1 - 2^(-i / 128))) for i = 0 to 511: a correction's size over the error before it, "
    "when it lowers the logarithm of that error by i.",
    "families": "One family of atoms to a row: form (0 long, 1 struck, 2 train), bins between frequencies, "
    "frequencies, samples between onsets, decay per sample in Q15, samples that a strike rings for, first ring.",
    "stage_counts": "The envelope stages at each detail.",
    "periods": "Pitch periods in eighths of a sample, spaced geometrically from 2.25 ms to 17.5 ms.",
    "harmonic_taps": "Per eighth of a sample, in Q15: a tuned five-tap low-pass, then linear interpolation.",
    "tilt_response": "Per bin, 256 log2 of the gain of the tilt over that of the emphasis that the envelope omits.",
    "noise_curve": "Per bin, the logarithm of the error that the refinement allows: lines between tuned knots.",
    "fill_curve": "Per bin, the logarithm of the noise fill's gain: 256 log2(1 - exp(-f / corner)) and a tuned slope.",
    "codebooks": "64 rows to a stage. The line frequencies, as angles, are the sum of a row from each." + _TRAINED,
    "kind_weights": "Silence, comfort noise, unvoiced, voiced, and the unused kind that keeps 255 free." + _TRAINED,
    "glide_weights": "Glides from -3 to 3." + _TRAINED,
    "ramp_weights": "Ramps, for unvoiced frames and then for voiced ones." + _TRAINED,
    "layer_chances": "Per layer, the chance in 65536 that it is sent: after an empty layer or none, and after one "
    "with atoms." + _TRAINED,
    "trim_weights": "Trims, for the first round and then for the others." + _TRAINED,
    "place_prior": "Per family, the Q8 weights of the features of a place." + _TRAINED,
    "onset_prior": "Per family, the Q8 weights of the features of an onset." + _TRAINED,
    "remainder_model": "The Q8 weights that predict the remainder, with no whole layer and with some." + _TRAINED,
    # Format 2
    "next_kinds": "Kinds from 0 to 4: a row for each kind before, then for each channel's first frame." + _TRAINED,
    "level_changes": "Changes of level from -41 to 41." + _TRAINED,
    "period_changes": "Changes of the period's index, by their size from 0 to 255." + _TRAINED,
    "share_changes": "By how much a share misses what was foretold, from -48 to 48." + _TRAINED,
    "lsf_means": "The mean of each line frequency, as an angle." + _TRAINED,
    "lsf_scales": "Per line frequency, in Q8: how much a miss in it counts." + _TRAINED,
    "lsf_bells": "Per stage: the narrow bell's steepness, the broad one's, and the logarithm of its height." + _TRAINED,
    "top_bases": "The top band's base levels, from 0 to 23." + _TRAINED,
    "top_base_changes": "Changes of the base level, from -23 to 23." + _TRAINED,
    "top_steps": "Steps from -7 to 7: for each pass of the top band, a row for each of 6 contexts." + _TRAINED,
}


def write_tables(folder: Path, tables: Tables) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    constants = []
    for name, table in tables.items():
        if isinstance(table, int):
            constants.append(f"{name} {table}".ljust(28) + f"# {NOTES[name]}" if NOTES[name] else f"{name} {table}")
            continue
        comment = textwrap.wrap(COMMENTS[name], 118, initial_indent="# ", subsequent_indent="# ")
        rows = [" ".join(map(str, np.atleast_1d(row))) for row in table]
        (folder / f"{name}.txt").write_text("\n".join([*comment, *rows, ""]), "utf-8")
    if constants:
        (folder / "constants.txt").write_text("\n".join([*constants, ""]), "utf-8")
