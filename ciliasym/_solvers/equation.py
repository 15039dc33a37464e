"""The rates of all cilia at once: dφ/dt = drive · rate(φ) + gain(φ) · flow.

An evaluation is a list of stages, in each of which several workers take their own steps. A small
`System` has one worker and only compiled steps, so compiled integrators call it directly.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, zip_longest
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.threads import side_by_side, thread_count
from ciliasym._jit.jit import bare_kernel
from ciliasym._jit.steps import Program, Step, entries_of, is_compiled, run_entries
from ciliasym._jit.support import COMPILING
from ciliasym._solvers.costs import WORTH_THREADS

if COMPILING:
    from ciliasym._jit.addresses import call_entry

Stage: TypeAlias = list[list[Step]]  # the steps of each worker
_Task = TypeVar("_Task")
_ANGLES, _DRIVE, _FLOW, _RATES = range(4)
_WORTH_COPYING_APART = 2**17


class Vectors(NamedTuple):
    """What steps read and write, with an entry for each cilium.

    Where a cilium has further unknowns, they follow the angles, and so do their rates. After all
    of those comes the rate at which each further unknown would relax by itself.
    """

    angles: Reals
    drive: Reals  # the factor on its free rate
    flow: Reals  # Σ probes · u, which starts at zero
    rates: Reals


def dealt(
    tasks: Sequence[_Task], workers: int, steps_of: Callable[[Sequence[_Task]], Iterable[Step]]
) -> Stage:
    """Each worker's steps for its share of the tasks. `steps_of` can give it its own scratch."""
    return [list(steps_of(tasks[first::workers])) for first in range(min(workers, len(tasks)))]


def together(*independent: list[Stage]) -> list[Stage]:
    """Several lists of stages at once, so that workers wait for one another less often."""
    return [
        [list(chain(*steps)) for steps in zip_longest(*stages, fillvalue=[])]
        for stages in zip_longest(*independent, fillvalue=[])
    ]


class _Compiled(NamedTuple):
    entries: Integers
    vectors: Reals


class System(_Compiled):
    steps: list[Step]  # they own the arrays to which the entries point

    def evaluate(self, angles: Reals, drive: Reals, rates: Reals) -> None:
        entries, vectors = self
        vectors[_ANGLES, : len(angles)], vectors[_DRIVE, : len(drive)] = angles, drive
        vectors[_FLOW] = 0.0
        run_entries(entries)
        rates[:] = vectors[_RATES, : len(rates)]


@bare_kernel
def evaluate(system: System, angles: Reals, drive: Reals, rates: Reals) -> None:
    """`System.evaluate`, for a compiled integrator to call by its address."""
    entries, vectors = system
    for i in range(len(angles)):
        vectors[_ANGLES, i] = angles[i]
    for i in range(len(drive)):
        vectors[_DRIVE, i] = drive[i]
        vectors[_FLOW, i] = 0.0
    for row in range(len(entries)):
        call_entry(entries, row)
    for i in range(len(rates)):
        rates[i] = vectors[_RATES, i]


class Threaded:
    def __init__(self, stages: list[Stage], vectors: Vectors) -> None:
        self._stages = [[Program(steps).run for steps in stage] for stage in stages if stage]
        self._vectors, count = vectors, len(vectors.rates)
        self._parts = blocks(count, 1, max(_WORTH_COPYING_APART, -(-count // thread_count())))

    def evaluate(self, angles: Reals, drive: Reals, rates: Reals) -> None:
        vectors = self._vectors

        def begin(part: slice) -> None:
            vectors.angles[part], vectors.drive[part] = angles[part], drive[part]
            vectors.flow[part] = 0

        side_by_side([partial(begin, part) for part in self._parts])
        for stage in self._stages:
            side_by_side(stage)
        found = vectors.rates[: len(rates)]
        side_by_side([partial(np.copyto, rates[part], found[part]) for part in self._parts])


@dataclass(frozen=True, eq=False)
class Equation:
    stages: Callable[[Vectors, int], list[Stage]]  # for this many workers
    drive: Reals  # each cilium's strength
    frequency: float | Reals  # of a lone cilium; of each, where they are unlike
    in_phases: bool  # whether the unknowns are phases, and not angles
    cost: float  # of one evaluation, as in costs.py
    summary: str
    unknowns_each: int = 1
    _local: threading.local = field(default_factory=threading.local)

    @property
    def system(self) -> System | Threaded:
        """The calling thread's own, as it holds the memory in which it works."""
        if not hasattr(self._local, "system"):
            self._local.system = self._new_system()
        return self._local.system

    def _new_system(self) -> System | Threaded:
        count, small = len(self.drive), self.cost < WORTH_THREADS
        size = count * self.unknowns_each
        lengths = size, count, count, 2 * size - count
        block = np.zeros((len(lengths), lengths[-1] + 40))  # so as not to compete for cache lines
        vectors = Vectors(*(row[:length] for row, length in zip(block, lengths, strict=True)))
        stages = self.stages(vectors, 1 if small else thread_count())
        steps = [step for stage in stages for worker in stage for step in worker]
        if not (small and all(map(is_compiled, steps))):
            return Threaded(stages, vectors)
        system = System(entries_of(steps), block)
        system.steps = steps
        return system
