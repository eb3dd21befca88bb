"""Handing a record to a kernel quickly.

numba asks numpy for the record's buffer together with a description of every field, which takes longer than decoding a
frame. Only the address is needed. Records that are not Ringlet's go numba's own way.
"""

import numba
from llvmlite import ir
from numba.core import boxing, cgutils, pythonapi, types

from .records import Record

_JUST_THE_BYTES = cgutils.int32_t(0)  # PyBUF_SIMPLE


def _unbox(record: types.Record, value: ir.Value, call: pythonapi._UnboxContext) -> pythonapi.NativeValue:
    if not any(numba.from_dtype(kind.dtype) == record for kind in Record.__subclasses__()):
        return boxing.unbox_record(record, value, call)
    builder, buffer = call.builder, call.pyapi.alloca_buffer()
    signature = ir.FunctionType(cgutils.int32_t, [value.type, buffer.type, cgutils.int32_t])
    get_buffer = cgutils.get_or_insert_function(builder.module, signature, "PyObject_GetBuffer")
    failed = cgutils.is_not_null(builder, builder.call(get_buffer, [value, buffer, _JUST_THE_BYTES]))
    address = builder.load(cgutils.gep_inbounds(builder, builder.bitcast(buffer, cgutils.voidptr_t.as_pointer()), 0))
    pointer = builder.bitcast(address, call.context.get_value_type(record))
    return pythonapi.NativeValue(pointer, is_error=failed, cleanup=lambda: call.pyapi.release_buffer(buffer))


def install() -> None:
    pythonapi._unboxers.functions[types.Record] = _unbox
