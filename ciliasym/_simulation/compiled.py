"""How the hot loops are compiled, and cached between processes."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

from ciliasym.generated import beat, blake

# Sums are never reordered, so results do not depend on how the compiler lays out a loop.
OPTIONS = {"fastmath": {"contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
CHUNK = 256  # sites that a loop takes at once, so that its arrays stay in the nearest cache

_KERNEL_MODULES = ("compiled", "beads", "pairs", "convolution", "equation", "integrators")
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
    dispatcher = numba.njit(nogil=True, **OPTIONS)(function)
    with suppress(RuntimeError):  # no folder is writable
        dispatcher._cache = _OptionalCache(function)
    return dispatcher


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call. Calling it from Python crashes."""
    return numba.njit(no_cpython_wrapper=True, forceinline=True, **OPTIONS)(function)


@inner
def indices(start: int, stop: int) -> range:
    """An unsigned range. Signed indices may count from the end, which stops vectorisation."""
    return range(numba.uint64(start), numba.uint64(max(start, stop)))
