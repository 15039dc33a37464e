"""A calculation as a list of steps, each a function with its arrays bound by `partial`.

Steps made from a `Loop` are written into a table of addresses, which one small kernel runs
without Python. So each loop is compiled once, when it is first needed, in whatever company it runs.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np

from ciliasym._base.arrays import Integers
from ciliasym._jit.jit import bare_kernel, kernel
from ciliasym._jit.support import COMPILING

if COMPILING:
    from ciliasym._jit.addresses import call_entry, entry

Step: TypeAlias = "partial[Any]"


class Loop:
    """Decorates a function of C-ordered arrays and whole numbers that allocates nothing."""

    def __init__(self, function: Callable[..., None]) -> None:
        self.compiled = bare_kernel(function)

    def __call__(self, *arguments: Any) -> None:
        if COMPILING:
            run_entries(entries_of([partial(self, *arguments)]))
        else:
            self.compiled(*arguments)


def is_compiled(step: Step) -> bool:
    return COMPILING and isinstance(step.func, Loop)


def entries_of(steps: Sequence[Any]) -> Integers:
    """The table of compiled steps. It points into their arrays, so keep `steps` alive with it."""
    return np.array([entry(step.func.compiled, step.args) for step in steps], np.int64)


@kernel
def run_entries(entries: Integers) -> None:
    for row in range(len(entries)):
        call_entry(entries, row)


class Program:
    """Runs steps in order, with one call for each stretch of compiled ones."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps, self._calls = steps, list[Step]()
        for compiled, group in groupby(steps, is_compiled):
            stretch = list(group)
            self._calls += [partial(run_entries, entries_of(stretch))] if compiled else stretch

    def run(self) -> None:
        for call in self._calls:
            call()
