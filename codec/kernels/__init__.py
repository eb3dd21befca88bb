"""What kernels are written with. They are plain Python, and the build makes C of them: see docs/kernels.md."""

from .hints import rarely, unrolled
from .marks import built_in, inlined, kernel, routine
from .memory import local_array, local_record, local_zeros
from .numbers import bit_length, int32, sqrt, uint32
from .records import Record, Records, clear_record, copy_record, fill
from .widening import table

__all__ = [
    "Record",
    "Records",
    "bit_length",
    "built_in",
    "clear_record",
    "copy_record",
    "fill",
    "inlined",
    "int32",
    "kernel",
    "local_array",
    "local_record",
    "local_zeros",
    "rarely",
    "routine",
    "sqrt",
    "table",
    "uint32",
    "unrolled",
]
