"""How the hot loops are compiled, and cached between processes."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import cgutils
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.extending import intrinsic, overload

from ciliasym.generated import beat, blake

CHUNK = 256  # sites that a loop takes at once, so that its arrays stay in the nearest cache

_SOURCES = (
    *(Path(inspect.getfile(module)) for module in (beat, blake)),
    *sorted(Path(__file__).parents[1].glob("*/*.py")),
)
_DIGEST = hashlib.sha256(b"".join(source.read_bytes() for source in _SOURCES)).hexdigest()[:12]


class _OutsideThePackage(CompileResultCacheImpl):
    # pip leaves behind what it did not install, and that folder would shadow a later install.
    _locator_classes = tuple(
        each for each in CompileResultCacheImpl._locator_classes if "InTree" not in each.__name__
    )


class _OptionalCache(FunctionCache):
    _impl_class = _OutsideThePackage

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs the next process time, and nothing else
            super().save_overload(signature, compiled)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a loop that releases the GIL and can be called from Python or from another."""
    # Numba names cache files after the function, and misses edits to the modules that it calls.
    function.__qualname__ += f"_{_DIGEST}"
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = _OptionalCache(function)
    return dispatcher


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. Calling it from Python crashes."""
    return numba.njit(
        no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, error_model="numpy"
    )(function)


def call(function: Any, *arguments: Any) -> None:
    """Call a function that returns nothing. In a kernel, `function` is what `address` gave.

    A kernel called by name is compiled again inside its caller. One passed as an object is looked
    up by Python code within the call, where Ctrl-C turns into a TypeError.
    """
    function(*arguments)


def address(function: Any, *arguments: Any) -> int:
    """Where the machine code of a kernel is, for arguments of exactly these types."""
    kinds = tuple(map(numba.typeof, arguments))
    function.compile(kinds)
    compiled = function.overloads[kinds]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


@overload(call)
def _call_in_kernels(function, *arguments):  # type: ignore[no-untyped-def]
    return lambda function, *arguments: _call_at(function, arguments)


@intrinsic
def _call_at(_typing: Any, function: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        kinds, convention = tuple(arguments), context.call_conv
        shape = convention.get_function_type(numba.void, kinds)
        target = builder.inttoptr(values[0], shape.as_pointer())
        unpacked = cgutils.unpack_tuple(builder, values[1])
        status, _ = convention.call_function(builder, target, numba.void, kinds, unpacked)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)

    return numba.void(function, arguments), emit
