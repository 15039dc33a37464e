"""How many threads to use, and keeping BLAS to one while we make many small calls to it.

Its threads gain nothing on small matrices, and on a busy machine they spin waiting for one
another, which makes a calculation ten times slower.
"""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock

from threadpoolctl import ThreadpoolController

from ciliasym._base.memory import usable_cores

_lock = Lock()
_limit = ExitStack()
_users = 0


def thread_count() -> int:
    """NUMBA_NUM_THREADS, or else OMP_NUM_THREADS, or else the cores this process may use."""
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        outermost = os.environ.get(name, "").split(",")[0].strip()
        if outermost.isdecimal() and int(outermost):
            return int(outermost)
    return usable_cores()


@cache
def _controller() -> ThreadpoolController:
    """It knows only the libraries that are loaded when it is made, and SciPy has its own BLAS."""
    import scipy.linalg  # noqa: F401

    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Also a decorator. The limit is process-wide, so the last user to leave lifts it."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_controller().limit(limits=1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
