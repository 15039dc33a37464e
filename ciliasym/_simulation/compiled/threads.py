"""One pool of threads for kernels that release the GIL.

Work is cut by its size alone, never by the number of threads, so results do not depend on it.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def thread_count() -> int:
    """NUMBA_NUM_THREADS, or else OMP_NUM_THREADS, or else the cores this process may use."""
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        outermost = os.environ.get(name, "").split(",")[0].strip()
        if outermost.isdecimal() and int(outermost):
            return int(outermost)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="ciliasym")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits no threads


def share(work: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> list[_Result]:
    """The result of `work` on each task, in order."""
    if len(tasks) < 2 or (threads := thread_count()) == 1:
        return [work(task) for task in tasks]
    return list(_pool(threads).map(work, tasks))
