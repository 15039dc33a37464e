"""The theories `leading` and `quadratic`, whose coupling harmonics are in closed form."""

from types import ModuleType
from typing import Any

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.amplitudes import amplitudes_of
from ciliasym._hydrodynamics.harmonic_sums import SplitSums
from ciliasym._hydrodynamics.lattice_sum import LatticeSum, Split
from ciliasym._hydrodynamics.polar import PolarSeries
from ciliasym._hydrodynamics.table import require_summable
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet
from ciliasym._model.cilium import Cilium

_TOLERANCE = 1e-12  # of size/ℓ


class Expansion:
    """H_n from one generated module, for vectors in the frame of the wall."""

    def __init__(self, formulas: ModuleType, cilium: Cilium) -> None:
        theory = formulas.__name__.rpartition(".")[2]
        amplitudes = amplitudes_of(cilium, f"theory {theory!r}")
        self._formulas, self._path, self.size = formulas, cilium._beat.path, amplitudes.size
        shape = (cilium.height, cilium.radius, cilium.chi)
        self._constants = (*shape, amplitudes.force, amplitudes.friction)

    def real_space(self, r: Reals) -> Complexes:
        return self._evaluate(self._formulas.real_space, r)

    def smooth(self, r: Reals, xi: float) -> Complexes:
        return self._evaluate(self._formulas.smooth, r, xi)

    def smooth_fourier(self, q: Reals, xi: float) -> Complexes:
        return self._evaluate(self._formulas.smooth_fourier, q, xi)

    def _evaluate(self, formula: Any, vectors: Reals, *xi: float) -> Complexes:
        return self.size * formula(*self._path.along_and_across(vectors), *self._constants, *xi)


def expansion_sums(formulas: ModuleType, carpet: Carpet) -> SplitSums:
    lattice, expansion = carpet.lattice, Expansion(formulas, carpet.cilium)
    require_summable(carpet.cilium._beat.path, lattice)
    split = Split.reaching(lattice, _TOLERANCE)
    cells = plane.cells_within(lattice.basis, split.real_cutoff)
    sites = cells @ lattice.basis
    remainder = -expansion.smooth(sites, split.xi)
    remainder[1:] += expansion.real_space(sites[1:])  # a cilium does not act on itself

    def sample(lengths: Reals, directions: Reals) -> Complexes:
        q = lengths[:, None, None] * np.column_stack([np.cos(directions), np.sin(directions)])
        return expansion.smooth_fourier(q, split.xi) / lattice.area

    tolerance = _TOLERANCE * expansion.size / lattice.spacing
    spectrum = PolarSeries.resolving(sample, split.fourier_cutoff, tolerance)
    return SplitSums(carpet.cilium.free_frequency, LatticeSum(lattice, cells, remainder, spectrum))


def expansion_pair(
    formulas: ModuleType, cilium: Cilium, separation: Reals
) -> tuple[float, Complexes]:
    """The frequency, and H_n at ±`separation`."""
    both_ways = np.array([separation, -separation])
    return cilium.free_frequency, Expansion(formulas, cilium).real_space(both_ways)
