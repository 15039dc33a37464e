"""A calculation as a fixed list of calls, each with its arrays already bound.

A *task* is a list of calls that run in order. A *stage* is a list of tasks that write to different
memory, and so can run side by side. A `Program` runs its stages one after another.

Calls of a `Loop` are written into a table, which runs without Python. An evaluation of a few
cilia takes about a microsecond, and Python would spend that on each call.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, groupby, zip_longest
from typing import Any, Protocol, TypeAlias

import numpy as np

from ciliasym._base.arrays import Integers
from ciliasym._base.threads import side_by_side, thread_count
from ciliasym._jit.compiling import Kernel
from ciliasym._jit.support import COMPILING

if COMPILING:
    from ciliasym._jit.addresses import address_of, call_row, row_of

Call: TypeAlias = "partial[Any]"
Task: TypeAlias = list[Call]
Stage: TypeAlias = list[Task]


class Loop(Kernel):
    """A kernel that takes only whole numbers, arrays and tuples of those, and returns nothing.

    It is only ever called by its address, which also makes it quicker to compile.
    """

    _from_python = False

    def __call__(self, *arguments: Any) -> None:
        if COMPILING:
            run_table(_table_of([partial(self, *arguments)]))
        else:
            self.function(*arguments)

    def address(self, *arguments: Any) -> int:
        """What a kernel passes to `call`, for arguments of exactly these types."""
        return address_of(self.compiled, arguments)


class Runnable(Protocol):
    """A `Program`, or something that makes its own when it is needed."""

    def run(self) -> None: ...


class Program:
    """Runs stages, on several threads if it is `threaded`.

    `table` holds the whole program if it needs neither threads nor Python, and is otherwise None.
    """

    def __init__(self, stages: list[Stage], *, threaded: bool) -> None:
        self._threads = thread_count() if threaded else 1
        if self._threads == 1:
            stages = [[[call for stage in stages for task in stage for call in task]]]
        self._arguments = stages  # the tables point into their arrays
        self._stages = [[list(_merged(task)) for task in stage] for stage in stages if stage]
        whole = not threaded and all(map(_is_compiled, stages[0][0]))
        self.table: Integers | None = self._stages[0][0][0].args[0] if whole else None

    def run(self) -> None:
        for tasks in self._stages:
            if (threads := min(self._threads, len(tasks))) > 1:
                side_by_side([partial(_work_through, iter(tasks))] * threads)
            else:
                _work_through(tasks)


def together(*independent: list[Stage]) -> list[Stage]:
    """Several lists of stages as one, so that threads wait for one another less often."""
    return [list(chain(*stages)) for stages in zip_longest(*independent, fillvalue=[])]


def _work_through(tasks: Iterable[Task]) -> None:
    """Threads may share one iterator, and each then takes the next task when it is free."""
    for task in tasks:
        for call in task:
            call()


def _merged(task: Task) -> Iterator[Call]:
    """The same calls, with each stretch of compiled ones made into one."""
    for compiled, stretch in groupby(task, _is_compiled):
        calls = list(stretch)
        yield from [partial(run_table.compiled, _table_of(calls))] if compiled else calls


def _is_compiled(call: Call) -> bool:
    return COMPILING and isinstance(call.func, Loop)


def _table_of(calls: list[Any]) -> Integers:
    return np.array([row_of(call.func.compiled, call.args) for call in calls], np.int64)


@Kernel
def run_table(table: Integers) -> None:
    for row in range(len(table)):
        call_row(table, row)
