"""Lay cilia out along a line of slots, each a column with its load and its points."""

from functools import partial

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._jit.lanes import whole_lanes
from ciliasym._jit.steps import Loop, Step
from ciliasym._solvers.piecewise import NOTHING, aligned_zeros, tabulate
from ciliasym._solvers.population import FIRST_POINT, LOAD, Population


class Placing:
    """`roots` (N, 2) are added to the points, where given. No two cilia are `extent` apart."""

    def __init__(
        self, cilia: Population, roots: Reals | None, extent: float, tolerance: float
    ) -> None:
        self.cilia, self._bodies = cilia, cilia.bodies(tolerance)
        self._frames = np.zeros((0 if roots is None and not len(cilia.turn) else cilia.count, 4))
        turn = cilia.turn if len(cilia.turn) else np.zeros(len(self._frames))
        self._frames[:, 2], self._frames[:, 3] = np.cos(turn), np.sin(turn)
        if roots is not None:
            # Measured from their middle, roots far from the origin lose no digits of the beat.
            self._frames[:, :2] = roots - roots.mean(axis=0)
        reach = max(each.reach + each.amplitude for each in cilia.geometries)
        self._idle = np.array([extent + 2 * reach, cilia.geometries[0].height])

    def blank(self, slots: int, spare_rows: int = 0) -> Reals:
        length = (slots | 15) + 9  # rows that do not compete for cache lines
        return aligned_zeros((whole_lanes(self.cilia.columns) + spare_rows, length))

    def steps(self, angles: Reals, owners: Integers, slots: Reals) -> list[Step]:
        """Fill a slot for each of `owners`. For −1 it holds an idle cilium, far from all others."""
        cilia = self.cilia
        settled = cilia.strength, self._frames, self._idle, cilia.probe + 3
        return [
            partial(tabulate, *self._bodies, cilia.kinds, angles, NOTHING, owners, slots, 0),
            partial(_settle, *settled, owners, slots[: cilia.columns]),
        ]


@Loop
def _settle(
    strength: Reals, frames: Reals, idle: Reals, each_point: int, owners: Integers, slots: Reals
) -> None:
    for i in range(len(owners)):
        owner = owners[i]
        if owner >= 0:
            slots[LOAD, i] *= strength[owner]
            if not len(frames):
                continue
            cos, sin = frames[owner, 2], frames[owner, 3]
            for row in range(FIRST_POINT, len(slots), 3):
                x, y = slots[row, i], slots[row + 1, i]
                slots[row, i] = cos * x - sin * y
                slots[row + 1, i] = sin * x + cos * y
        for row in range(FIRST_POINT, len(slots), each_point):
            if owner >= 0:
                slots[row, i] += frames[owner, 0]
                slots[row + 1, i] += frames[owner, 1]
            else:
                slots[row, i] = idle[0] * (2 + i)
                slots[row + 2, i] = idle[1]
