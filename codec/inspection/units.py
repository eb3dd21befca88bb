"""From the format's indices and fixed-point numbers to hertz, milliseconds and decibels."""

import math
from collections.abc import Iterator

import numpy as np

from ..format import frame as syntax
from ..format.band import Band
from ..format.fixed_point import OCTAVE, TURN
from ..format.gain import UNIT_LEVEL, log_level
from ..format.header import LOST, VOICED, has_atoms, has_envelope, period_q3
from ..format.limits import FLAT_RAMP, FRAMES_PER_SECOND, GLIDE_UNIT, MAX_SIZE, PHASES
from ..format2.rotation import ANGLE_STEP
from ..format2.top_levels import EDGES, LOUDEST, UNIT, TopPart
from .details import Details, find_details
from .fields import FORMS, KINDS, Atom, Frame

_DB_PER_STEP = 20 * math.log10(2) / OCTAVE
_FULL_SCALE = 15 * OCTAVE
"""The logarithm of that of a 16-bit sample."""
_EXCITATION_FULL_SCALE = _FULL_SCALE + 8 * OCTAVE  # it has 8 fractional bits
_TOP_BAND_WIDTHS_DB = 10 * np.log10(np.diff(EDGES) / MAX_SIZE)


def describe_frame(
    band: Band,
    frame: syntax.Frame,
    *,
    time: float,
    channel: int,
    is_spare: bool,
    angle: int | None,
    top: TopPart | None,
) -> Frame:
    header, rate, details = frame.header, _rate_of(band), Details.new()
    is_shaped, is_speech, is_voiced = has_envelope(header), has_atoms(header), header.kind == VOICED
    if is_shaped:
        find_details(band, frame, details)
    return Frame(
        time=time,
        channel=channel,
        kind=KINDS[header.kind],
        repaired=is_spare and header.kind != LOST,
        rate=rate,
        angle=None if angle is None else angle * ANGLE_STEP * 360 / TURN,
        level=(log_level(header.level) - _EXCITATION_FULL_SCALE) * _DB_PER_STEP if is_shaped else None,
        ramp=(header.ramp - FLAT_RAMP) * band.ramp_step * _DB_PER_STEP if is_speech else 0.0,
        pitch=8 * rate / int(period_q3(band, header)) if is_voiced else None,
        glide=2 * header.glide / GLIDE_UNIT if is_voiced else 0.0,
        envelope=tuple((details.lsfs[: band.order] * rate / TURN).tolist()) if is_shaped else (),
        lpc=tuple((details.predictor_q16[: band.order + 1] / 2**16).tolist()) if is_shaped else (),
        atoms=tuple(_atoms(band, frame, details)) if is_speech else (),
        top_band=_top_band(top) if top and top.base > 0 else (),
    )


def _atoms(band: Band, frame: syntax.Frame, details: Details) -> Iterator[Atom]:
    count, rate, families = frame.atoms.count, _rate_of(band), band.families.tolist()
    gain = 2 ** ((log_level(frame.header.level) - UNIT_LEVEL - _EXCITATION_FULL_SCALE) / OCTAVE)
    amplitudes = (gain * 2**12 / 2**16 * details.scales_q16[:count]).tolist()
    strikes = (details.strikes_q3[:count] * 1000 / (8 * rate)).tolist()
    strike_counts = details.strike_counts.tolist()
    for index, (layer, family, frequency, onset, phase) in enumerate(frame.atoms.rows[:count].tolist()):
        form, spacing, _, hop, decay_q15, length, _ = families[family]
        is_long = FORMS[form] == "long"
        yield Atom(
            form=FORMS[form],
            frequency=(frequency + 0.5) * spacing * FRAMES_PER_SECOND / 2,
            onset=onset * hop * 1000 / rate,
            damping=0.0 if is_long else rate * math.log(2**15 / decay_q15),
            amplitude=amplitudes[index],
            phase=phase * math.tau / PHASES,
            strikes=tuple(strikes[index][: strike_counts[index]]),
            duration=(band.samples if is_long else length) * 1000 / rate,
            layer=layer,
        )


def _top_band(top: TopPart) -> tuple[tuple[float, ...], ...]:
    """The format gives the size of one bin of the DCT, so a band is the louder the more bins it has."""
    decibels = (np.minimum(top.levels, LOUDEST) - UNIT - _FULL_SCALE) * _DB_PER_STEP + _TOP_BAND_WIDTHS_DB
    return tuple(map(tuple, decibels.tolist()))


def _rate_of(band: Band) -> int:
    return band.samples * FRAMES_PER_SECOND
