"""Compile a plain Python function, together with every plain function that it calls.

So formulas need no decorator, and the model and generated/ know nothing of numba. Machine code is
cached under a digest of all the code and constants that went into it, as they are in memory.
Where nothing can be compiled, the same functions run as Python.
"""

import dis
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import rocket_fft

from ciliasym._base.arrays import leading
from ciliasym._base.digest import short_digest
from ciliasym._jit.support import COMPILING

if COMPILING:
    from numba.extending import overload
    from numba.np.unsafe.ndarray import to_fixed_tuple

    from ciliasym._jit import addresses
    from ciliasym._jit.cache import cached

_TOOLS = b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))
_TOOLS_DIGEST = short_digest(_TOOLS + rocket_fft.__version__.encode())
_BY_DIGEST: dict[str, Any] = {}  # this also keeps the machine code alive for calls by address


class Kernel:
    """A compiled function that releases the GIL. Python and other kernels can call it.

    It is compiled when first called. With `reorder_sums`, the terms of a sum may be added in any
    order, which lets a loop that accumulates use vector instructions. NaN always propagates.
    """

    _from_python = True

    def __init__(self, function: Callable[..., Any], *, reorder_sums: bool = False) -> None:
        self.function = function
        self._fastmath = ("contract", "reassoc") if reorder_sums else ("contract",)

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled(*arguments)

    @cached_property
    def compiled(self) -> Any:
        if not COMPILING:
            return self.function
        twin = _linked(self.function, self._fastmath, self._from_python)
        if twin.__qualname__ not in _BY_DIGEST:
            dispatcher = _njit(twin, self._fastmath, no_cpython_wrapper=not self._from_python)
            _BY_DIGEST.setdefault(twin.__qualname__, cached(dispatcher))
        return _BY_DIGEST[twin.__qualname__]


def _njit(function: Any, fastmath: tuple[str, ...], **options: Any) -> Any:
    options |= {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
    return numba.njit(function, fastmath=set(fastmath), **options)


def _linked(function: Any, fastmath: tuple[str, ...], *options: object) -> Any:
    """A copy of `function` that calls compiled functions. Its name ends in the digest."""
    code, everything = function.__code__, function.__globals__
    names = sorted(set(_globals_read(code)) & everything.keys())
    read = [everything[name] for name in names]
    read += [cell.cell_contents for cell in function.__closure__ or ()]
    values = [_for_numba(value, fastmath) for value in read]
    twin = FunctionType(
        code,
        everything | dict(zip(names, values, strict=False)),
        closure=tuple(map(CellType, values[len(names) :])),
    )
    fields = [getattr(kind, "_fields", ()) for kind in function.__annotations__.values()]
    meaning = _TOOLS_DIGEST, fastmath, options, fields, [*map(_meaning, (code, *values))]
    twin.__qualname__ = f"{function.__name__}_{short_digest(repr(meaning).encode())}"
    return twin


def _for_numba(value: Any, fastmath: tuple[str, ...]) -> Any:
    if isinstance(value, Kernel):
        return value.compiled
    if isinstance(value, ModuleType) and value.__name__.startswith("ciliasym"):
        raise TypeError(f"compiled code reads {value.__name__}; import what it needs by name")
    if not isinstance(value, FunctionType) or value in (call, leading):
        return value
    twin = _linked(value, fastmath, "inlined")
    if twin.__qualname__ not in _BY_DIGEST:
        inlined = _njit(twin, fastmath, forceinline=True, no_cpython_wrapper=True)
        _BY_DIGEST.setdefault(twin.__qualname__, inlined)
    return _BY_DIGEST[twin.__qualname__]


@cache
def _globals_read(code: CodeType) -> list[str]:
    names = [each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL"]
    return names + [name for nested in _nested(code) for name in _globals_read(nested)]


def _nested(code: CodeType) -> Iterator[CodeType]:
    return (each for each in code.co_consts if isinstance(each, CodeType))


def _meaning(value: Any) -> Any:
    """What tells `value` from others, in a form whose repr is the same in every process."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, [*map(_meaning, value.co_consts)]
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    value = getattr(value, "py_func", value)
    return getattr(value, "__qualname__", None) or getattr(value, "__name__", value)


def unsigned(index: Any) -> Any:
    """Numba checks a signed index for counting from the end, which can keep a loop from vectors."""
    return np.uint64(index)


def call(function: Any, *arguments: Any) -> None:
    """Call a function that returns nothing. In a kernel, `function` is an address."""
    function(*arguments)


if COMPILING:
    _call_at = addresses.call_at

    @overload(call)
    def _call(function, *arguments):  # type: ignore[no-untyped-def]
        return lambda function, *arguments: _call_at(function, arguments)

    @overload(leading, prefer_literal=True)
    def _leading(numbers, count):  # type: ignore[no-untyped-def]
        if length := count.literal_value:
            return lambda numbers, count: to_fixed_tuple(numbers, length)
        return lambda numbers, count: ()
