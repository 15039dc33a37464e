"""The theories `leading` and `quadratic`, whose coupling harmonics are in closed form."""

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.reduced.amplitudes import amplitudes_of, circular_bead
from ciliasym._hydrodynamics.reduced.harmonic_sums import SplitSums
from ciliasym._hydrodynamics.sums.lattice_sum import Summand
from ciliasym._hydrodynamics.sums.layouts import require_summable, summation_over
from ciliasym._model.bead.cilium import bead_of
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.fluid import green_of
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym.generated.modes import leading_weights

_TOLERANCE = 1e-12  # of size/ℓ


class Expansion:
    """H_n from one generated module, for vectors in the frame of the wall."""

    def __init__(self, theory: str, cilium: AnyCilium) -> None:
        cilium = circular_bead(cilium, f"theory {theory!r}")
        amplitudes, green = amplitudes_of(cilium), green_of(cilium.fluid)
        # The first order needs no more than G at the orbits' centres, so a reflection can be added.
        self._reflecting = green if green.reflection and theory == "leading" else None
        closed = green.closed_form if self._reflecting else green
        self._formulas = closed.closed_forms(theory, f"theory {theory!r}")
        self._parameters = closed.like_bead_parameters
        self._path, self.size, self.height = bead_of(cilium).path, amplitudes.size, cilium.height
        shape = (cilium.height, cilium.radius, cilium.chi)
        self._constants = (*shape, amplitudes.force, amplitudes.friction)
        if self._reflecting:
            self._weights = leading_weights(cilium.chi, *amplitudes.second)

    def real_space(self, r: Reals) -> Complexes:
        return self._evaluate("real_space", "tensor", r)

    def smooth(self, r: Reals, xi: float) -> Complexes:
        return self._evaluate("smooth", "smooth", r, xi)

    def smooth_fourier(self, lengths: Reals, directions: Reals, xi: float) -> Complexes:
        q = lengths[:, None, None] * np.column_stack([np.cos(directions), np.sin(directions)])
        return self._evaluate("smooth_fourier", "smooth_fourier", q, xi)

    def _evaluate(self, formula: str, tensor: str, vectors: Reals, *xi: float) -> Complexes:
        place = self._path.along_and_across(vectors)
        harmonics = getattr(self._formulas, formula)(
            *place, *self._constants, *xi, *self._parameters
        )
        if green := self._reflecting:
            whole, closed = (
                getattr(each, tensor)(*place, self.height, self.height, *xi)
                for each in (green, green.closed_form)
            )
            harmonics[..., 1] += np.tensordot(whole - closed, self._weights, 2)
        return self.size * harmonics


def expansion_sums(theory: str, carpet: Carpet) -> SplitSums:
    """The lattice sums of H_n, in which each cilium is a point at the centre of its orbit."""
    expansion, sites = Expansion(theory, carpet.cilium), neighbourhood_of(carpet)
    require_summable(stroke_of(carpet.cilium).geometry, sites)
    summation = summation_over(
        green_of(carpet.cilium.fluid), sites, expansion.height, 0.0, _TOLERANCE
    )
    half = sites.half_within(summation.direct_radius)
    cells = np.vstack([half, -half])
    terms = expansion.real_space(cells @ carpet.lattice.basis)
    tolerance = _TOLERANCE * expansion.size / carpet.lattice.spacing
    summand = Summand(
        terms.shape[-1], tolerance, expansion.real_space, expansion.smooth_fourier, expansion.smooth
    )
    tail = summation.tail(summand, summation.direct_radius)
    return SplitSums(carpet.cilium.free_frequency, tail.joined(cells, terms))


def expansion_coupling(theory: str, cilium: AnyCilium, separation: Reals) -> Complexes:
    """H_n between two such cilia."""
    return Expansion(theory, cilium).real_space(separation[None])[0]
