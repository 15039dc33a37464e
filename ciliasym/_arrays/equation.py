"""An array's equation of motion, in the form that an integrator takes."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.compiling import Kernel
from ciliasym._jit.program import Loop, Program, Stage, run_table
from ciliasym._solvers.interface import Points

WORTH_THREADS = 400e3  # the cost of an evaluation above which threads gain more than they wait


class Vectors(NamedTuple):
    """What the stages of an evaluation read and write, with a column for each cilium."""

    coordinates: Reals  # a row of angles, and one for each displacement
    drive: Reals  # the factor on each driving force: its strength, and any noise
    rates: Reals  # of each coordinate; then how fast each displacement would relax by itself


Evaluation: TypeAlias = tuple[list[Stage], Points]  # its stages, and the points that they fill


@dataclass(frozen=True, eq=False)
class Equation:
    stages: Callable[[Vectors], list[Stage]]
    strength: Reals  # of each cilium, which is its drive without noise
    frequency: Reals  # of each lone cilium
    cost: float  # of one evaluation, in the nanoseconds of the solvers' estimates
    summary: str
    coordinates_each: int = 1
    in_phases: bool = False  # whether the first coordinate is the phase, and not the angle
    least_steps: float = (
        0.0  # in a beat, where nothing else would keep a step from passing a contact
    )
    with_forces: Callable[[Vectors], Evaluation] | None = None  # stages that leave the true forces
    _of_thread: threading.local = field(default_factory=threading.local)

    @property
    def evaluator(self) -> "Evaluator":
        """The calling thread's own, as it holds the memory in which it works."""
        if not hasattr(self._of_thread, "evaluator"):
            self._of_thread.evaluator = Evaluator(self)
        return self._of_thread.evaluator

    def forces(self, coordinates: Reals) -> tuple[Reals, Reals]:
        """The rates of the angles, and the forces of all points, (3, points), at unit viscosity."""
        if not hasattr(self._of_thread, "forces"):
            assert self.with_forces
            stages, points = self.with_forces(vectors := self.blank_vectors())
            self._of_thread.forces = Program(stages, threaded=False), vectors, points
        program, vectors, points = self._of_thread.forces
        vectors.coordinates.flat, vectors.drive[:] = coordinates, self.strength
        program.run()
        return vectors.rates[0].copy(), points.forces.copy()

    def blank_vectors(self) -> Vectors:
        rows, count = self.coordinates_each, len(self.strength)
        return Vectors(np.zeros((rows, count)), np.zeros(count), np.zeros((2 * rows - 1, count)))


class CompiledSystem(NamedTuple):
    """An evaluator that needs no Python: its table of calls, and its vectors laid flat."""

    table: Integers
    coordinates: Reals
    drive: Reals
    rates: Reals


class Evaluator:
    """`compiled` is None unless the whole evaluation is one table of compiled calls."""

    def __init__(self, equation: Equation) -> None:
        vectors = equation.blank_vectors()
        self._program = Program(equation.stages(vectors), threaded=equation.cost > WORTH_THREADS)
        self._flat, table = [each.reshape(-1) for each in vectors], self._program.table
        self.compiled = None if table is None else CompiledSystem(table, *self._flat)

    def evaluate(self, coordinates: Reals, drive: Reals, rates: Reals) -> None:
        """Fill `rates`, for as many rows as it has room. All three are flat."""
        own_coordinates, own_drive, own_rates = self._flat
        own_coordinates[:], own_drive[:] = coordinates, drive
        self._program.run()
        rates[:] = own_rates[: len(rates)]


@Loop
def evaluate(system: CompiledSystem, coordinates: Reals, drive: Reals, rates: Reals) -> None:
    """`Evaluator.evaluate`, for a compiled integrator to call by its address."""
    for i in range(len(coordinates)):
        system.coordinates[i] = coordinates[i]
    for i in range(len(drive)):
        system.drive[i] = drive[i]
    run_table(system.table)
    for i in range(len(rates)):
        rates[i] = system.rates[i]


@Kernel
def largest(values: Reals) -> float:
    """The largest absolute value, or NaN if there is one."""
    # Without their signs, floats are ordered as their bits are, and NaN comes last. A maximum of
    # whole numbers can use vector instructions.
    bits = values.view(np.int64)
    most = 0
    for i in range(len(bits)):
        most = max(most, bits[i] & (2**63 - 1))
    return np.int64(most).view(np.float64)
