"""The rates of all cilia at once: dφ/dt = drive · rate(φ) + gain(φ) · flow.

An evaluation is a list of stages, in each of which several workers take their own steps. A small
`System` has one worker and only compiled steps, so compiled integrators call it directly.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._simulation.compiled.jit import kernel
from ciliasym._simulation.compiled.steps import Program, Step, entries_of, is_compiled
from ciliasym._simulation.compiled.support import COMPILING
from ciliasym._simulation.compiled.threads import side_by_side, thread_count
from ciliasym._simulation.solvers.costs import WORTH_THREADS

if COMPILING:
    from ciliasym._simulation.compiled.addresses import call_entry

Stage: TypeAlias = list[list[Step]]  # the steps of each worker
_Task = TypeVar("_Task")
_ANGLES, _DRIVE, _FLOW, _RATES = range(4)


class Vectors(NamedTuple):
    """What steps read and write, with an entry for each cilium."""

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
        evaluate(self, angles, drive, rates)


@kernel
def evaluate(system: System, angles: Reals, drive: Reals, rates: Reals) -> None:
    """Fill `rates`."""
    entries, vectors = system
    for i in range(len(angles)):
        vectors[_ANGLES, i] = angles[i]
        vectors[_DRIVE, i] = drive[i]
        vectors[_FLOW, i] = 0.0
    for row in range(len(entries)):
        call_entry(entries, row)
    for i in range(len(angles)):
        rates[i] = vectors[_RATES, i]


class Threaded:
    def __init__(self, stages: list[Stage], vectors: Vectors) -> None:
        self._stages = [[Program(steps).run for steps in stage] for stage in stages if stage]
        self._vectors = vectors

    def evaluate(self, angles: Reals, drive: Reals, rates: Reals) -> None:
        vectors = self._vectors
        vectors.angles[:], vectors.drive[:], vectors.flow[:] = angles, drive, 0
        for stage in self._stages:
            side_by_side(stage)
        rates[:] = vectors.rates


@dataclass(frozen=True, eq=False)
class Equation:
    stages: Callable[[Vectors, int], list[Stage]]  # for this many workers
    drive: Reals  # each cilium's strength
    frequency: float | Reals  # of a lone cilium; of each, where they are unlike
    in_phases: bool  # whether the unknowns are phases, and not angles
    cost: float  # of one evaluation, as in costs.py
    summary: str
    _local: threading.local = field(default_factory=threading.local)

    @property
    def system(self) -> System | Threaded:
        """The calling thread's own, as it holds the memory in which it works."""
        if not hasattr(self._local, "system"):
            self._local.system = self._new_system()
        return self._local.system

    def _new_system(self) -> System | Threaded:
        block, small = np.zeros((len(Vectors._fields), len(self.drive))), self.cost < WORTH_THREADS
        vectors = Vectors(*block)
        stages = self.stages(vectors, 1 if small else thread_count())
        steps = [step for stage in stages for worker in stage for step in worker]
        if not (small and all(map(is_compiled, steps))):
            return Threaded(stages, vectors)
        system = System(entries_of(steps), block)
        system.steps = steps
        return system
