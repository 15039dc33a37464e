"""A reduced equation pair by pair: each offset in the box has its own function of the lag."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._jit.steps import Loop, Step
from ciliasym._model.series import Series
from ciliasym._solvers.equation import Stage, Vectors, dealt
from ciliasym._solvers.piecewise import TERMS, TURNS_PER_RADIAN, Piecewise, piecewise

_TASK = 2**15  # pairs


@dataclass(frozen=True, eq=False)
class LagFlows:
    shape: tuple[int, int]
    offsets: Integers  # the cell of a cilium less that of its partner, within the box
    couplings: Piecewise
    strength: Reals

    @classmethod
    def of(
        cls,
        shape: tuple[int, int],
        offsets: Integers,
        series: Complexes,
        tolerance: float,
        strength: Reals,
    ) -> "LagFlows":
        """`series` has the coefficients of each offset's function in a row."""
        functions = [lambda lag, row=row: [Series(row)(lag)] for row in series]
        table = piecewise(functions, tolerance / np.abs(series).sum(), padded=False)
        return cls(shape, np.ascontiguousarray(offsets % shape), table, strength)

    def stages(self, vectors: Vectors, workers: int) -> list[Stage]:
        rows, columns = self.shape
        boxed = [each.reshape(self.shape) for each in (vectors.angles, self.strength, vectors.flow)]

        def couple(tasks: Sequence[tuple[int, int]]) -> Iterator[Step]:
            return (partial(_add, *self.couplings, self.offsets, *boxed, *ends) for ends in tasks)

        tasks = stretches(rows, max(1, _TASK // (columns * len(self.offsets))))
        return [dealt(tasks, workers, couple)]


@Loop
def _add(
    coefficients: Reals,
    spans: Reals,
    pieces: Integers,
    bins: Integers,
    offsets: Integers,
    phases: Reals,
    strength: Reals,
    flow: Reals,
    start: int,
    stop: int,
) -> None:
    rows, columns = phases.shape
    for n in range(len(offsets)):
        first, count, down, along = bins[n, 0], float(bins[n, 1]), offsets[n, 0], offsets[n, 1]
        for i in range(start, stop):
            k = np.uint64(i - down if i >= down else i - down + rows)
            for j in range(columns):
                # Unsigned indices spare the checks for negative ones, which would rival the work.
                m = np.uint64(j - along if j >= along else j - along + columns)
                turn = (phases[np.uint64(i), j] - phases[k, m]) * TURNS_PER_RADIAN
                turn -= np.floor(turn)
                piece = pieces[np.uint64(first + int((turn if turn > 0 else 0.0) * count))]
                t = (turn - spans[piece, 0]) * spans[piece, 1]
                odd, even = coefficients[piece, 0, 0], coefficients[piece, 1, 0]
                for power in range(2, TERMS, 2):
                    odd = odd * (t * t) + coefficients[piece, power, 0]
                    even = even * (t * t) + coefficients[piece, power + 1, 0]
                flow[np.uint64(i), j] += (odd * t + even) * strength[k, m]
