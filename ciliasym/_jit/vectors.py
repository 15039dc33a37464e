"""Lanes as LLVM's vectors, for C-ordered arrays. lanes.py says what each operation does."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ciliasym._jit import LANES


class _Lanes(types.Type):
    def __init__(self, number: Any) -> None:
        super().__init__(f"Lanes({number})")
        self.number = number


@register_model(_Lanes)
def _as_vector(manager: Any, lanes: _Lanes) -> Any:
    vector = ir.VectorType(manager[lanes.number].get_value_type(), LANES)
    return models.PrimitiveModel(manager, lanes, vector)


def _pointer(context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> Any:
    """To the vector at `index`. `kinds` are the types of the array and of the index."""
    assert kinds[0].layout == "C"
    parts = zip(cgutils.unpack_tuple(builder, index), kinds[1], strict=True)
    at = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
    fields = context.make_array(kinds[0])(context, builder, array)
    first = cgutils.get_item_pointer(context, builder, kinds[0], fields, at)
    return builder.bitcast(first, context.get_value_type(_Lanes(kinds[0].dtype)).as_pointer())


@intrinsic
def load(_typing: Any, array: Any, *index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature.args, *values), align=4)

    return _Lanes(array.dtype)(array, types.StarArgTuple.from_types(index)), emit


@intrinsic
def store(_typing: Any, lanes: Any, array: Any, *index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(
            values[0], _pointer(context, builder, signature.args[1:], *values[1:]), align=4
        )

    return types.void(lanes, array, types.StarArgTuple.from_types(index)), emit


def _define(operation: Any, instruction: str) -> None:
    """Let `operation` take lanes, or a number and then lanes."""

    def result(left: Any, right: Any) -> Any:
        fits = left == right or isinstance(left, types.Number)
        return right if isinstance(right, _Lanes) and fits else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (left, right), (left_type, lanes) = values, signature.args
        if left_type != lanes:
            number, left = context.cast(builder, left, left_type, lanes.number), right
            for lane in range(LANES):
                left = builder.insert_element(left, number, ir.IntType(32)(lane))
        return getattr(builder, instruction)(left, right, flags=("contract",))

    type_callable(operation)(lambda _context: result)
    for left in _Lanes, types.Number:
        lower_builtin(operation, left, _Lanes)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
