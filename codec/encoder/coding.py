"""The encoder's second half: from headers and a share of the bits to packets."""

import threading
from collections.abc import Callable

import numpy as np

from ringlet.bitstream.range_coder import bits_spent, finish, start_writing

from ..arrays import Integers, Octets, Record, Records
from ..compiling.jit import kernel, routine
from ..format.fixed_point import OCTAVE, exp2, log2
from ..format.frame import SILENCE, VOICED, code_header, copy_header
from ..format.gain import UNIT_LEVEL, log_level, remove_gain
from ..format.harmonic import remove_harmonics
from ..format.layers import code_layers
from ..format.limits import LEVELS, PERIODS, RAMPS
from ..format.parsing import WORK, expand_envelope, usable_length
from ..format.refinement import NO_TRIM, TRIM_STEP, allowance_at, plan_round, start_remainder
from ..format.transform import forward_dct
from ..settings import MAX_PACKET_BYTES
from .allocation import Share, fit_budget
from .analysis import Analysis
from .demand import NEED, measure_need, need_exactly
from .pursuit import PURSUIT, pursue
from .trellis import choose_trim, write_rounds

_LAYER_HEIGHT = OCTAVE
"""The pursuit has already stopped at the right depth, so its layers are cut only when a frame falls well short."""
_VARIATIONS = np.array(
    # Steps of level, period, glide and ramp that higher efforts try, the most rewarding first.
    [
        *([1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, -1], [0, 1, 0, 0], [0, -1, 0, 0], [0, 0, 1, 0], [0, 0, -1, 0]),
        *([0, 86, 0, 0], [0, -86, 0, 0], [0, 2, 0, 0], [0, -2, 0, 0], [-1, 0, 0, 0]),
    ]
)
_COST_BINS = 16

_scratch = threading.local()


def code_share(band: Record, search: Record, share: Share[Analysis], least: int, most: int) -> list[bytes]:
    """Code a batch into packets of `least` to `most` bytes, which together take its share."""

    def divide(needs: Records) -> Integers:
        depths, sizes = share.depths + needs["level"] - share.batch.needs["level"], np.empty(len(needs), np.int64)
        fit_budget(needs, depths, int(share.sizes.sum()), least, most, sizes)
        return sizes

    return code_batch(band, search, share.batch, share.depths, most, divide)


def code_batch(
    band: Record,
    search: Record,
    analysis: Analysis,
    depths: Integers,
    most: int,
    sizes_for: Callable[[Records], Integers],
) -> list[bytes]:
    """Find the atoms for the foreseen `depths`, ask what sizes the frames' true needs earn, and refine up to those."""
    count = len(depths)
    # Memory that a thread has used before is far cheaper than fresh pages.
    if len(getattr(_scratch, "works", ())) < count:
        _scratch.works, _scratch.pursuit = np.zeros(count, WORK), np.zeros(1, PURSUIT)[0]
    works, wanted = _scratch.works[:count], np.empty((count, band.samples), np.int64)
    needs, data = np.empty(count, NEED), np.zeros((count, MAX_PACKET_BYTES), np.uint8)

    find_atoms(band, search, analysis.frames, analysis.residual, depths, most, _scratch.pursuit, works, wanted, needs)
    sizes = sizes_for(needs)
    _fill_packets(band, search, works, wanted, most, sizes, data)
    return [row[:size].tobytes() for row, size in zip(data, sizes.tolist(), strict=True)]


@kernel
def find_atoms(
    band: Record,
    search: Record,
    headers: Records,
    residual: Integers,
    depths: Integers,
    most: int,
    pursuit: Record,
    works: Records,
    wanted: Integers,
    needs: Records,
) -> None:
    """Write each frame's header and atoms, and set the DCT of what they leave and the bits that it needs."""
    for index, work in enumerate(works):
        frame, two_frames = work.frame, residual[index * band.samples : (index + 2) * band.samples]
        copy_header(headers[index], frame)
        if frame.kind == SILENCE:
            start_writing(work.coder)
            code_header(work.coder, band, frame)
            need_exactly(8, needs[index])
            continue
        expand_envelope(band, work)
        noise, best, least_cost = log_level(frame.level) - depths[index], pursuit.best_header, np.inf
        copy_header(frame, best)
        for trial in range(search.variations + 1 if search.variations else 0):
            if trial == 0 or _vary(search, best, trial - 1, frame):
                _write_atoms(band, search, work, two_frames, noise, most, pursuit, wanted[index])
                cost = _cost(band, work, wanted[index], noise)
                if cost < least_cost:
                    least_cost = cost
                    copy_header(frame, best)
        copy_header(best, frame)
        _write_atoms(band, search, work, two_frames, noise, most, pursuit, wanted[index])
        start_remainder(band, work.context, work.remainder)
        plan_round(band, work.remainder, 0)
        trim = TRIM_STEP * (choose_trim(band, search, work.remainder, wanted[index], 0) - NO_TRIM)
        measure_need(band, search, work, trim, _LAYER_HEIGHT, needs[index])


@routine
def _write_atoms(
    band: Record,
    search: Record,
    work: Record,
    two_frames: Integers,
    noise: int,
    most: int,
    pursuit: Record,
    wanted: Integers,
) -> None:
    frame, target = work.frame, np.empty(band.samples, np.int64)
    start_writing(work.coder)
    code_header(work.coder, band, frame)
    remove_harmonics(band, frame, two_frames, target)
    remove_gain(band, frame, target)
    pursue(
        band, search, work, target, noise - log_level(frame.level) + UNIT_LEVEL, 8 * most - frame.header_bits, pursuit
    )
    code_layers(work.coder, band, frame, work.context)
    forward_dct(band, target, wanted)


@routine
def _vary(search: Record, header: Record, variation: int, frame: Record) -> bool:
    """Make `frame` a variation on `header`, and say whether that is one that can be sent."""
    copy_header(header, frame)
    level, period, glide, ramp = _VARIATIONS[variation]
    frame.level, frame.period = frame.level + level, frame.period + period
    frame.glide, frame.ramp = frame.glide + glide, frame.ramp + ramp
    in_range = 0 <= frame.level < LEVELS and 0 <= frame.period < PERIODS and 0 <= frame.ramp < RAMPS
    allowed = abs(frame.glide) <= search.steepest_glide and (ramp == 0 or search.ramp_reach > 0)
    return in_range and allowed and (frame.kind == VOICED or (period == 0 and glide == 0))


@routine
def _cost(band: Record, work: Record, wanted: Integers, noise: int) -> float:
    """The bits so far, those that the refinement would need to reach `noise`, and the error's worth in bits."""
    cost, line = float(bits_spent(work.coder)), noise - log_level(work.frame.level) + UNIT_LEVEL
    for start in range(0, band.samples, _COST_BINS):
        energy = 0
        for b in range(start, start + _COST_BINS):
            energy += wanted[b] * wanted[b]
        height = (
            log2(energy // _COST_BINS) // 2 - line - allowance_at(band, work.context.spectrum, start + _COST_BINS // 2)
        )
        error = exp2(2 * min(height, 0) + 16 * OCTAVE) / (1 << 16)
        cost += _COST_BINS * (max(height, 0) + 0.72 * OCTAVE * error) / band.bit_drop
    return cost


@kernel
def _fill_packets(
    band: Record, search: Record, works: Records, wanted: Integers, most: int, sizes: Integers, data: Octets
) -> None:
    for index, work in enumerate(works):
        if work.frame.kind != SILENCE:
            write_rounds(work.coder, band, search, work.frame, work.remainder, wanted[index], 8 * sizes[index])
        length = min(finish(work.coder), most)
        for position in range(length):
            data[index, position] = work.coder.octets[position]
        sizes[index] = usable_length(band, data[index, : max(length, sizes[index])], sizes[index], work)
