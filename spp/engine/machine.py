"""What the processor can do and Python has no word for."""

from functools import partial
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


def shared_read(numbers: np.ndarray, place: int) -> int:
    """Read an int64. In a kernel, all that a thread wrote before changing it can then be seen."""
    return numbers[place]


def shared_swap(numbers: np.ndarray, place: int, value: int) -> int:
    """Set an int64 and return what it was; in a kernel, in one step for all threads."""
    old, numbers[place] = numbers[place], value
    return old


def shared_add(numbers: np.ndarray, place: int, value: int) -> int:
    """The same for raising it."""
    return shared_swap(numbers, place, numbers[place] + value)


@type_callable(shared_read)
def _type_shared_read(_context: Any) -> Any:
    return lambda numbers, place: types.int64(numbers, types.intp)


def _type_shared_change(_context: Any) -> Any:
    return lambda numbers, place, value: types.int64(numbers, types.intp, types.int64)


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


@lower_builtin(shared_read, types.Array, types.intp)
def _emit_shared_read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature.args[0], *arguments)
    return builder.load_atomic(address, "seq_cst", 8)


def _emit_shared_change(
    operation: str, context: Any, builder: Any, signature: Any, arguments: Any
) -> Any:
    address = _address(context, builder, signature.args[0], *arguments[:2])
    return builder.atomic_rmw(operation, address, arguments[2], "seq_cst")


for _function, _operation in ((shared_swap, "xchg"), (shared_add, "add")):
    type_callable(_function)(_type_shared_change)
    _lower = lower_builtin(_function, types.Array, types.intp, types.int64)
    _lower(partial(_emit_shared_change, _operation))


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    for axis in range(1, array_type.ndim):
        row = builder.mul(row, builder.extract_value(view.shape, axis))
    return builder.gep(view.data, [row])
