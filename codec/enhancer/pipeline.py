"""The enhancer's block diagram: a decoded frame in, an enhanced one out."""

from typing import Annotated

import numpy as np

from ..arrays import Pcm, Singles
from ..compiling.intrinsics import copy_record
from ..compiling.jit import fast_kernel, fast_routine
from ..compiling.records import Record, Records
from .analysis import FUTURE_FRAMES, PAST_FRAMES, Analysis, analyse
from .mixing import mix
from .network import HEAD_FRAMES, Trunk, advance_trunk, copy_row, run_head
from .side_info import SideInfo
from .spectra import BINS, HOPS, WINDOW, Transform, product
from .tones import Tones, keep_tones
from .top_band import TOP_BINS, make_top
from .weights import Weights

FILE_DELAY_FRAMES = FUTURE_FRAMES + HEAD_FRAMES
"""For files. Files and calls both wait one hop more, for the overlap of the windows."""
_KEPT_ANALYSES = HEAD_FRAMES + 1


class EnhancerState(Record):
    is_live: int  # 1 or 0
    count: int  # frames so far
    frames: Annotated[Records[SideInfo], PAST_FRAMES + 1 + FUTURE_FRAMES]  # newest last
    analyses: Annotated[Records[Analysis], _KEPT_ANALYSES]  # a ring, of those that wait for the head
    trunk: Trunk
    tones: Tones
    overlap: Annotated[Singles, WINDOW]  # the second half of the last window, at the output's rate


@fast_kernel
def enhance_frame(
    transform: Transform, weights: Weights, synthesis: Singles, info: SideInfo, state: EnhancerState, output: Pcm
) -> None:
    """`synthesis`, in panels, takes a spectrum to a window of samples; and its top, if it has rows for one."""
    frames = state.frames[: PAST_FRAMES + 1 + (0 if state.is_live else FUTURE_FRAMES)]
    for index in range(len(frames)):
        copy_record(frames[index + 1] if index + 1 < len(frames) else info, frames[index])
    behind = 0 if state.is_live else HEAD_FRAMES
    newest = state.analyses[state.count % _KEPT_ANALYSES]
    due = state.analyses[(state.count - behind) % _KEPT_ANALYSES]
    state.count += 1

    analyse(transform, frames, newest)
    advance_trunk(weights, newest.features[:], state.trunk)
    controls = run_head(weights, state.trunk, behind)
    spectra = _with_top(due, controls, mix(weights, due, controls), synthesis.shape[1])
    keep_tones(due, transform.hop, state.tones, spectra)  # a band has as many bins as a hop has samples
    _overlap_add(product(spectra, synthesis), state.overlap, output)


@fast_routine
def _with_top(analysis: Analysis, controls: Singles, spectra: Singles, width: int) -> Singles:
    whole = np.empty((HOPS, width), np.float32)
    for h in range(HOPS):
        copy_row(spectra[h], whole[h])
        if width == 2 * (BINS + TOP_BINS):
            make_top(analysis.powers[h], controls[h], spectra[h], whole[h, 2 * BINS :])
    return whole


@fast_routine
def _overlap_add(windows: Singles, overlap: Singles, output: Pcm) -> None:
    hop = windows.shape[1] // 2
    for h in range(HOPS):
        for t in range(hop):
            output[h * hop + t] = min(max(np.rint(overlap[t] + windows[h, t]), np.float32(-32768)), np.float32(32767))
            overlap[t] = windows[h, hop + t]
