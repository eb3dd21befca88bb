"""Batches of short stretches, analysed by the code that ships."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from ringlet.enhancer.analysis import FUTURE_FRAMES, PAST_FRAMES, Analysis, analyse_windows
from ringlet.enhancer.side_info import SideInfo
from ringlet.enhancer.spectra import HOPS
from ringlet.kernels import Records

from .examples import Shard, Target, transform_for
from .matrices import analysis_matrix

_analysis_matrix = cache(analysis_matrix)


class Inputs(NamedTuple):
    """The fields of `Analysis`, by stretch and window."""

    spectra: Tensor
    powers: Tensor
    guides: Tensor
    features: Tensor
    shares: Tensor


class Batch(NamedTuple):
    """The first half of the stretches are analysed as files, and the second as calls."""

    inputs: Inputs
    sources: Tensor
    """The spectra of the sources' windows."""
    top_powers: Tensor


def draw_batch(shards: Sequence[Shard], stretches: int, frames: int, random: np.random.Generator) -> Batch:
    analyses, sources, tops = [], [], []
    for index in range(stretches):
        decoded, targets = shards[int(random.integers(len(shards)))]
        start = int(random.integers(PAST_FRAMES, len(decoded) - frames - FUTURE_FRAMES))
        context = decoded[start - PAST_FRAMES : start + frames + FUTURE_FRAMES]
        analyses.append(analyse_stretch(context, targets[start].rate, live=2 * index >= stretches))
        sources.append(_source_spectra(targets[start - 1 : start + frames]))
        tops.append(torch.tensor(np.asarray(targets[start : start + frames])["top_powers"]).flatten(0, 1))
    return Batch(as_inputs(analyses), torch.stack(sources), torch.stack(tops))


def analyse_stretch(frames: Records[SideInfo], rate: int, live: bool) -> Records[Analysis]:
    """Analyse all of `frames` but the past at their start and the future at their end."""
    analyses = Analysis.new_array(len(frames) - PAST_FRAMES - FUTURE_FRAMES)
    span = PAST_FRAMES + 1 + (0 if live else FUTURE_FRAMES)
    for index, analysis in enumerate(analyses):
        analyse_windows(transform_for(rate), frames[index : index + span], analysis)
    return analyses


def as_inputs(stretches: Sequence[Records[Analysis]]) -> Inputs:
    spectra, *others = (np.stack([np.asarray(each)[name] for each in stretches]) for name in Inputs._fields)
    return Inputs(*(torch.from_numpy(field).flatten(1, 2) for field in (spectra.swapaxes(2, 3), *others)))


def _source_spectra(targets: Records[Target]) -> Tensor:
    """Of the windows of all but the first of `targets`."""
    hop = transform_for(targets[0].rate).hop
    samples = torch.tensor(np.asarray(targets)["samples"][:, : HOPS * hop]).flatten().float()
    return samples[(HOPS - 1) * hop :].unfold(0, 2 * hop, hop) @ torch.from_numpy(_analysis_matrix(2 * hop))
