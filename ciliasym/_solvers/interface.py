"""What every solver is told beforehand, what it is given at each evaluation, and what it costs.

Costs are nanoseconds on a typical core. They are constants and not timings, so that the same array
is computed the same way everywhere. `python -m benchmarks.solvers` compares them with the clock.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.piecewise import ROUND_OFF
from ciliasym._jit.program import Stage
from ciliasym._model.fluid import Green
from ciliasym._model.stroke.functions import StrokeFunctions

CILIA_IN_TASK = 2**11  # enough to be worth handing to a thread
_CLOSEST_POINTS = 1e-3  # how near, over their height, points of no size are taken to come

AddingStages = Callable[[Reals, Reals], list[Stage]]  # from the angles and the rates


class Points(NamedTuple):
    """The points of all cilia, as columns, with rows for x, y and z. The viscosity is 1."""

    first: Integers  # those of root i are the columns first[i] to first[i + 1]
    places: Reals  # measured from their roots
    forces: Reals
    # What a solver finds: the velocity u that the forces of all other roots make. If the sources
    # want it only `along_forces`, there is one row, with the power f·u.
    flow: Reals

    @classmethod
    def blank(cls, counts: Integers, along_forces: bool = False) -> "Points":
        first = np.zeros(len(counts) + 1, np.uint32)
        np.cumsum(counts, out=first[1:])
        places, forces = np.zeros((2, 3, first[-1]))
        return cls(first, places, forces, np.zeros((1 if along_forces else 3, first[-1])))


@dataclass(frozen=True, eq=False)
class Sources:
    """What a solver knows in advance. The `strokes` limit the points' places and forces."""

    strokes: tuple[StrokeFunctions, ...]
    counts: Integers  # of points at each root
    strength: Reals  # the factor on the forces at each root
    shared_turn: float | None  # about the vertical; None unless all roots have the same
    displacement_scale: float  # by about which points may leave their strokes; 0 if none can
    collective: bool = False  # whether the forces may point in any direction
    overlapping: bool = False  # whether the points are spheres that may pass through each other
    rough: bool = False  # whether many flows are wanted at each place, to a few digits

    @property
    def green(self) -> Green:
        return self.strokes[0].geometry.green

    @cached_property
    def points(self) -> float:
        """The mean number at a root."""
        return float(self.counts.mean())

    @cached_property
    def compilable(self) -> bool:
        """Whether the fluid's formula can be compiled, and then keeps its digits in this array."""
        geometries = [each.geometry for each in self.strokes]
        highest = max(abs(each.height) + each.amplitude for each in geometries)
        nearest = min(2 * each.thickness or _CLOSEST_POINTS * highest for each in self.strokes)
        return self.green.compilable and self.green.scalars_keep_digits(
            nearest, highest + self.displacement_scale
        )

    @property
    def on_strokes(self) -> bool:
        """Whether the places and the forces of all points follow from their own angles."""
        return not (self.displacement_scale or self.collective)

    @property
    def along_forces(self) -> bool:
        """Whether each point feels the flow only along its own force. That is quicker to find."""
        return (
            self.compilable
            and self.on_strokes
            and all(each.geometry.reciprocal for each in self.strokes)
        )

    @property
    def shared_stroke(self) -> StrokeFunctions | None:
        """The stroke to which the points of every root keep, if there is one."""
        if not self.on_strokes or len(self.strokes) > 1 or self.shared_turn is None:
            return None
        return self.strokes[0].turned(self.shared_turn) if self.shared_turn else self.strokes[0]


class Solver(NamedTuple):
    """Makes the stages of an evaluation, with fresh working memory each time."""

    flow: Callable[[Points], list[Stage]]  # they fill the flow of the points
    # A convolution leaves distant roots out of that, and adds their effect to the rates of the
    # angles instead. This takes the angles and the rates, and only its last stage writes to them.
    far_rates: AddingStages | None = None


class Offer(NamedTuple):
    """A solver whose cost is known before anything is built."""

    cost: float  # of one evaluation
    summary: str
    build: Callable[[], Solver]
    accuracy: float = ROUND_OFF  # that it needs of the points and the forces, as a share of them
