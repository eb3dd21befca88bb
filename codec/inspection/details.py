"""What the decoder works out on its way to the samples, and does not keep."""

from typing import Annotated

import numpy as np

from ..arrays import Integers
from ..format.atoms import FAMILY, MAX_STRIKES, ONSET, draw_atom, list_strikes
from ..format.band import FORM, LONG, Band
from ..format.envelope import COEFFICIENTS, dequantise_lsfs, lsfs_to_predictor
from ..format.frame import Frame, read_frame
from ..format.limits import MAX_ATOMS, MAX_ORDER, MAX_SIZE
from ..kernels import Record, clear_record, kernel, local_array


class Details(Record):
    lsfs: Annotated[Integers, MAX_ORDER]  # as angles
    predictor_q16: Annotated[Integers, COEFFICIENTS]
    # By atom.
    scales_q16: Annotated[Integers, MAX_ATOMS]  # of its waveform in Q12
    strike_counts: Annotated[Integers, MAX_ATOMS]
    strikes_q3: Annotated[Integers, MAX_ATOMS, MAX_STRIKES]


@kernel
def read_to_refinement(band: Band, data: bytes, frame: Frame) -> None:
    """Of a frame of format 1, from bytes that have been parted from any redundancy."""
    read_frame(band, data, frame, False)


@kernel
def find_details(band: Band, frame: Frame, details: Details) -> None:
    """Of a frame that has an envelope. A long atom counts as struck once, at the start."""
    clear_record(details)
    dequantise_lsfs(band, frame.header, details.lsfs)
    lsfs_to_predictor(band, details.lsfs, details.predictor_q16)
    wave_q12 = local_array(MAX_SIZE, np.int32)
    for index in range(frame.atoms.count):
        atom = frame.atoms.rows[index]
        _first, _end, scale_q16 = draw_atom(band, frame.header, atom, wave_q12)
        strikes = 1
        if band.families[atom[FAMILY], FORM] != LONG:
            strikes = list_strikes(band, frame.header, atom[FAMILY], atom[ONSET], details.strikes_q3[index])
        details.scales_q16[index] = scale_q16
        details.strike_counts[index] = strikes
