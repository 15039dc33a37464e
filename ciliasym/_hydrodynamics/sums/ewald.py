"""The Ewald split, by which a slowly decaying function is summed over a plane lattice.

The function is a smooth part plus a remainder that dies off like a Gaussian. The remainder is
summed over nearby sites. The smooth part is summed in Fourier space, by Poisson's formula:

    Σ_r smooth(r) e^{−ip·r} = Σ_g smooth_fourier(p + g) / area,   over the reciprocal vectors g.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ciliasym._base.arrays import Complexes, Integers, Reals
from ciliasym._hydrodynamics.sums.lattice_sum import Summand
from ciliasym._hydrodynamics.sums.polar import PolarSeries
from ciliasym._model import plane
from ciliasym._model.fluid import Green

_PREFACTOR = 100  # covers the polynomials that multiply both Gaussian tails


@dataclass(frozen=True, eq=False)
class EwaldSplit:
    """The splitting parameter ξ for the lattice `basis`, and where each half may be cut off."""

    basis: Reals
    xi: float
    real_cutoff: float
    fourier_cutoff: float
    green: Green

    @classmethod
    def cut_at(
        cls, green: Green, basis: Reals, fourier_cutoff: float, relative_tolerance: float
    ) -> Self:
        """The split whose smooth part is negligible beyond the wavenumber `fourier_cutoff`."""
        widths = max(
            np.sqrt(np.log(_PREFACTOR / min(relative_tolerance, 1e-3))), green.least_widths
        )
        xi = fourier_cutoff / (2 * widths)
        return cls(basis, xi, widths / xi, fourier_cutoff, green)

    @classmethod
    def within_zone(cls, green: Green, basis: Reals, relative_tolerance: float) -> Self:
        """The split whose smooth part just fills the largest disc inside the first zone."""
        return cls.cut_at(
            green, basis, plane.shortest_length(plane.dual(basis)) / 2, relative_tolerance
        )

    @property
    def area(self) -> float:
        return float(abs(np.linalg.det(self.basis)))

    def outside(
        self, summand: Summand, cells: Integers, rounding: float
    ) -> tuple[Complexes, PolarSeries]:
        """The stencil on `cells` and the spectrum that sum over all the other sites, at any p.

        `cells` must reach the real cutoff. Beyond it the summand equals its smooth part, so that is
        summed over every site and then taken away at `cells`. The split must be `within_zone`, so
        that only the reciprocal vector nearest to p counts. `rounding` is that of the transform.
        """

        def sample(lengths: Reals, directions: Reals) -> Complexes:
            return summand.smooth_fourier(lengths, directions, self.xi) / self.area

        spectrum = PolarSeries.resolving(
            sample, self.fourier_cutoff, summand.tolerance, self.green.far_length, rounding
        )
        if self.green.decay == 2:  # the ends then set the value at q = 0
            spectrum = spectrum.with_centre(sample(np.zeros(1), np.zeros(1))[0, 0])
        sites = cells @ self.basis
        if summand.smooth:
            return -summand.smooth(sites, self.xi), spectrum
        return -self.area * spectrum.inverse_transform(sites), spectrum

    def total(
        self, remainder: Callable[[Reals], Reals], smooth: Callable[[Reals, Reals], Reals]
    ) -> Reals:
        """The sum at p = 0 of a real field over all images, with sources and targets in one cell.

        `remainder(shifts)` sums the remainder over the images at those shifts. `smooth(q, weights)`
        gives the real part of the weighted sum of the smooth part's plane waves.
        """
        diameter = 2 * np.linalg.norm(plane.voronoi_corners(self.basis), axis=1).max()
        shifts = plane.cells_within(self.basis, self.real_cutoff + diameter) @ self.basis
        reciprocal = plane.dual(self.basis)
        half = plane.one_of_each_pair(plane.cells_within(reciprocal, self.fourier_cutoff))
        q = np.vstack([np.zeros(2), half @ reciprocal])
        weights = np.append(1, np.full(len(half), 2))  # −q gives the conjugate
        return remainder(shifts) + smooth(q, weights / self.area)
