"""Convolution of the fields by SciPy's FFT: for long thin grids, and sides with large factors."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import stretches
from ciliasym._jit.jit import CHUNK
from ciliasym._jit.lanes import LANES, whole_lanes
from ciliasym._jit.steps import Loop, Step
from ciliasym._solvers.costs import PYTHON_COST
from ciliasym._solvers.equation import Stage, dealt
from ciliasym._solvers.grid import Grid
from ciliasym._solvers.piecewise import aligned_zeros

_TASK = 2**16  # numbers that are worth handing to a thread


@dataclass(frozen=True)
class ByFft:
    grid: Grid
    dtype: type

    def slots(self) -> Integers:
        """The place in the table of each wavevector of rfft2."""
        return np.arange(prod(self.grid.half)).reshape(self.grid.half)

    @property
    def length(self) -> int:
        """Of a field in memory: such that fields do not compete for cache lines."""
        return (self.grid.size | 31) + 17

    @cached_property
    def sites(self) -> Integers:
        """The cilium at each place of a field, or −1."""
        return self.grid.owners().ravel()

    def cost(self, fields: int, mixed: int) -> float:
        transforms, table = (11, 0.2) if self.dtype == np.float32 else (18, 0.4)
        return PYTHON_COST + fields * (transforms + table * mixed) * prod(self.grid.padded)

    def stages(self, fields: Reals, table: Reals, mix: Loop, workers: int) -> list[Stage]:
        count, points = len(fields), prod(self.grid.half)
        parts = aligned_zeros((count, 2 * (whole_lanes(points) + LANES)), self.dtype)
        spectra = parts.view(np.result_type(self.dtype, np.complex64))[:, :points]
        spectra = spectra.reshape(count, *self.grid.half)
        boxed = fields[:, : self.grid.size].reshape(count, *self.grid.box)

        def mixing(tasks: Sequence[tuple[int, int]]) -> Iterator[Step]:
            given, out = (aligned_zeros((count, 1, 2, CHUNK + LANES), self.dtype) for _ in range(2))
            for start, stop in tasks:
                yield partial(_separate, parts, start * LANES, stop * LANES, given)
                yield partial(mix, table[start:stop], given, out)
                yield partial(_interleave, parts, start * LANES, stop * LANES, out)

        def transforming(transform: Callable[[Reals, Complexes], None]) -> Stage:
            at_once = max(1, min(_TASK // prod(self.grid.padded), -(-count // workers)))
            groups = [slice(*ends) for ends in stretches(count, at_once)]
            return dealt(
                groups, workers, lambda own: (partial(transform, boxed[g], spectra[g]) for g in own)
            )

        mixed = dealt(stretches(len(table), CHUNK // LANES), workers, mixing)
        return [transforming(self._forward), mixed, transforming(self._backward)]

    def _forward(self, boxed: Reals, spectra: Complexes) -> None:
        """Rows of padding skip the transform along them."""
        size1, size2 = self.grid.padded
        spectra[:] = scipy.fft.fft(scipy.fft.rfft(boxed, size2), size1, axis=1, overwrite_x=True)

    def _backward(self, boxed: Reals, spectra: Complexes) -> None:
        n1, n2 = self.grid.box
        lines = scipy.fft.ifft(spectra, axis=1, norm="forward", overwrite_x=True)[:, :n1]
        boxed[:] = scipy.fft.irfft(lines, self.grid.padded[1], norm="forward")[..., :n2]


@Loop
def _separate(parts: Reals, start: int, stop: int, given: Reals) -> None:
    for a in range(len(parts)):
        for p in range(stop - start):
            at = np.uint64(2 * (start + p))
            given[a, 0, 0, p] = parts[a, at]
            given[a, 0, 1, p] = parts[a, at + np.uint64(1)]


@Loop
def _interleave(parts: Reals, start: int, stop: int, out: Reals) -> None:
    for a in range(len(parts)):
        for p in range(stop - start):
            at = np.uint64(2 * (start + p))
            parts[a, at] = out[a, 0, 0, p]
            parts[a, at + np.uint64(1)] = out[a, 0, 1, p]
