"""How the hot loops are compiled, and cached between processes."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

from ciliasym.generated import beat, blake

CHUNK = 256  # sites that a loop takes at once, so that its arrays stay in the nearest cache

_KERNEL_MODULES = (
    "compiled",
    "lanes",
    "beads",
    "pairs",
    "fields",
    "by_matrix",
    "by_fft",
    "equation",
    "integrators",
)
_SOURCES = (
    *(Path(module.__file__) for module in (beat, blake)),
    *(Path(__file__).with_name(f"{name}.py") for name in _KERNEL_MODULES),
)
_DIGEST = hashlib.sha256(b"".join(source.read_bytes() for source in _SOURCES)).hexdigest()[:12]


class _OptionalCache(FunctionCache):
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
