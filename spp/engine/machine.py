"""What the processor can do and Python has no word for."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types

# An unsigned index spares the test for a negative one, which shows in the innermost loops.
unsigned = np.uintp
# The cast that keeps a product of two int32 from overflowing, or a variable to one type.
wide: Any = np.int64
_intrinsic: Any = extending.intrinsic  # its callers pass no typing context

BLOCK = 8


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    for axis in range(1, array_type.ndim):
        row = builder.mul(row, builder.extract_value(view.shape, axis))
    return builder.gep(view.data, [row])


@_intrinsic
def prefetch(typing_context: Any, array: Any, row: Any) -> Any:
    """Start to load a row of a C-ordered array into the cache, without waiting for it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        address = builder.bitcast(_address(context, builder, array, *arguments), pointer)
        kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(function, [address, number(0), number(3), number(1)])  # read, keep, data
        return context.get_dummy_value()

    return types.void(array, types.intp), emit


@_intrinsic
def copy_block(typing_context: Any, source: Any, start: Any, target: Any, place: Any) -> Any:
    """``target[place:place + BLOCK] = source[start:start + BLOCK]`` for int32, in one move."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        block = ir.VectorType(ir.IntType(32), BLOCK).as_pointer()
        origin = builder.bitcast(_address(context, builder, source, *arguments[:2]), block)
        destination = builder.bitcast(_address(context, builder, target, *arguments[2:]), block)
        builder.store(builder.load(origin, align=4), destination, align=4)
        return context.get_dummy_value()

    return types.void(source, types.intp, target, types.intp), emit
