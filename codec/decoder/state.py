"""All that a decoder remembers. No packet needs any of it to be parsed."""

from typing import Annotated

from ..arrays import Int32s
from ..format.limits import MAX_ORDER, MAX_SIZE
from ..kernels import Record

FRAME_NUMBERS = 1 << 16


class DecoderState(Record):
    """A decoder starts at all zeros. Signals have `SIGNAL_BITS` fractional bits."""

    frame_number: int  # modulo FRAME_NUMBERS; it seeds the noise
    kind: int  # of the last packet that arrived
    lost: int  # frames since then
    earlier_residual: Annotated[Int32s, MAX_SIZE]  # the frame before the last
    residual: Annotated[Int32s, 2 * MAX_SIZE]  # the last frame, then this one, both without noise
    shaping_q16: Annotated[Int32s, MAX_ORDER + 1]  # the last A(z/γ) that arrived
    tilted: Annotated[Int32s, MAX_ORDER]  # the synthesis filter's last outputs
    last_output: int  # the memory of the filter that takes out the tilt
    noise_spectrum: Annotated[Int32s, MAX_SIZE]  # logarithms, by bin: the noise of this frame, or of a missing one
    noise_gain: int  # a logarithm: the gain of that
    repeat_lag: int  # in samples: the period that PLC repeats
    repeat_decay: int  # a logarithm: the fall at each repeat
