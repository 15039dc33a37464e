"""Each cilium's load is spread over a few functions of its angle, which makes fields on the grid.

These are transformed, mixed at each wavevector, and transformed back for each cilium to read.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import stretches
from ciliasym._jit.lanes import LANES, load, store, whole_lanes
from ciliasym._jit.steps import Loop, Step
from ciliasym._solvers.equation import Stage, Vectors, dealt
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.lattice_fft.by_fft import ByFft
from ciliasym._solvers.lattice_fft.by_lanes import ByLanes
from ciliasym._solvers.lattice_fft.by_matrix import ByMatrix
from ciliasym._solvers.piecewise import Piecewise, aligned_zeros, tabulate

Transform: TypeAlias = ByMatrix | ByLanes | ByFft
_TASK = 2**11
_WORTH_FFT = 50e3


def cheapest_transform(grid: Grid, fields: int, single: bool = False, mixed: int = 0) -> Transform:
    """`single` allows single precision. Each field mixes with `mixed` others, or else with all."""
    dtype, mixed = np.float32 if single else np.float64, mixed or fields
    # Small grids keep to matrices, whose loops are the quickest to compile.
    if ByMatrix(grid).cost(fields, mixed) < _WORTH_FFT:
        return ByMatrix(grid)
    choices: list[Transform] = [ByMatrix(grid), ByLanes(grid, dtype), ByFft(grid, dtype)]
    return min(choices, key=lambda each: each.cost(fields, mixed))


@dataclass(frozen=True, eq=False)
class Convolution:
    transform: Transform
    table: Reals
    mix: Loop
    sources: Piecewise  # what a cilium of unit strength adds to each field
    strength: Reals
    further_sources: Callable[..., None] | None = None  # fills in those that `sources` lacks

    def stages(self, vectors: Vectors, workers: int) -> tuple[list[Stage], Reals]:
        """The stages, and the fields that they leave at `transform.sites`."""
        sites, count = self.transform.sites, self.table.shape[1]
        padded = aligned_zeros((whole_lanes(count), self.transform.length), self.transform.dtype)
        fields = padded[:count]
        given = *self.sources, np.empty(0, np.int64), vectors.angles, self.strength

        def spread(tasks: Sequence[tuple[int, int]]) -> Iterator[Step]:
            for start, stop in tasks:
                yield partial(tabulate, *given, sites[start:stop], padded, start)
                if self.further_sources:
                    yield partial(self.further_sources, fields, start, stop)

        convolving = self.transform.stages(fields, self.table, self.mix, workers)
        return [dealt(stretches(len(sites), _TASK), workers, spread), *convolving], fields


@Loop
def raise_harmonics(rows: Reals, start: int, stop: int) -> None:
    """Carry on rows that begin s, s·cos φ, s·sin φ through the higher harmonics of φ."""
    for i in range(start, stop if len(rows) > 3 else start, LANES):
        size, real, imag = load(rows, 0, i) + 1e-300, load(rows, 1, i), load(rows, 2, i)
        cos, sin = real / size, imag / size
        for row in range(3, len(rows), 2):
            real, imag = real * cos - imag * sin, imag * cos + real * sin
            store(real, rows, row, i)
            store(imag, rows, row + 1, i)
