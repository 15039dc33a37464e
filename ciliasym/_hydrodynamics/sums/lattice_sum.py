"""Sums F(p) = Σ_r f(r) e^{−ip·r} over a lattice, held so that they are quick at any p.

Such a sum is a stencil of terms at nearby sites, plus a function of p that stands for the far ones.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._hydrodynamics.sums.chain import ChainTail
from ciliasym._hydrodynamics.sums.polar import PolarSeries
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice


@dataclass(frozen=True)
class Summand:
    """A function f of the separation r along the wall, with its `components` on a last axis.

    `real_space(r)` is f at separations (N, 2). `smooth_fourier(lengths, directions, xi)` is the
    transform of its smooth part in an Ewald split, on a polar grid of wavevectors; it will be
    interpolated to within `tolerance`. `smooth(r, xi)` is that part itself. A real f may leave it
    out, and it is then found from its transform.
    """

    components: int
    tolerance: float
    real_space: Callable[[Reals], Complexes]
    smooth_fourier: Callable[[Reals, Reals, float], Complexes]
    smooth: Callable[[Reals, float], Complexes] | None = None


@dataclass(frozen=True, eq=False)
class LatticeSum:
    """Σ stencil[s] e^{−ip·r_s} + spectrum(p), with components on the last axis.

    No cell is listed twice.
    """

    lattice: Lattice
    cells: Integers
    stencil: Complexes
    spectrum: PolarSeries | ChainTail | None = None

    def mapped(self, linear: Callable[[Complexes], Complexes]) -> "LatticeSum":
        """The sum of a linear map of the components."""
        spectrum = self.spectrum and replace(
            self.spectrum,
            coefficients=np.ascontiguousarray(linear(self.spectrum.coefficients), complex),
        )
        return LatticeSum(self.lattice, self.cells, linear(self.stencil), spectrum)

    def joined(self, cells: Integers, stencil: Complexes) -> "LatticeSum":
        """The sum with these terms added."""
        both = np.vstack([self.cells, cells])
        # One number for each cell sorts much faster than rows do.
        _, firsts, which = np.unique(both @ (2**32, 1), return_index=True, return_inverse=True)
        total = np.zeros((len(firsts), stencil.shape[-1]), np.result_type(self.stencil, stencil))
        total[which[: len(self.cells)]] = self.stencil
        total[which[len(self.cells) :]] += stencil
        return replace(self, cells=both[firsts], stencil=total)

    def bounds(self) -> Reals:
        """A bound, over all p, on the size of each component."""
        return np.abs(self.stencil).sum(axis=0) + (self.spectrum.bounds() if self.spectrum else 0)

    def each_at(self, p: Reals) -> Complexes:
        """Each component at its own wavevectors, given as (components, N, 2)."""
        total = np.empty(p.shape[:-1], complex)
        box, *smooth = self._by_component
        for columns in blocks(p.shape[1], 8 * box.shape[1]):
            for rows in blocks(len(p), 8 * box.shape[1] * p[0, columns, 0].size):
                points = plane.fold(self.lattice.reciprocal, p[rows, columns])
                left, right = self._waves(points)
                total[rows, columns] = _contracted(left, box[rows], right)
                if self.spectrum:
                    left, right = self.spectrum.factors(points)
                    total[rows, columns] += _contracted(left, smooth[0][rows], right)
        return total

    @cached_property
    def _by_component(self) -> list[Complexes]:
        """The stencil laid out on its box, and the spectrum, each with components first."""
        _, cells, extents = self._reduced
        box = np.zeros((self.stencil.shape[-1], *(2 * extents + 1)), complex)
        box[:, cells[:, 0], cells[:, 1]] = self.stencil.T
        spectra = [self.spectrum.coefficients] if self.spectrum else []
        return [box, *(np.ascontiguousarray(np.moveaxis(each, -1, 0)) for each in spectra)]

    def at(self, p: Reals) -> Complexes:
        """The sum at wavevectors (..., 2)."""
        points = plane.fold(self.lattice.reciprocal, p.reshape(-1, 2))
        total = self._stencil_at(points)
        if self.spectrum:
            self.spectrum.add_to(total, points)
        return total.reshape(*p.shape[:-1], total.shape[-1])

    def on_grid(self, shape: tuple[int, int], half: bool = False) -> Complexes:
        """The sum at `lattice.wavevectors(shape)`; with `half`, only those that rfft2 gives."""
        wrapped = np.zeros((*shape, self.stencil.shape[-1]), self.stencil.dtype)
        np.add.at(wrapped, tuple((self.cells % shape).T), self.stencil)
        transform = scipy.fft.rfft2 if half else scipy.fft.fft2
        total = np.ascontiguousarray(transform(wrapped, axes=(0, 1)))
        if self.spectrum:
            points = self.lattice.wavevectors(shape)[:, : total.shape[1]]
            self.spectrum.add_to(total.reshape(-1, total.shape[-1]), points.reshape(-1, 2))
        return total

    @cached_property
    def _reduced(self) -> tuple[Reals, Integers, Integers]:
        """A reduced basis, the cells counted from a corner of their box, and its half sides."""
        short = plane.reduced(self.lattice.basis)
        cells = plane.nearest_cells(short, self.cells @ self.lattice.basis)
        extents = np.abs(cells).max(axis=0)
        return short, cells + extents, extents

    def _waves(self, points: Reals) -> list[Complexes]:
        """e^{−ip·r} along each side of the box."""
        short, _, extents = self._reduced
        return list(map(_phases, np.moveaxis(points @ short.T, -1, 0), extents))

    def _stencil_at(self, points: Reals) -> Complexes:
        total, (i, j) = np.empty((len(points), self.stencil.shape[-1]), complex), self._reduced[1].T
        for rows in blocks(len(points), len(i)):
            first, second = self._waves(points[rows])
            waves = first[:, i] * second[:, j]
            # Real and imaginary parts go separately, which halves the work on a real stencil.
            real, imag = np.split(np.vstack([waves.real, waves.imag]) @ self.stencil, 2)
            total[rows] = real + 1j * imag
        return total


def _phases(step: Reals, extent: int) -> Complexes:
    """e^{−i m·step} for m from −extent to extent, on a new last axis."""
    ahead = np.cumprod(np.repeat(np.exp(-1j * step)[..., None], extent, axis=-1), axis=-1)
    return np.concatenate([ahead[..., ::-1].conj(), np.ones((*step.shape, 1)), ahead], axis=-1)


def _contracted(left: Complexes, coefficients: Complexes, right: Complexes) -> Complexes:
    """left · coefficients · right, for each component and wavevector."""
    rows = (left @ coefficients.view(left.dtype)).view(complex)
    return np.einsum("cnb,cnb->cn", rows, right)
