"""Calls over RTP, in format 2. Nothing here does I/O or reads a clock. The names in `__all__` are public."""

from .receiver import Receiver
from .relay import Relay
from .report import Report
from .sender import Sender

__all__ = ["Receiver", "Relay", "Report", "Sender"]
