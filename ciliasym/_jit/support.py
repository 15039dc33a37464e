"""Whether this numba still has the insides on which vectors.py, addresses.py and cache.py lean."""

import warnings

import numba
import numpy as np

_LAST_TESTED = (0, 68)


def _try_insides() -> None:
    from ciliasym._jit import addresses, cache, vectors  # noqa: F401

    if tuple(map(int, numba.__version__.split(".")[:2])) <= _LAST_TESTED:
        return
    load, store, root = vectors.load, vectors.store, vectors.traced(lambda x: (np.sqrt(x),), 1)
    call_entry = addresses.call_entry

    def take_roots(values, row):  # type: ignore[no-untyped-def]
        store(2 * root(load(values, row, 0))[0], values, row, 0)

    values, compiled = np.full((2, 8), 9.0), numba.njit(take_roots)
    program = np.array([addresses.entry(compiled, (values, 1))])
    numba.njit(lambda program: call_entry(program, 0))(program)
    if values[:, -1].tolist() != [9, 6]:
        raise RuntimeError("a trial kernel gave a wrong result")


def _can_compile() -> bool:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return False
    try:
        _try_insides()
    except Exception as error:
        warnings.warn(
            f"numba {numba.__version__} cannot compile the simulator ({type(error).__name__}), so "
            "it runs as plain Python, hundreds of times more slowly; install "
            "numba {}.{}".format(*_LAST_TESTED),
            RuntimeWarning,
            stacklevel=2,
        )
        return False
    return True


COMPILING = _can_compile()
