"""One pool of threads, and keeping BLAS to one thread while we make many small calls to it.

Work is cut by its size alone, never by the number of threads, so results do not depend on that
number. The threads of BLAS gain nothing on small matrices, and on a busy machine they spin waiting
for one another, which makes a calculation ten times slower.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from ciliasym._base.memory import usable_cores

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

# The state of `serial_blas`: the limit that is in force, and how many blocks are within it.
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
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="ciliasym")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits no threads


def share(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task], most_threads: int | None = None
) -> list[_Result]:
    """The result of `work` on each task, in order, computed on up to `most_threads` threads."""
    threads = 1 if len(tasks) < 2 else thread_count()
    if (threads := min(threads, most_threads or threads)) == 1:
        return [work(task) for task in tasks]
    return list(_pool(threads).map(work, tasks))


def side_by_side(calls: Sequence[Callable[[], None]]) -> None:
    """Make each call on a thread of its own, the first on this one. None outlives an error."""
    others = [_pool(len(calls)).submit(call) for call in calls[1:]]
    try:
        calls[0]()
    finally:
        wait(others)
    for other in others:
        other.result()


@cache
def _controller() -> ThreadpoolController:
    """The controller of BLAS's threads. It sees only loaded libraries, so load SciPy's first."""
    import scipy.linalg  # noqa: F401

    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread, in a block or as a decorator.

    The limit holds for the whole process, so the last block to end lifts it.
    """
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
