"""Array plumbing shared by the generated functions. It holds no physics."""

import functools
import inspect
import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Result = TypeVar("Result")

# Points evaluated at a time: few enough for the temporaries of a formula to stay in the cache.
BLOCK = 8192
_SCRATCH_BLOCKS = 48  # 3 MB: room for the temporaries and results of one pass
_scratch_end: list[Array] = []


def pointwise(points: int) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Accept any numbers, and broadcast the first `points` arguments, a block at a time."""

    def decorate(formula: Callable[..., Result]) -> Callable[..., Result]:
        signature = inspect.signature(formula)

        @functools.wraps(formula)
        def evaluate(*args: Any, **kwargs: Any) -> Result:
            if kwargs:
                args = signature.bind(*args, **kwargs).args
            arrays = [inexact(value) for value in args]
            if any(array.size > BLOCK // 4 for array in arrays):
                _keep_scratch_memory()
            return _in_blocks(formula, arrays[:points], arrays[points:])

        return evaluate

    return decorate


def remembered(formula: Callable[..., Array]) -> Callable[..., Array]:
    """Keep the latest results of a formula of constants, which every block asks for again."""

    @functools.lru_cache(maxsize=8)
    def stored(*keys: tuple[bytes, str, tuple[int, ...]]) -> Array:
        return formula(*(np.frombuffer(data, kind).reshape(shape) for data, kind, shape in keys))

    @functools.wraps(formula)
    def recall(*arrays: Array) -> Array:
        return stored(*((a.tobytes(), a.dtype.str, a.shape) for a in arrays))

    return recall


def inexact(value: Any) -> Array:
    """Any numbers, as an array of floats or of complex numbers."""
    array = np.asarray(value)
    if array.dtype == object:
        array = array.astype(complex)
        array = array if array.imag.any() else array.real
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def _keep_scratch_memory() -> None:
    """Keep the memory that a formula is about to use with the process, until the next call.

    A heap shrinks from its end, and fetching pages again costs more than a formula does. One live
    array beyond the temporaries prevents that, and changes no setting of the allocator.
    """
    _scratch_end[:] = [np.empty(BLOCK) for _ in range(_SCRATCH_BLOCKS)][-1:]


def _in_blocks(formula: Callable[..., Any], points: list[Array], constants: list[Array]) -> Any:
    shape = np.broadcast(*points).shape
    if math.prod(shape) <= 2 * BLOCK:
        return formula(*points, *constants)
    points = [
        array[(None,) * (len(shape) - array.ndim)] if array.ndim else array for array in points
    ]
    axis = next(axis for axis, length in enumerate(shape) if length > 1)
    step = max(1, BLOCK // math.prod(shape[axis + 1 :]))
    step = math.ceil(shape[axis] / math.ceil(shape[axis] / step))  # blocks of equal size
    whole: list[Array] = []
    for start in range(0, shape[axis], step):
        cut = (*[slice(None)] * axis, slice(start, start + step))
        block = [array[cut] if array.ndim and array.shape[axis] > 1 else array for array in points]
        result = _in_blocks(formula, block, constants)
        parts = result if isinstance(result, tuple) else (result,)
        whole = whole or [np.empty(shape + part.shape[len(shape) :], part.dtype) for part in parts]
        for target, part in zip(whole, parts, strict=True):
            target[cut] = part
    return tuple(whole) if isinstance(result, tuple) else whole[0]


def shaped(value: Any, *like: Array) -> Array:
    """`value`, spread over the axes of the arguments that it does not depend on."""
    shape = np.broadcast(value, *like).shape
    return value if np.shape(value) == shape else np.full(shape, value)


def vector(entries: list[Any], *like: Array) -> Array:
    """The entries along a new last axis. Each stays contiguous in memory."""
    shape = np.broadcast_shapes(*{getattr(value, "shape", ()) for value in (*entries, *like)})
    if not shape:
        return np.array(entries) + 0.0
    result = np.empty((len(entries), *shape), np.result_type(float, *entries))
    for index, entry in enumerate(entries):
        result[index] = entry
    return np.moveaxis(result, 0, -1)


def matrix(rows: list[list[Any]], *like: Array) -> Array:
    """The rows along two new last axes."""
    flat = np.ascontiguousarray(vector([entry for row in rows for entry in row], *like))
    return flat.reshape(*flat.shape[:-1], len(rows), len(rows[0]))


def patched(values: Any, where: Array, series: Callable[..., Any], *arguments: Array) -> Any:
    """`values`, with `series(*arguments)` in their place `where` they are inaccurate.

    The series sees those points alone, so it costs little and cannot overflow elsewhere.
    """
    if not np.any(where):
        return values
    where, *spread = np.broadcast_arrays(where, *arguments)
    better = series(*(argument[where] for argument in spread))

    def mend(old: Array, new: Array) -> Array:
        result = np.full(where.shape, old)
        result[where] = new
        return result

    return tuple(map(mend, values, better)) if isinstance(values, tuple) else mend(values, better)


def amplitude(table: Array, n: Any) -> Array:
    """The coefficient of exp(inφ), n ≠ 0, in a series with (cos, sin) amplitudes as rows."""
    rows = np.vstack([table, [0.0, 0.0]])
    cosine, sine = rows[np.minimum(np.abs(n), len(rows)).astype(int) - 1].T
    return (cosine - 1j * np.sign(n) * sine) / 2


def partners(table: Array, total: int) -> Array:
    """The orders n of a table for which both n and total − n are harmonics, not the mean."""
    orders = np.arange(-len(table), len(table) + 1.0)
    return orders[(orders != 0) & (orders != total)]


def orders_from(table: Array, first: int) -> Array:
    """The orders from `first` to one above the highest of a table."""
    return np.arange(first, len(table) + 2)


def combined(basis: Array, coefficients: Array) -> Array:
    """basis @ coefficients for a real basis and complex coefficients, in real arithmetic."""
    pairs = np.ascontiguousarray(coefficients, complex).view(float)
    flat = basis.reshape(-1, basis.shape[-1]) @ pairs
    return flat.view(complex).reshape(*basis.shape[:-1], coefficients.shape[-1])
