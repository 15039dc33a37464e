"""Call one kernel from another by the address of its machine code.

A kernel called by name is compiled again inside its caller. One passed as an object is looked
up by Python code within the call, where Ctrl-C turns into a TypeError.
"""

from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

_MOST_WORDS = 80
_WORD = ir.IntType(64)


def address(function: Any, kinds: tuple[Any, ...]) -> int:
    function.compile(kinds)
    compiled = function.overloads[kinds]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


@intrinsic
def call_at(_typing: Any, function: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        unpacked = cgutils.unpack_tuple(builder, values[1])
        _emit_call(context, builder, values[0], tuple(arguments), unpacked)

    return numba.void(function, arguments), emit


def _emit_call(context: Any, builder: Any, target: Any, kinds: Any, values: Any) -> None:
    convention = context.call_conv
    function = builder.inttoptr(
        target, convention.get_function_type(numba.void, kinds).as_pointer()
    )
    status, _ = convention.call_function(builder, function, numba.void, kinds, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)


def entry(function: Any, arguments: tuple[Any, ...]) -> list[int]:
    """A call as a row of 64-bit words: the address, then the arguments as numba passes them.

    They are whole numbers and C-ordered arrays, which the caller must keep alive.
    """
    words: list[int] = []
    for value in arguments:
        if isinstance(value, np.ndarray):
            assert value.flags.c_contiguous
            data = value.ctypes.data
            words += 0, 0, value.size, value.itemsize, data, *value.shape, *value.strides
        else:
            words.append(value.__index__())
    layout = tuple((x.dtype, x.ndim) if isinstance(x, np.ndarray) else None for x in arguments)
    return [_checked_address(function, layout, len(words)), *words] + [0] * (
        _MOST_WORDS - len(words)
    )


@cache
def _checked_address(function: Any, layout: tuple[Any, ...], words: int) -> int:
    kinds = tuple(
        numba.types.Array(numba.from_dtype(each[0]), each[1], "C") if each else numba.int64
        for each in layout
    )
    passed = function.targetctx.get_arg_packer(kinds).argument_types
    all_words = all(kind == _WORD or kind.is_pointer for kind in passed)
    if not (all_words and len(passed) == words <= _MOST_WORDS):
        raise TypeError(f"{function.__name__} does not take its arguments as {words} words")
    return address(function, kinds)


@intrinsic
def call_entry(_typing: Any, entries: Any, row: Any) -> Any:
    """Make the call in one row. C's calling conventions let a function ignore further words."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        fields = context.make_array(entries)(context, builder, values[0])
        at = [context.cast(builder, values[1], row, numba.intp), _WORD(0)]
        first = cgutils.get_item_pointer(context, builder, entries, fields, at)
        target, *words = (
            builder.load(builder.gep(first, [_WORD(n)])) for n in range(1 + _MOST_WORDS)
        )
        _emit_call(context, builder, target, (numba.int64,) * _MOST_WORDS, words)

    return numba.void(entries, row), emit
