"""Names for the array types that appear in signatures."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]
Int32s = NDArray[np.int32]
Int16s = NDArray[np.int16]
Octets = NDArray[np.uint8]
Pcm = Int16s
Bytes = bytes | Octets  # that a kernel only reads

# To a kernel those have one dimension, and these two.
FloatRows = Annotated[Floats, None, None]
SingleRows = Annotated[Singles, None, None]
IntegerRows = Annotated[Integers, None, None]
