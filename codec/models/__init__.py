"""The papers' unquantised models, voice modification and singing-voice separation. The codec never imports them."""

from typing import TYPE_CHECKING

from ..lazy import lazy_exports

if TYPE_CHECKING:
    from .catalogue import MODELS, fit, resynthesize
    from .modification.modifier import modify
    from .separation.separator import separate

__all__ = ["MODELS", "fit", "modify", "resynthesize", "separate"]

__getattr__ = lazy_exports(
    __name__,
    {
        **dict.fromkeys(("MODELS", "fit", "resynthesize"), "catalogue"),
        "modify": "modification.modifier",
        "separate": "separation.separator",
    },
)
