"""The unquantised models by name. docs/papers/models.md describes them."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import tee
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError, RingletWarning
from ..pcm.samples import check_rate, mono_floats, regroup
from .harmonic import damped, interpolation
from .perceptual import perceptual_pursuit
from .sinusoidal import partials
from .sinusoids import Sinusoids

_MOST_ATOMS = 10_000
_BLOCK = 8192  # samples


class _Pursuit(NamedTuple):
    analyse: Callable[[Iterable[Floats], int, int | None], Iterator[Sinusoids]]
    synthesise: Callable[[Iterable[Any], int], Iterator[Floats]]


_PURSUITS = {
    **{
        name: _Pursuit(partial(perceptual_pursuit.analyse, name), perceptual_pursuit.synthesise)
        for name in perceptual_pursuit.MODELS
    },
    "damped": _Pursuit(damped.analyse, damped.synthesise),
    **{
        name: _Pursuit(interpolation.analyse, partial(interpolation.synthesise, name)) for name in interpolation.SCHEMES
    },
}

MODELS = (*_PURSUITS, "partials")


def resynthesize(samples: ArrayLike, rate: int, *, model: str = "smpg", atoms: int | None = None) -> Floats:
    """`samples` as one of `MODELS` renders them: mono floats of the same length, with no delay.

    `atoms` is the most sinusoids in a frame. Without it `bmp`, `pwmp` and `smpg` take 20, and the harmonic models
    every harmonic. `partials` has no such limit.
    """
    pieces = split_blocks([mono_floats(samples)], check_rate(rate), model, atoms)
    return np.concatenate([np.zeros(0), *(modelled for modelled, _ in pieces)])


def fit(
    samples: ArrayLike, rate: int, *, model: str = "smpg", atoms: int | None = None
) -> list[Sinusoids] | partials.Partials:
    """The parameters behind `resynthesize`: an object for each frame, or for `partials` one that holds the tracks.

    Every frame has a `time` in seconds, and arrays of `frequencies` in hertz, `amplitudes` and `phases` at that time.
    Those of the harmonic models describe the LPC residual, and add `f0` and `lpc`; `damped` adds `g`, `c` and a
    constant `offset`.
    """
    signal, rate = mono_floats(samples), check_rate(rate)
    _check(model, atoms)
    if model == "partials":
        return partials.fit(signal, rate)
    return list(_PURSUITS[model].analyse([signal], rate, atoms)) if len(signal) else []


def split_blocks(blocks: Iterable[Floats], rate: int, model: str, atoms: int | None) -> Iterator[tuple[Floats, Floats]]:
    """The model of a stream and what it leaves, piece by piece in flat memory. The two sum to the stream."""
    _check(model, atoms)
    if model == "partials":
        return partials.split_blocks(blocks, rate)
    analyse, synthesise = _PURSUITS[model]
    originals, analysed = tee(regroup(blocks, _BLOCK))
    rendered = regroup(synthesise(analyse(analysed, rate, atoms), rate), _BLOCK)
    # The last frame runs past the end of the stream.
    pairs = ((original, modelled[: len(original)]) for original, modelled in zip(originals, rendered, strict=False))
    return ((modelled, original - modelled) for original, modelled in pairs)


def _check(model: str, atoms: int | None) -> None:
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"unknown model {model!r}: choose from {', '.join(MODELS)}")
    if atoms is None:
        return
    if not isinstance(atoms, Integral) or isinstance(atoms, bool) or not 1 <= atoms <= _MOST_ATOMS:
        raise InputError(f"the number of atoms must be a whole number from 1 to {_MOST_ATOMS}, not {atoms!r}")
    if model == "partials":
        warnings.warn("partials keeps every track, whatever the number of atoms", RingletWarning, stacklevel=3)
