"""Choosing redundancy and reach for the loss that a receiver reports."""

import numpy as np

from ..errors import InputError
from ..mode import FRAME_MS, Mode
from .report import Report

_KBPS, _BREAK_EVEN = (8, 12, 16, 24), (0.15, 0.035, 0.013, 0.004)
"""The loss from which redundancy repairs more than it costs, by the rate of one wideband channel."""
_EXCESSES, _SHARES = (1, 2.5, 20), (0.25, 0.35, 0.45)
"""The share of the rate to give it, at so many times that loss."""
_APPETITES = {"narrow": 0.7, "wide": 1.0, "full": 1.25}  # for bits, beside the wide band's
_LONGEST_REACH_MS = 200  # more delay than this spoils a conversation


def protection_for(report: Report, kbps: float, mode: Mode, is_protected: bool) -> tuple[float, float]:
    """The redundancy in kb/s, and its reach in seconds."""
    if not isinstance(report, Report):
        raise InputError(f"adapt takes the Report of a receiver, not {type(report).__name__}")
    wideband_kbps = kbps / mode.channels / _APPETITES[mode.band]
    excess = report.loss / np.interp(wideband_kbps, _KBPS, _BREAK_EVEN)
    least_excess = 0.5 if is_protected else 1  # so that it does not come and go with each report
    most_packets = int(min(_LONGEST_REACH_MS, 1000 * report.patience + 1)) // mode.packet_ms
    if excess < least_excess or wideband_kbps < _KBPS[0] or not most_packets:
        return 0.0, FRAME_MS / 1000
    packets = min(max(round(3 * report.burst - 2), 1), most_packets)  # few bursts are longer
    return kbps * float(np.interp(excess, _EXCESSES, _SHARES)), packets * mode.packet_ms / 1000
