"""Choosing redundancy and reach for the loss that a receiver reports."""

import numpy as np

from ..errors import InputError
from ..mode import FRAME_MS
from .report import Report

_LOSSES, _SHARES = (0.01, 0.03, 0.1), (0.3, 0.35, 0.45)
"""The share of the rate that is redundancy, at each loss. Under the first, it costs more than it repairs."""
_BURSTS_IN_REACH = 2
_LONGEST_REACH = 0.24  # more delay than this spoils a conversation


def protection_for(report: Report, kbps: float, packet_ms: int, is_protected: bool) -> tuple[float, float]:
    """The redundancy in kb/s, and its reach in seconds."""
    if not isinstance(report, Report):
        raise InputError(f"adapt takes the Report of a receiver, not {type(report).__name__}")
    least_loss = _LOSSES[0] / 2 if is_protected else _LOSSES[0]  # so that it does not come and go with each report
    most_packets = int(1000 * min(max(_LONGEST_REACH, packet_ms / 1000), report.patience) + 1) // packet_ms
    if report.loss < least_loss or not most_packets:
        return 0.0, FRAME_MS / 1000
    packets = min(max(round(_BURSTS_IN_REACH * report.burst), 1), most_packets)
    return kbps * float(np.interp(report.loss, _LOSSES, _SHARES)), packets * packet_ms / 1000
