"""What the stepper asks of a method of integration, and how a method reaches an array's rates."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Self, TypeAlias

import numpy as np

from ciliasym._arrays.array import CiliaArray, equation_of
from ciliasym._arrays.equation import Evaluator, evaluate
from ciliasym._base import checks
from ciliasym._base.arrays import Reals
from ciliasym._jit.compiling import Kernel
from ciliasym._stepping.settings import Settings

Export: TypeAlias = tuple[dict[str, Any], dict[str, Reals]]  # data for JSON, and arrays

STEPS, REJECTED, EVALUATIONS = range(3)  # the first entries of a state's `counts`
_BLOCK_COST = 1e8  # about a tenth of a second
_CALL_COST = 1e3  # of an evaluation, beside that of its work


class StalledError(Exception):
    """No step can be taken from these `coordinates`. Frames before them have been filled."""

    def __init__(self, coordinates: Reals) -> None:
        self.coordinates = coordinates


class Integrator(ABC):
    """A method together with the `state` that it has reached. Times are in beats.

    It moves a flat vector of coordinates, which begins with the angle of each cilium or, if
    `in_phases`, with its phase.
    """

    in_phases: bool
    state: Any

    def __init__(self, array: CiliaArray, settings: Settings) -> None:
        self.array, self.settings, self.equation = array, settings, equation_of(array)
        self.period = 2 * np.pi / array.cilium.free_frequency
        self.drive = self.equation.strength
        self.size = self.drive.size * self.equation.coordinates_each  # of the vector of coordinates
        speeds = array.strength * (array.free_frequency / array.cilium.free_frequency)
        self.quickest = max(1.0, float(speeds.max()))  # of any lone cilium, over that of the first

    @abstractmethod
    def start(self, coordinates: Reals) -> None:
        """Stand at time zero."""

    @abstractmethod
    def advance(self, times: Reals, frames: Reals) -> int:
        """Work for about a tenth of a second, and say how many of `frames` that filled.

        They get the unwrapped coordinates at `times`. No bit depends on where the work is cut.
        """

    @property
    @abstractmethod
    def beats_done(self) -> float:
        """The earliest time at which a frame can still be asked for."""

    @abstractmethod
    def export(self) -> Export: ...

    @abstractmethod
    def restore(self, data: Mapping[str, Any], arrays: Mapping[str, Reals]) -> None: ...

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.state = copy.deepcopy(self.state)
        return twin

    @property
    def affordable_evaluations(self) -> float:
        """How many to make at once, so that Python's share is small and yet Ctrl-C is heard."""
        return _BLOCK_COST / (self.equation.cost + _CALL_COST)

    @property
    def trial_angles(self) -> Reals:
        """Fixed, irregular angles at which to try the rates."""
        return np.arange(self.drive.size).reshape(self.array.shape) ** 1.5 % 7 + 1

    def run(self, steps: Kernel, *arguments: Any) -> Any:
        """`steps(evaluate, system, *arguments)`: compiled if the system is, else as Python."""
        evaluator, vector = self.equation.evaluator, self.drive
        if system := evaluator.compiled:
            return steps(evaluate.address(system, vector, vector, vector), system, *arguments)
        return steps.function(Evaluator.evaluate, evaluator, *arguments)


def stored_reals(arrays: Mapping[str, Any], name: str, *shape: int) -> Reals:
    """A fresh copy of a stored array. Kernels trust its shape, so a wrong one raises here."""
    return checks.reals(name, arrays[name]).reshape(shape).copy()
