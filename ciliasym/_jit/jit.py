"""How the hot loops are compiled. Where they cannot be, the same source runs as Python."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba

from ciliasym._base.loaded import functions_digest, short_digest
from ciliasym._jit.support import COMPILING
from ciliasym.generated import beat, elastic

if COMPILING:
    from numba.extending import overload

    from ciliasym._jit import addresses
    from ciliasym._jit.cache import cached

CHUNK = 256  # sites that a loop takes at once, so that its arrays stay in the nearest cache

_HERE = Path(__file__).parent
_SHARED_FOLDERS = (_HERE, _HERE.parent / "_solvers", _HERE.parent / "_stepping")
_FORMULAS = (beat, elastic)  # the generated modules that kernels call, besides a fluid's
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def _source_digest(folder: Path) -> str:
    """Read once, as its first kernel is made: later edits are not in the code that is loaded."""
    return short_digest(b"".join(map(Path.read_bytes, sorted(folder.glob("*.py")))))


def _digest(folder: Path) -> str:
    """Of all the code that a kernel in `folder` may call."""
    parts = *map(_source_digest, (folder, *_SHARED_FOLDERS)), *map(functions_digest, _FORMULAS)
    return short_digest("".join(parts).encode())


def _compiled(function: Any, **options: Any) -> Any:
    if not COMPILING:
        function.py_func = function
        return function
    # Numba names cache files after the function, and misses edits to the modules that it calls.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    return cached(numba.njit(error_model="numpy", **options)(function))


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a loop that releases the GIL and can be called from Python or from another."""
    return _compiled(function, nogil=True, no_cfunc_wrapper=True)


def bare_kernel(function: Callable[..., Any]) -> Any:
    """Compile a loop that allocates nothing and is only called by its address."""
    return _compiled(function, _nrt=False, **_NO_WRAPPERS)


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. Calling it from Python crashes."""
    if not COMPILING:
        return function
    return numba.njit(forceinline=True, error_model="numpy", **_NO_WRAPPERS)(function)


def specialised(function: Any, key: object, **names: Any) -> Callable[..., Any]:
    """A copy of `function`, to be compiled, in which some global names have other values.

    The text of `key` must tell those values apart, as it names the copy in the cache on disk.
    """
    copy = FunctionType(function.__code__, function.__globals__ | names)
    copy.__qualname__ += f"_{short_digest(repr(key).encode())}"
    return copy


def call(function: Any, *arguments: Any) -> None:
    """Call a function that returns nothing. In a kernel, `function` is what `address` gave."""
    function(*arguments)


def address(function: Any, *arguments: Any) -> Any:
    """Where the machine code of a kernel is, for arguments of exactly these types."""
    if not COMPILING:
        return function
    return addresses.address(function, tuple(map(numba.typeof, arguments)))


if COMPILING:
    _call_at = addresses.call_at

    @overload(call)
    def _call_in_kernels(function, *arguments):  # type: ignore[no-untyped-def]
        return lambda function, *arguments: _call_at(function, arguments)
