"""The theories `leading` and `quadratic`, whose coupling harmonics are in closed form."""

from typing import Any

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.reduced.amplitudes import amplitudes_of
from ciliasym._hydrodynamics.reduced.harmonic_sums import SplitSums
from ciliasym._hydrodynamics.sums.chain import ChainTail, tail_radius
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum, Split
from ciliasym._hydrodynamics.sums.polar import PolarSeries
from ciliasym._hydrodynamics.sums.table import require_summable
from ciliasym._model import plane
from ciliasym._model.bead.cilium import Cilium, bead_of
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.fluid import green_of
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.kind import stroke_of

_TOLERANCE = 1e-12  # of size/ℓ


class Expansion:
    """H_n from one generated module, for vectors in the frame of the wall."""

    def __init__(self, theory: str, cilium: Cilium) -> None:
        amplitudes = amplitudes_of(cilium, f"theory {theory!r}")
        green = green_of(cilium.fluid)
        self._formulas = green.closed_forms(theory, f"theory {theory!r}")
        self._parameters = green.like_bead_parameters
        self._path, self.size = bead_of(cilium).path, amplitudes.size
        shape = (cilium.height, cilium.radius, cilium.chi)
        self._constants = (*shape, amplitudes.force, amplitudes.friction)

    def real_space(self, r: Reals) -> Complexes:
        return self._evaluate(self._formulas.real_space, r)

    def smooth(self, r: Reals, xi: float) -> Complexes:
        return self._evaluate(self._formulas.smooth, r, xi)

    def smooth_fourier(self, q: Reals, xi: float) -> Complexes:
        return self._evaluate(self._formulas.smooth_fourier, q, xi)

    def _evaluate(self, formula: Any, vectors: Reals, *xi: float) -> Complexes:
        place = self._path.along_and_across(vectors)
        return self.size * formula(*place, *self._constants, *xi, *self._parameters)


def expansion_sums(theory: str, carpet: Carpet) -> SplitSums:
    cilium, lattice, sites = carpet.cilium, carpet.lattice, neighbourhood_of(carpet)
    expansion = Expansion(theory, cilium)
    require_summable(stroke_of(cilium).geometry, sites)
    if sites.endless and not lattice.is_chain:
        return SplitSums(cilium.free_frequency, _over_the_plane(expansion, lattice))
    half = sites.half_within(
        tail_radius(cilium.height, 0, lattice.spacing) if sites.endless else np.inf
    )
    cells, tail = np.vstack([half, -half]), None
    if sites.endless:
        tail = ChainTail.of(expansion.real_space, lattice.spacing, len(half) + 1)
    sums = LatticeSum(lattice, cells, expansion.real_space(cells @ lattice.basis), tail)
    return SplitSums(cilium.free_frequency, sums)


def _over_the_plane(expansion: Expansion, lattice: Lattice) -> LatticeSum:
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
    return LatticeSum(lattice, cells, remainder, spectrum)


def expansion_coupling(theory: str, cilium: Cilium, separation: Reals) -> Complexes:
    return Expansion(theory, cilium).real_space(separation[None])[0]
