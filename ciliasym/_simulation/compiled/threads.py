"""One pool of threads for kernels that release the GIL.

Work is cut by its size alone, never by the number of threads, so results do not depend on it.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from typing import TypeVar

from ciliasym._base.threads import thread_count

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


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


def side_by_side(calls: Sequence[Callable[[], None]]) -> None:
    """Make each call on a thread of its own, the first on this one. None outlives an error."""
    others = [_pool(len(calls)).submit(call) for call in calls[1:]]
    try:
        calls[0]()
    finally:
        wait(others)
    for other in others:
        other.result()
