"""Whether this numba has the private parts on which addresses.py, cache.py and vectors.py rely."""

import warnings

import numba
import numpy as np

_LAST_TESTED = (0, 68)


def _try_private_parts() -> None:
    from ciliasym._jit import addresses, cache, vectors  # noqa: F401

    if tuple(map(int, numba.__version__.split(".")[:2])) <= _LAST_TESTED:
        return

    load, store = vectors.load, vectors.store

    def double(values, row):  # type: ignore[no-untyped-def]
        store(2 * load(values, row, 0), values, row, 0)

    values, compiled, call_row = np.full((2, 8), 3.0), numba.njit(double), addresses.call_row
    numba.njit(lambda table: call_row(table, 0))(
        np.array([addresses.row_of(compiled, (values, 1))])
    )
    if values[:, -1].tolist() != [3, 6]:
        raise RuntimeError("a trial kernel gave a wrong result")


def _can_compile() -> bool:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return False
    try:
        _try_private_parts()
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
