"""How hard the encoder searches."""

from ...kernels import Record


class Effort(Record):
    beam: int  # paths kept through the codebook stages
    passes: int  # shortlists to a layer
    tries: int  # atoms checked from each
    patience: int  # atoms taken before a layer starts from new correlations
    variations: int  # other headers that the whole pursuit is tried with
    families: int  # a bit for each family that is searched
    most_long: int  # frequencies that are searched in the long family, from the lowest up; 32, 64 or 96
    most_rings: int  # and in each of the others


_WHOLE_DICTIONARY = {"families": 127, "most_long": 96, "most_rings": 96}
EFFORTS: dict[int, dict[str, float]] = {
    1: _WHOLE_DICTIONARY | {"beam": 2, "passes": 1, "tries": 16, "patience": 2, "variations": 0},
    2: _WHOLE_DICTIONARY | {"beam": 4, "passes": 2, "tries": 24, "patience": 3, "variations": 0},
    3: _WHOLE_DICTIONARY | {"beam": 8, "passes": 3, "tries": 40, "patience": 1, "variations": 4},
    4: _WHOLE_DICTIONARY | {"beam": 16, "passes": 3, "tries": 40, "patience": 1, "variations": 12},
}

SHORT_CUTS: dict[int, tuple[float, dict[str, float]]] = {
    8000: (0, {"beam": 3, "tries": 16, "patience": 4}),
    16000: (20, {"beam": 3, "tries": 16, "patience": 4, "most_long": 64, "most_rings": 48}),
}
"""By band: from this many kb/s up, the default effort makes these savings, since the refinement makes up for them."""
