"""The encoder's block diagram, which files and calls share."""

from ringlet.bitstream.range_coder import finish

from ..compiling.jit import kernel, routine
from ..compiling.records import Record, Records
from ..format.band import Band
from ..format.frame import Frame
from ..format.header import SILENCE, usable_length
from .allocation import ANY_LENGTH, fit_budget
from .analysis import Analyser, Analysis, analyse
from .atom_coding import write_atoms, write_header
from .budget import CBR, LIVE_VBR, Budget
from .config import Config
from .demand import Demand, demand_exactly, estimate_demand
from .high_voice import extra_snr, guard_valleys
from .preprocessing import Input, preprocess
from .pursuit import Pursuit
from .rate_control import RateControl, aim_live, spend_live
from .rumble import Rumble, remove_rumble
from .trellis import Trellis, refine

ANALYSE, CODE = 1, 2
"""The encoder's two halves. The first must see every frame in order; in a file the second can run in any thread."""


class EncoderState(Record):
    budget: Budget
    rumble: Rumble
    source: Input
    analyser: Analyser
    rate_control: RateControl
    pursuit: Pursuit
    trellis: Trellis


@kernel
def encode_frames(
    band: Band,
    config: Config,
    state: EncoderState,
    analyses: Records[Analysis],
    demands: Records[Demand],
    frames: Records[Frame],
    halves: int,
) -> None:
    """From the samples in `analyses` to packets: the first `length` bytes, by `demands`, in the coders of `frames`.

    A call takes one frame through both halves at once. A file looks a few seconds ahead between them.
    """
    budget, each_frame = state.budget, range(len(analyses))
    if halves & ANALYSE:
        for i in each_frame:
            analyses[i].rumble = remove_rumble(band, analyses[i].samples, state.rumble)
            preprocess(band, config, analyses[i].samples, state.source)
            analyse(band, config, state.source, budget.mean_bytes, state.analyser, analyses[i])
            _foresee(band, config, analyses[i], frames[0], demands[i])
    if halves & CODE:
        _allocate_snrs(config, state, demands)
        for i in each_frame:
            write_atoms(band, config, analyses[i], budget.most_bytes, state.pursuit, frames[i], demands[i])
        _allocate_bytes(config, state, demands)
        for i in each_frame:
            guard_valleys(band, config, analyses[i].period_q3, state.trellis.goal)
            refine(band, config, frames[i], analyses[i].remainder, 8 * demands[i].length, state.trellis)
            _pack(band, budget, frames[i], demands[i])


@routine
def _foresee(band: Band, config: Config, analysis: Analysis, scratch: Frame, demand: Demand) -> None:
    write_header(band, analysis.header, scratch)  # to learn its size
    if analysis.header.kind == SILENCE:
        demand_exactly(8, demand)
    else:
        estimate_demand(band, config, analysis.header, analysis.envelope, demand)
        demand.leniency -= extra_snr(band, config, analysis.period_q3)


@routine
def _allocate_snrs(config: Config, state: EncoderState, demands: Records[Demand]) -> None:
    """Say how far each pursuit is to go. In a VBR file, the look-ahead has already done so."""
    for i in range(len(demands)):
        if state.budget.mode == LIVE_VBR:
            aim_live(config, state.budget, state.rate_control, demands[i])
        elif state.budget.mode == CBR:
            demands[i].snr = 0
            fit_budget(demands[i : i + 1], state.budget.most_bytes, 0, ANY_LENGTH)
            demands[i].length = state.budget.most_bytes


@routine
def _allocate_bytes(config: Config, state: EncoderState, demands: Records[Demand]) -> None:
    """Settle each packet's length, now that the true demands are known."""
    budget, total = state.budget, 0
    if budget.mode == LIVE_VBR:
        spend_live(config, budget, state.rate_control, demands[0])
        return
    for i in range(len(demands)):
        total += demands[i].length
    fit_budget(demands, total, budget.least_bytes, budget.most_bytes)


@routine
def _pack(band: Band, budget: Budget, frame: Frame, demand: Demand) -> None:
    """Cut or pad what was written to the allocated length, but never into the header."""
    coder = frame.coder
    written = min(finish(coder), budget.most_bytes)
    for position in range(written, demand.length):
        coder.octets[position] = 0
    demand.length = usable_length(coder, band, frame.header, demand.length, written)
