"""What the processor can do and Python has no word for."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

# An unsigned index spares the test for a negative one, which shows in the innermost loops.
unsigned = np.uintp
# The cast that keeps a product of two int32 from overflowing, or a variable to one type.
wide: Any = np.int64

BLOCK = 8


def prefetch(array: np.ndarray, row: int) -> None:
    """Start to load a row of a C-ordered array into the cache, without waiting for it."""


def copy_block(source: np.ndarray, start: int, target: np.ndarray, place: int) -> None:
    """Copy a block of int32; in a kernel, in one move."""
    target[place : place + BLOCK] = source[start : start + BLOCK]


def take_ticket(counter: np.ndarray) -> int:
    """Raise `counter[0]`, an int64, and return what it was; in a kernel, safely among threads."""
    counter[0] += 1
    return counter[0] - 1


@type_callable(take_ticket)
def _type_take_ticket(_context: Any) -> Any:
    return lambda counter: types.int64(counter)


@type_callable(prefetch)
def _type_prefetch(_context: Any) -> Any:
    return lambda array, row: types.void(array, types.intp)


@type_callable(copy_block)
def _type_copy_block(_context: Any) -> Any:
    return lambda source, start, target, place: types.void(source, types.intp, target, types.intp)


@lower_builtin(prefetch, types.Array, types.intp)
def _emit_prefetch(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
    address = builder.bitcast(_address(context, builder, signature.args[0], *arguments), pointer)
    kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
    function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
    builder.call(function, [address, number(0), number(3), number(1)])  # read, keep, data
    return context.get_dummy_value()


@lower_builtin(copy_block, types.Array, types.intp, types.Array, types.intp)
def _emit_copy_block(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    source, _, target, _ = signature.args
    block = ir.VectorType(ir.IntType(32), BLOCK).as_pointer()
    origin = builder.bitcast(_address(context, builder, source, *arguments[:2]), block)
    destination = builder.bitcast(_address(context, builder, target, *arguments[2:]), block)
    builder.store(builder.load(origin, align=4), destination, align=4)
    return context.get_dummy_value()


@lower_builtin(take_ticket, types.Array)
def _emit_take_ticket(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    counter = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.atomic_rmw("add", counter.data, ir.IntType(64)(1), "monotonic")


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    for axis in range(1, array_type.ndim):
        row = builder.mul(row, builder.extract_value(view.shape, axis))
    return builder.gep(view.data, [row])
