"""Fits the probabilities and the model of the remainder to what the encoder chooses, by maximum likelihood."""

from collections.abc import Callable

import numpy as np

from ringlet.arrays import Floats, Integers
from ringlet.format import limits
from ringlet.format.atoms import LAYER
from ringlet.format.header import UNVOICED, VOICED
from ringlet.format.refinement import NO_TRIM

from .formulas import Tables, rounded
from .observations import KEEP_ONE_IN, Observations, Table

_NEWTON_STEPS = 14
_TOTAL = 1024
_RESERVED_KINDS = 4, 4, 5
"""Silence and comfort noise are rare in speech but must stay possible, and the last kind must span the byte 255."""


def first_guess() -> Tables:
    """Priors that let the encoder run for the first time."""
    places = np.zeros((limits.FAMILIES, limits.PLACE_FEATURES), np.int64)
    places[:, :2] = -9 * 256, 384
    remainder = np.zeros((2, limits.PLACE_FEATURES), np.int64)
    remainder[:, 1], remainder[1, 12] = 256, -256
    return {
        "kind_weights": np.array([4, 4, 505, 506, 5]),
        "glide_weights": np.ones(2 * limits.STEEPEST_GLIDE + 1, np.int64),
        "ramp_weights": np.ones((2, limits.RAMPS), np.int64),
        "layer_chances": np.full((limits.MAX_LAYERS, 2), 1 << 15),
        "trim_weights": np.ones((2, limits.TRIMS), np.int64),
        "place_prior": places,
        "onset_prior": np.zeros((limits.FAMILIES, limits.ONSET_FEATURES), np.int64),
        "remainder_model": remainder,
    }


def fit_priors(seen: Observations) -> Tables:
    is_speech = np.isin(seen.headers["kind"], (UNVOICED, VOICED))
    headers, atoms, rounds = seen.headers[is_speech], seen.atoms[is_speech], seen.rounds[is_speech]
    by_kind = [headers[headers["kind"] == kind] for kind in (UNVOICED, VOICED)]
    silence, comfort, unused = _RESERVED_KINDS
    speaking = _TOTAL - sum(_RESERVED_KINDS)
    voiced = round(speaking * (len(by_kind[1]) + 1) / (len(headers) + 2))
    begun = np.arange(limits.MAX_ROUNDS) < rounds["count"][:, None]
    trims = rounds["trims"][:, 0][begun[:, 0]], rounds["trims"][:, 1:][begun[:, 1:]]
    families = range(limits.FAMILIES)
    return {
        "kind_weights": np.array([silence, comfort, speaking - voiced, voiced, unused]),
        "glide_weights": _weights(by_kind[1]["glide"] + limits.STEEPEST_GLIDE, 2 * limits.STEEPEST_GLIDE + 1),
        "ramp_weights": np.array([_weights(part["ramp"], limits.RAMPS) for part in by_kind]),
        "layer_chances": _layer_chances(atoms),
        "trim_weights": np.array([_weights(np.append(part, NO_TRIM), limits.TRIMS) for part in trims]),
        "place_prior": np.array([_fit_places(seen.places[seen.places["family"] == family]) for family in families]),
        "onset_prior": np.array([_fit_onsets(seen.onsets[seen.onsets["family"] == family]) for family in families]),
        "remainder_model": np.array([_fit_remainder(seen.bins[(seen.bins["layers"] > 0) == some]) for some in (0, 1)]),
    }


def _weights(symbols: Integers, count: int) -> Integers:
    return 2 + rounded(_TOTAL * np.bincount(symbols, minlength=count) / max(len(symbols), 1))


def _layer_chances(atoms: Table) -> Integers:
    chances = np.zeros((limits.MAX_LAYERS, 2))
    present = np.arange(limits.MAX_ATOMS + 1) < atoms["count"][:, None]
    for layer in range(limits.MAX_LAYERS):
        after_atoms = (present & (atoms["rows"][:, :, LAYER] == layer - 1)).any(axis=1)
        goes_on = (present & (atoms["rows"][:, :, LAYER] >= layer)).any(axis=1)
        for column in (0, 1):
            asked = (atoms["layers"] >= layer) & (after_atoms == column)
            chances[layer, column] = (np.sum(goes_on & asked) + 1) / (asked.sum() + 2)
    return rounded(65536 * np.clip(chances, 0.02, 0.98))


def _newton(start: Floats, slope_and_curvature: Callable[[Floats], tuple[Floats, Floats]]) -> Integers:
    """Maximise a concave likelihood of natural-log weights, held near `start` where the data say little."""
    weights = start.copy()
    for _ in range(_NEWTON_STEPS):
        slope, curvature = slope_and_curvature(weights)
        step = np.linalg.solve(curvature + np.eye(len(start)), slope - (weights - start))
        weights += step / max(1, np.abs(step).max())
    return rounded(256 * weights / np.log(2))


def _fit_places(places: Table) -> Integers:
    """Poisson regression of the number of atoms at a place."""
    features, taken = places["features"].astype(float), places["taken"]
    stands_for = np.where(taken > 0, 1, KEEP_ONE_IN)

    def derivatives(weights: Floats) -> tuple[Floats, Floats]:
        expected = stands_for * np.exp(features @ weights)
        return features.T @ (taken - expected), features.T * expected @ features

    return _newton(-5.0 * np.eye(limits.PLACE_FEATURES)[0], derivatives)


def _fit_onsets(onsets: Table) -> Integers:
    """Softmax regression of the onset."""
    features = onsets["features"][:, : onsets["count"].max(initial=1)].astype(float)
    possible = np.arange(features.shape[1]) < onsets["count"][:, None]
    chosen, flat = features[np.arange(len(onsets)), onsets["taken"]], features.reshape(-1, limits.ONSET_FEATURES)

    def derivatives(weights: Floats) -> tuple[Floats, Floats]:
        chances = np.exp(features @ weights) * possible
        chances /= chances.sum(axis=1, keepdims=True)
        means = np.einsum("ao,aof->af", chances, features)
        return (chosen - means).sum(axis=0), flat.T * chances.ravel() @ flat - means.T @ means

    return _newton(np.zeros(limits.ONSET_FEATURES), derivatives)


def _fit_remainder(bins: Table) -> Integers:
    """Gamma regression of a bin's power. The weights are of the logarithm of its root."""
    features = bins["features"].astype(float)
    start = np.zeros(limits.PLACE_FEATURES)
    start[1], start[12] = np.log(2), -np.log(2)

    def derivatives(weights: Floats) -> tuple[Floats, Floats]:
        # Outliers are clipped, since a trim follows the bulk of a frame's bins and not its odd one.
        ratios = np.minimum(bins["power"] * np.exp(-2 * features @ weights), 30)
        return features.T @ (ratios - 1), features.T * (1 + ratios) @ features

    return _newton(start, derivatives)
