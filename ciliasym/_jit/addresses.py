"""Call one compiled function from another by the address of its machine code.

This lets a compiled integrator evaluate any body with any solver. Calling by name would compile
the integrator again for each combination. Passing the function as an object makes Python look it
up within the call, where Ctrl-C turns into a TypeError.
"""

from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

_MOST_WORDS = 176  # of the arguments of one call
_WORD = ir.IntType(64)


def address_of(function: Any, arguments: tuple[Any, ...]) -> int:
    """Where the machine code of `function` is, for arguments of exactly these types."""
    types = tuple(map(numba.typeof, arguments))
    if types not in function.overloads:
        function.compile(types)
    compiled = function.overloads[types]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


def row_of(function: Any, arguments: tuple[Any, ...]) -> list[int]:
    """A call as 64-bit words: the address, then the arguments as numba passes them.

    The arguments are whole numbers, arrays and tuples of those. The caller keeps them alive.
    """
    words = list(_words(arguments))
    if len(words) > _MOST_WORDS:
        raise TypeError(f"{function.__name__} has more arguments than fit in {_MOST_WORDS} words")
    return [address_of(function, arguments), *words] + [0] * (_MOST_WORDS - len(words))


def _words(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        for each in value:
            yield from _words(each)
    elif isinstance(value, np.ndarray):  # the two zeros say that numba does not own the memory
        yield from (0, 0, value.size, value.itemsize, value.ctypes.data)
        yield from (*value.shape, *value.strides)
    else:
        yield value.__index__()


@intrinsic
def call_at(_typing: Any, address: Any, arguments: Any) -> Any:
    """Call the function at `address`, which returns nothing."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        unpacked = cgutils.unpack_tuple(builder, values[1])
        _emit_call(context, builder, values[0], tuple(arguments), unpacked)

    return numba.void(address, arguments), emit


@intrinsic
def call_row(_typing: Any, table: Any, row: Any) -> Any:
    """Make the call in one row. C's calling conventions let a function ignore further words."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        fields = context.make_array(table)(context, builder, values[0])
        at = [context.cast(builder, values[1], row, numba.intp), _WORD(0)]
        first = cgutils.get_item_pointer(context, builder, table, fields, at)
        address, *words = (
            builder.load(builder.gep(first, [_WORD(n)])) for n in range(1 + _MOST_WORDS)
        )
        _emit_call(context, builder, address, (numba.int64,) * _MOST_WORDS, words)

    return numba.void(table, row), emit


def _emit_call(context: Any, builder: Any, address: Any, types: Any, values: Any) -> None:
    convention = context.call_conv
    pointer = convention.get_function_type(numba.void, types).as_pointer()
    function = builder.inttoptr(address, pointer)
    status, _ = convention.call_function(builder, function, numba.void, types, values)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
