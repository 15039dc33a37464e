"""`LANES` numbers that kernels treat as one, with the processor's vector instructions.

Arithmetic on them is written as for single numbers, so generated formulas apply unchanged. The
compiler's own vectoriser is not relied on: it gives up when rows of one array might overlap.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSED = ("contract",)  # a·b + c may be one instruction; sums are never reordered


def whole_lanes(count: Any) -> Any:
    """`count`, rounded up to a multiple of `LANES`."""
    return -(-count // LANES) * LANES


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_lanes = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _repeated(builder: Any, number: Any) -> Any:
    vector = ir.VectorType(number.type, LANES)(ir.Undefined)
    first = ir.VectorType(ir.IntType(32), LANES)(None)
    return builder.shuffle_vector(
        builder.insert_element(vector, number, ir.IntType(32)(0)), vector, first
    )


def _vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _lanes:
        return value
    return _repeated(builder, context.cast(builder, value, kind, types.float64))


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(
        builder.module, signature, name.format(f"v{LANES}f64")
    )
    return builder.call(function, arguments)


def _define_binary(function: Callable[..., Any], instruction: str) -> None:
    operands = [(_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)]

    def result(left: Any, right: Any) -> Any:
        known = any(isinstance(left, a) and isinstance(right, b) for a, b in operands)
        return _lanes if known else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = (
            _vector(context, builder, *pair) for pair in zip(values, signature.args, strict=True)
        )
        return getattr(builder, instruction)(*vectors, flags=_FUSED)

    type_callable(function)(lambda _context: result)
    for kinds in operands:
        lower_builtin(function, *kinds)(emit)


def _define_unary(function: Callable[..., Any], emit: Callable[[Any, Any], Any]) -> None:
    type_callable(function)(lambda _context: lambda x: _lanes if x == _lanes else None)
    lower_builtin(function, _Lanes)(lambda _context, builder, _signature, x: emit(builder, *x))


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_binary(getattr(operator, _name), _instruction)
    _define_binary(getattr(operator, f"i{_name}"), _instruction)
_define_unary(operator.neg, lambda builder, x: builder.fneg(x))
_define_unary(np.sqrt, lambda builder, x: _call(builder, "llvm.sqrt.{}", x))
_define_unary(np.rint, lambda builder, x: _call(builder, "llvm.rint.{}", x))
type_callable(operator.pow)(
    lambda _context: lambda x, n: _lanes if x == _lanes and isinstance(n, types.Integer) else None
)


@lower_builtin(operator.pow, _Lanes, types.Integer)
def _power(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    exponent = context.cast(builder, values[1], signature.args[1], types.int32)
    return _call(builder, "llvm.powi.{}.i32", values[0], exponent)


@intrinsic
def filled(_typing: Any, number: Any) -> Any:
    """One number in every lane."""
    return _lanes(number), lambda context, builder, _, x: _vector(context, builder, x[0], number)


def _locate(context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> tuple[Any, Any]:
    """A pointer to the lanes at `index`, and how many numbers its row has from there on."""
    assert kinds[0].dtype == types.float64 and kinds[0].layout == "C"
    parts = zip(cgutils.unpack_tuple(builder, index), kinds[1], strict=True)
    at = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
    fields = context.make_array(kinds[0])(context, builder, array)
    pointer = cgutils.get_item_pointer(context, builder, kinds[0], fields, at)
    left = builder.sub(cgutils.unpack_tuple(builder, fields.shape)[-1], at[-1])
    return builder.bitcast(pointer, _VECTOR.as_pointer()), left


@intrinsic
def load(_typing: Any, array: Any, *index: Any) -> Any:
    """The `LANES` numbers from `index` on, along the last axis, which must hold them all."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_locate(context, builder, signature.args, *values)[0], align=8)

    return _lanes(array, types.StarArgTuple.from_types(index)), emit


@intrinsic
def store(_typing: Any, lanes: Any, array: Any, *index: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer, _ = _locate(context, builder, signature.args[1:], *values[1:])
        builder.store(values[0], pointer, align=8)

    return types.void(_lanes, array, types.StarArgTuple.from_types(index)), emit


@intrinsic
def load_clipped(_typing: Any, array: Any, *index: Any) -> Any:
    """As `load`, with zeros for lanes past the end of the last axis."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, left = _locate(context, builder, signature.args, *values)
        spare = cgutils.alloca_once_value(builder, _VECTOR(None))
        whole = builder.icmp_signed(">=", left, left.type(LANES))
        with cgutils.if_unlikely(builder, builder.not_(whole)):
            cgutils.raw_memcpy(builder, spare, pointer, left, 8)
        return builder.load(builder.select(whole, pointer, spare), align=8)

    return _lanes(array, types.StarArgTuple.from_types(index)), emit


@intrinsic
def store_clipped(_typing: Any, lanes: Any, array: Any, *index: Any) -> Any:
    """As `store`, dropping lanes past the end of the last axis."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer, left = _locate(context, builder, signature.args[1:], *values[1:])
        spare = cgutils.alloca_once(builder, _VECTOR)
        whole = builder.icmp_signed(">=", left, left.type(LANES))
        builder.store(values[0], builder.select(whole, pointer, spare), align=8)
        with cgutils.if_unlikely(builder, builder.not_(whole)):
            cgutils.raw_memcpy(builder, pointer, spare, left, 8)

    return types.void(_lanes, array, types.StarArgTuple.from_types(index)), emit
