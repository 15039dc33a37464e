"""Convolution of the fields on a large grid, by FFTs of many lines at once, one in each lane.

Rows go in strips, half of a strip as the real part of a line and half as the imaginary. Their
spectra are stored with lanes along the wavevector. Each run of lanes is then transformed down the
columns, mixed and transformed back while it is still in the cache.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._jit.lanes import (
    LANES,
    load,
    load_down,
    store,
    store_down,
    whole_lanes,
)
from ciliasym._jit.steps import Loop, Step
from ciliasym._solvers.equation import Stage, dealt
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.lattice_fft.stockham import POINT, Stockham, work_of
from ciliasym._solvers.piecewise import aligned_zeros

_IN_CACHE, _CACHED_TABLE = 2**15, 2**23  # numbers in the near cache and in the far one


@dataclass(frozen=True)
class ByLanes:
    grid: Grid
    dtype: type

    @property
    def _strips(self) -> int:
        return -(-self.grid.box[0] // POINT)

    @property
    def length(self) -> int:
        """Of a field in memory: such that fields do not compete for cache lines."""
        return (len(self.sites) | 31) + 17

    @cached_property
    def sites(self) -> Integers:
        """The cilium at each place of a field, or −1."""
        (n1, n2), size2 = self.grid.box, self.grid.padded[1]
        margins = (0, -n1 % POINT), (0, size2 - n2)
        owners = np.pad(self.grid.owners().reshape(n1, n2), margins, constant_values=-1)
        return owners.reshape(-1, POINT, size2).swapaxes(1, 2).ravel()

    def slots(self) -> Integers:
        """The place in the table of each wavevector of rfft2."""
        size1, (p, q) = self.grid.half[0], np.indices(self.grid.half, sparse=True)
        return (q // LANES * size1 + p) * LANES + q % LANES

    def cost(self, fields: int, mixed: int) -> float:
        (size1, size2), width = self.grid.padded, whole_lanes(self.grid.half[1])
        rows = self._strips * POINT * size2 * (1.5 + 0.2 * work_of(size2))
        reading = 0.3 if size1 * width * fields * mixed < _CACHED_TABLE else 0.9
        columns = size1 * width * (0.4 * work_of(size1) + reading * mixed)
        return fields * (rows + columns) * (1 if self.dtype == np.float32 else 2)

    def stages(self, fields: Reals, table: Reals, mix: Loop, workers: int) -> list[Stage]:
        (size1, size2), count, strips = self.grid.padded, len(fields), self._strips
        runs, height = whole_lanes(self.grid.half[1]) // LANES, max(size1, strips * POINT) | 1
        spectra = aligned_zeros((runs, count, height, POINT), self.dtype)
        lines = [field[: len(self.sites)].reshape(strips, -1) for field in fields]
        groups = blocks(strips, size2 * POINT, _IN_CACHE)

        def along_rows(forward: bool, tasks: Sequence[tuple[int, slice]]) -> Iterator[Step]:
            fft = Stockham(size2, self.dtype)
            waves = aligned_zeros((groups[0].stop, size2 * POINT), self.dtype)
            for field, some in tasks:
                own = waves[: some.stop - some.start]
                if forward:
                    yield fft.forward(lines[field][some], own)
                yield partial(_unpair if forward else _pair, own, spectra, field, some.start)
                if not forward:
                    yield fft.backward(own, lines[field][some])

        def down_columns(chosen: Sequence[int]) -> Iterator[Step]:
            fft = Stockham(size1, self.dtype)
            given, out = (aligned_zeros((count, height, 2, LANES), self.dtype) for _ in range(2))
            for run in chosen:
                columns = spectra[run].reshape(count, -1)
                yield fft.forward(columns, given.reshape(count, -1), self.grid.box[0])
                yield partial(mix, table[run * size1 :][:size1], given, out)
                yield fft.backward(out.reshape(count, -1), columns)

        tasks = [(field, some) for some in groups for field in range(count)]
        return [
            dealt(tasks, workers, partial(along_rows, True)),
            dealt(range(runs), workers, down_columns),
            dealt(tasks, workers, partial(along_rows, False)),
        ]


@Loop
def _unpair(waves: Reals, spectra: Reals, field: int, first: int) -> None:
    """From the transform of x + iy, those of x and of y, which are real."""
    size = waves.shape[1] // POINT
    for q in range(size // 2 + 1):
        here, opposite, lane = q * POINT, (size - q if q else 0) * POINT, q % LANES
        plane = spectra[q // LANES, field]
        for n in range(len(waves)):
            a, b = load(waves, n, here), load(waves, n, here + LANES)
            c, d = load(waves, n, opposite), load(waves, n, opposite + LANES)
            row = (first + n) * POINT
            store_down(0.5 * (a + c), plane, row, lane)
            store_down(0.5 * (b - d), plane, row, lane + LANES)
            store_down(0.5 * (b + d), plane, row + LANES, lane)
            store_down(0.5 * (c - a), plane, row + LANES, lane + LANES)


@Loop
def _pair(waves: Reals, spectra: Reals, field: int, first: int) -> None:
    """The reverse of `_unpair`."""
    size = waves.shape[1] // POINT
    for q in range(size // 2 + 1):
        here, opposite, lane = q * POINT, (size - q if q else 0) * POINT, q % LANES
        plane = spectra[q // LANES, field]
        for n in range(len(waves)):
            row = (first + n) * POINT
            a, b = load_down(plane, row, lane), load_down(plane, row, lane + LANES)
            c, d = load_down(plane, row + LANES, lane), load_down(plane, row + LANES, lane + LANES)
            store(a + d, waves, n, opposite)
            store(c - b, waves, n, opposite + LANES)
            store(a - d, waves, n, here)
            store(c + b, waves, n, here + LANES)
