"""Sums F(p) = Σ_r f(r) e^{−ip·r} over a lattice, for any p, by an Ewald split.

f is a smooth part plus a remainder that dies off like a Gaussian. The remainder is summed over
nearby sites. The smooth part is summed in Fourier space, and is made so smooth that only the
reciprocal vector nearest to p counts.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.fft

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._base.chunks import blocks
from ciliasym._hydrodynamics.sums.chain import ChainTail
from ciliasym._hydrodynamics.sums.polar import PolarSeries
from ciliasym._model import plane
from ciliasym._model.lattice import Lattice

_PREFACTOR = 100  # covers the polynomials that multiply both Gaussian tails


@dataclass(frozen=True)
class Split:
    """The splitting parameter, and where each half may be cut off."""

    xi: float
    real_cutoff: float
    fourier_cutoff: float

    @classmethod
    def cut_at(cls, fourier_cutoff: float, relative_tolerance: float) -> "Split":
        widths = np.sqrt(np.log(_PREFACTOR / min(relative_tolerance, 1e-3)))
        xi = fourier_cutoff / (2 * widths)
        return cls(xi, widths / xi, fourier_cutoff)

    @classmethod
    def reaching(cls, lattice: Lattice, relative_tolerance: float) -> "Split":
        """The split whose smooth part just fills the largest disc inside the first zone."""
        return cls.cut_at(plane.shortest_length(lattice.reciprocal) / 2, relative_tolerance)


@dataclass(frozen=True, eq=False)
class LatticeSum:
    """Σ stencil[s] e^{−ip·r_s} + spectrum(p), with components on the last axis.

    No cell is listed twice.
    """

    lattice: Lattice
    cells: Integers
    stencil: Complexes
    spectrum: PolarSeries | ChainTail | None = None

    def mapped(self, linear: Callable[[Any], Any]) -> "LatticeSum":
        """The sum of a linear map of the components."""
        spectrum = self.spectrum and replace(
            self.spectrum,
            coefficients=np.ascontiguousarray(linear(self.spectrum.coefficients), complex),
        )
        return LatticeSum(self.lattice, self.cells, linear(self.stencil), spectrum)

    def joined(self, cells: Integers, stencil: Complexes) -> "LatticeSum":
        """With these terms added."""
        distinct, which = np.unique(np.vstack([self.cells, cells]), axis=0, return_inverse=True)
        total = np.zeros((len(distinct), stencil.shape[-1]), np.result_type(self.stencil, stencil))
        total[which[: len(self.cells)]] = self.stencil
        total[which[len(self.cells) :]] += stencil
        return replace(self, cells=distinct, stencil=total)

    def bounds(self) -> Reals:
        """A bound, over all p, on the size of each component."""
        return np.abs(self.stencil).sum(axis=0) + (self.spectrum.bounds() if self.spectrum else 0)

    def each_at(self, p: Reals) -> Complexes:
        """Each component at its own wavevectors, given as (components, N, 2)."""
        total, short = np.empty(p.shape[:-1], complex), self._box[0]
        box, *smooth = self._by_component
        for columns in blocks(p.shape[1], 8 * box.shape[1]):
            for rows in blocks(len(p), 8 * box.shape[1] * p[0, columns, 0].size):
                points = plane.fold(self.lattice.reciprocal, p[rows, columns])
                steps = np.moveaxis(points @ short.T, -1, 0)
                left, right = map(_phases, steps, np.array(box.shape[1:]) // 2)
                total[rows, columns] = _contracted(left, box[rows], right)
                if self.spectrum:
                    left, right = self.spectrum.factors(points)
                    total[rows, columns] += _contracted(left, smooth[0][rows], right)
        return total

    @cached_property
    def _by_component(self) -> list[Complexes]:
        terms = [self._box[1], *([self.spectrum.coefficients] if self.spectrum else [])]
        return [np.ascontiguousarray(np.moveaxis(each, -1, 0), complex) for each in terms]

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
    def _box(self) -> tuple[Reals, Complexes]:
        """A reduced basis and the stencil laid out on it: a small box, centred on the origin."""
        short = plane.reduced(self.lattice.basis)
        cells = np.rint(self.cells @ self.lattice.basis @ np.linalg.inv(short)).astype(int)
        extents = np.abs(cells).max(axis=0)
        box = np.zeros((*(2 * extents + 1), self.stencil.shape[-1]), self.stencil.dtype)
        box[tuple((cells + extents).T)] = self.stencil
        return short, box

    def _stencil_at(self, points: Reals) -> Complexes:
        short, box = self._box
        flat = box.reshape(len(box), -1)
        total = np.empty((len(points), box.shape[-1]), complex)
        for rows in blocks(len(points), 2 * flat.shape[1] + len(box), 2**22):
            first, second = map(_phases, short @ points[rows].T, np.array(box.shape[:2]) // 2)
            # Real and imaginary parts go separately, which halves the work on a real stencil.
            lines = np.stack([first.real, first.imag], axis=1).reshape(-1, len(box)) @ flat
            second = np.hstack([second, 1j * second])
            parts = np.stack([second.real, second.imag], axis=1) @ lines.reshape(*second.shape, -1)
            total[rows] = parts[:, 0] + 1j * parts[:, 1]
        return total


def _phases(step: Reals, extent: int) -> Complexes:
    """e^{−i m·step} for m from −extent to extent, on a new last axis."""
    ahead = np.cumprod(np.repeat(np.exp(-1j * step)[..., None], extent, axis=-1), axis=-1)
    return np.concatenate([ahead[..., ::-1].conj(), np.ones((*step.shape, 1)), ahead], axis=-1)


def _contracted(left: Complexes, coefficients: Complexes, right: Complexes) -> Complexes:
    rows = (left @ coefficients.view(left.dtype)).view(complex)
    return np.einsum("cnb,cnb->cn", rows, right)
