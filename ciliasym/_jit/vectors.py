"""Lanes as LLVM's vectors. lanes.py says what each operation does."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from ciliasym._jit.plain import LANES

_SINGLES = ir.VectorType(ir.FloatType(), LANES)
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSED = ("contract",)  # a·b + c may be one instruction; sums are never reordered


class _Lanes(types.Type):
    def __init__(self, number: Any) -> None:
        super().__init__(f"Lanes({number})")
        self.number = number


_lanes, _singles = _Lanes(types.float64), _Lanes(types.float32)
_VECTORS = {_lanes: _VECTOR, _singles: _SINGLES}
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTORS[kind]))


def _repeated(builder: Any, number: Any) -> Any:
    vector = ir.VectorType(number.type, LANES)(ir.Undefined)
    first = ir.VectorType(ir.IntType(32), LANES)(None)
    return builder.shuffle_vector(
        builder.insert_element(vector, number, ir.IntType(32)(0)), vector, first
    )


def _vector(context: Any, builder: Any, value: Any, kind: Any, wanted: _Lanes = _lanes) -> Any:
    if not isinstance(kind, _Lanes):
        return _repeated(builder, context.cast(builder, value, kind, wanted.number))
    return (builder.fpext if wanted == _lanes else builder.fptrunc)(value, _VECTORS[wanted])


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    signature = ir.FunctionType(_VECTOR, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(
        builder.module, signature, name.format(f"v{LANES}f64")
    )
    return builder.call(function, arguments)


def _instruction(name: str) -> Callable[..., Any]:
    return lambda builder, x, y: getattr(builder, name)(x, y, flags=_FUSED)


def _choice(comparison: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.select(builder.fcmp_ordered(comparison, x, y), x, y)


_BINARY: dict[Any, Callable[..., Any]] = {
    getattr(operator, prefix + name): _instruction(code)
    for name, code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items()
    for prefix in ("", "i")
} | {np.minimum: _choice("<"), np.maximum: _choice(">")}
_UNARY: dict[Any, Callable[..., Any]] = {
    operator.neg: lambda builder, x: builder.fneg(x),
    np.sqrt: lambda builder, x: _call(builder, "llvm.sqrt.{}", x),
    np.rint: lambda builder, x: _call(builder, "llvm.rint.{}", x),
}


def _define_binary(function: Callable[..., Any], emit: Callable[..., Any]) -> None:
    operands = [(_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)]

    def result(left: Any, right: Any) -> Any:
        known = any(isinstance(left, a) and isinstance(right, b) for a, b in operands)
        return (_lanes if _lanes in (left, right) else _singles) if known else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(
            builder, *(_vector(context, builder, *pair, signature.return_type) for pair in pairs)
        )

    type_callable(function)(lambda _context: result)
    for kinds in operands:
        lower_builtin(function, *kinds)(lower)


def _define_unary(function: Callable[..., Any], emit: Callable[[Any, Any], Any]) -> None:
    type_callable(function)(lambda _context: lambda x: _lanes if x == _lanes else None)
    lower_builtin(function, _Lanes)(lambda _context, builder, _signature, x: emit(builder, *x))


for _function, _emit in _BINARY.items():
    _define_binary(_function, _emit)
for _function, _emit in _UNARY.items():
    _define_unary(_function, _emit)
type_callable(operator.pow)(
    lambda _context: lambda x, n: _lanes if x == _lanes and isinstance(n, types.Integer) else None
)


@lower_builtin(operator.pow, _Lanes, types.Integer)
def _power(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    exponent = context.cast(builder, values[1], signature.args[1], types.int32)
    return _call(builder, "llvm.powi.{}.i32", values[0], exponent)


class _Traced:
    """Stands for lanes in a Python formula, and writes the instruction for each operation."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    def apply(self, function: Any, *operands: Any) -> "_Traced":
        emit = _BINARY.get(function) or _UNARY[function]
        return _Traced(self.builder, emit(self.builder, *map(_value_of, operands)))

    def __array_ufunc__(self, function: Any, _method: str, *operands: Any) -> "_Traced":
        return self.apply(_OPERATORS.get(function, function), *operands)

    def __neg__(self) -> "_Traced":
        return self.apply(operator.neg, self)

    def __pow__(self, exponent: int) -> "_Traced":
        power = ir.IntType(32)(operator.index(exponent))
        return _Traced(self.builder, _call(self.builder, "llvm.powi.{}.i32", self.value, power))


_OPERATORS = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
}
for _function in _OPERATORS.values():
    setattr(_Traced, f"__{_function.__name__}__", lambda x, y, f=_function: x.apply(f, x, y))
    setattr(_Traced, f"__r{_function.__name__}__", lambda x, y, f=_function: x.apply(f, y, x))


def _value_of(operand: Any) -> Any:
    return operand.value if isinstance(operand, _Traced) else _VECTOR([float(operand)] * LANES)


def traced(formula: Callable[..., Any], results: int) -> Any:
    def stand_in(context: Any, builder: Any, value: Any, kind: Any) -> Any:
        if not isinstance(kind, types.BaseTuple):
            return _Traced(builder, _vector(context, builder, value, kind))
        parts = zip(cgutils.unpack_tuple(builder, value, len(kind)), kind, strict=True)
        return tuple(stand_in(context, builder, *part) for part in parts)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        found = formula(*stand_in(context, builder, values[0], signature.args[0]))
        return context.make_tuple(builder, signature.return_type, list(map(_value_of, found)))

    @intrinsic
    def inlined(_typing: Any, *arguments: Any) -> Any:
        return types.UniTuple(_lanes, results)(types.StarArgTuple.from_types(arguments)), emit

    return inlined


@intrinsic
def filled(_typing: Any, number: Any) -> Any:
    return _lanes(number), lambda context, builder, _, x: _vector(context, builder, x[0], number)


class _Place:
    """An index into an array of doubles or singles, from which lanes run along the last axis."""

    def __init__(self, context: Any, builder: Any, kinds: Any, array: Any, index: Any) -> None:
        assert kinds[0].dtype in (types.float64, types.float32) and kinds[0].layout == "C"
        parts = zip(cgutils.unpack_tuple(builder, index), kinds[1], strict=True)
        at = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
        fields = context.make_array(kinds[0])(context, builder, array)
        self.builder, self.size = builder, kinds[0].dtype.bitwidth // 8
        self.stored = _VECTORS[_Lanes(kinds[0].dtype)]
        self.shape = cgutils.unpack_tuple(builder, fields.shape)
        self.first = cgutils.get_item_pointer(context, builder, kinds[0], fields, at)
        self.pointer, self.left = self.below(0), builder.sub(self.shape[-1], at[-1])

    def row(self, rows: int) -> Any:
        length = self.shape[-1]
        return self.builder.gep(self.first, [self.builder.mul(length, length.type(rows))])

    def below(self, rows: int) -> Any:
        return self.builder.bitcast(self.row(rows), self.stored.as_pointer())

    def read(self, pointer: Any) -> Any:
        return self.builder.load(pointer, align=self.size)

    def whole(self) -> Any:
        return self.builder.icmp_signed(">=", self.left, self.left.type(LANES))


def _reader(read: Callable[[Any, _Place], Any], rows: int = 0) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return read(builder, _Place(context, builder, signature.args, *values))

    @intrinsic
    def reading(_typing: Any, array: Any, *index: Any) -> Any:
        result = types.UniTuple(_Lanes(array.dtype), rows) if rows else _Lanes(array.dtype)
        return result(array, types.StarArgTuple.from_types(index)), emit

    return reading


def _writer(write: Callable[[Any, _Place, Any], None]) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        place = _Place(context, builder, signature.args[1:], *values[1:])
        stored = _Lanes(signature.args[1].dtype)
        write(builder, place, _vector(context, builder, values[0], signature.args[0], stored))

    @intrinsic
    def writing(_typing: Any, lanes: Any, array: Any, *index: Any) -> Any:
        return types.void(lanes, array, types.StarArgTuple.from_types(index)), emit

    return writing


def _read_three(builder: Any, place: _Place) -> Any:
    return cgutils.pack_array(builder, [place.read(place.below(row)) for row in range(3)])


def _read_clipped(builder: Any, place: _Place) -> Any:
    spare, whole = cgutils.alloca_once_value(builder, place.stored(None)), place.whole()
    with cgutils.if_unlikely(builder, builder.not_(whole)):
        cgutils.raw_memcpy(builder, spare, place.pointer, place.left, place.size)
    return place.read(builder.select(whole, place.pointer, spare))


def _read_down(builder: Any, place: _Place) -> Any:
    lanes = place.stored(None)
    for lane in range(LANES):
        lanes = builder.insert_element(lanes, builder.load(place.row(lane)), ir.IntType(32)(lane))
    return lanes


def _write(builder: Any, place: _Place, lanes: Any) -> None:
    builder.store(lanes, place.pointer, align=place.size)


def _write_clipped(builder: Any, place: _Place, lanes: Any) -> None:
    spare, whole = cgutils.alloca_once(builder, place.stored), place.whole()
    builder.store(lanes, builder.select(whole, place.pointer, spare), align=place.size)
    with cgutils.if_unlikely(builder, builder.not_(whole)):
        cgutils.raw_memcpy(builder, place.pointer, spare, place.left, place.size)


def _write_down(builder: Any, place: _Place, lanes: Any) -> None:
    for lane in range(LANES):
        builder.store(builder.extract_element(lanes, ir.IntType(32)(lane)), place.row(lane))


load = _reader(lambda _builder, place: place.read(place.pointer))
load_three = _reader(_read_three, rows=3)
load_clipped, load_down = _reader(_read_clipped), _reader(_read_down)
store, store_clipped, store_down = map(_writer, (_write, _write_clipped, _write_down))
