"""Ringlet: a speech codec whose packets can be cut at any byte. The names in `__all__` are the public interface."""

from typing import TYPE_CHECKING

from .errors import RingletError, RingletWarning
from .lazy import lazy_exports

if TYPE_CHECKING:
    from . import call, models, pitch
    from .api import cut, decode, encode, frames, from_packets, info, packets, warm_up
    from .live.decoder import Decoder
    from .live.encoder import Encoder

__all__ = [
    "Decoder",
    "Encoder",
    "RingletError",
    "RingletWarning",
    "call",
    "cut",
    "decode",
    "encode",
    "frames",
    "from_packets",
    "info",
    "models",
    "packets",
    "pitch",
    "warm_up",
]

__getattr__ = lazy_exports(
    __name__,
    {
        **dict.fromkeys(("cut", "decode", "encode", "frames", "from_packets", "info", "packets", "warm_up"), "api"),
        "Decoder": "live.decoder",
        "Encoder": "live.encoder",
        "call": "call",
        "models": "models",
        "pitch": "pitch",
    },
)
