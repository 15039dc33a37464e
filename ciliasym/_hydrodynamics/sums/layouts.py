"""How each layout of cilia sums a function over its own sites.

The sites within `direct_radius` are summed one by one, by the caller. The layout supplies the
`tail`, which is the sum over all the others: an Ewald sum on a plane, a series in the inverse
distance on a chain, and nothing where the neighbours are listed.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ciliasym._base import limits
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.sums.chain import ChainTail, tail_radius
from ciliasym._hydrodynamics.sums.ewald import EwaldSplit
from ciliasym._hydrodynamics.sums.lattice_sum import LatticeSum, Summand
from ciliasym._model.fluid import Green
from ciliasym._model.lattice import Lattice, dimensions
from ciliasym._model.neighbourhood import Neighbourhood, half_within
from ciliasym._model.stroke.geometry import Geometry

# Each for a plane, and for a chain.
_DIVERGENCES = (
    "the sum diverges wherever a multiple of k, or that plus q, is zero",
    "the growth rate at q = k diverges as the logarithm of the chain's length, and for some beats "
    "the frequency does too",
)
_LONGEST_IN_SPACINGS = 10**10, 5_000
_DEEPEST = 10**7  # a ceiling further up would cost the sums more digits than it changes


@dataclass(frozen=True)
class Summation(ABC):
    """A way to sum over the sites of `lattice`, to a `relative_tolerance`.

    It serves for forces that act up to `height` above the wall, and within `reach` of their roots.
    """

    green: Green
    lattice: Lattice
    height: float
    reach: float
    relative_tolerance: float
    tail_directions: ClassVar[int]  # how many, evenly spread from x, stand for those of the tail

    @property
    @abstractmethod
    def direct_radius(self) -> float:
        """The least radius from which `tail` may start."""

    @abstractmethod
    def tail(self, summand: Summand, radius: float) -> LatticeSum:
        """The sum over the sites beyond `radius`."""


class PlaneSummation(Summation):
    """Over every site of a plane lattice."""

    tail_directions = 8

    @cached_property
    def _split(self) -> EwaldSplit:
        return EwaldSplit.within_zone(self.green, self.lattice.basis, self.relative_tolerance)

    @property
    def direct_radius(self) -> float:
        return self._split.real_cutoff + 2 * self.reach

    def tail(self, summand: Summand, radius: float) -> LatticeSum:
        half = half_within(self.lattice, radius)
        cells = np.vstack([np.zeros(2, int), half, -half])  # a cilium does not act on itself
        # Near the floor, the modes of a ceiling cancel from the size of the depth to this one.
        size = self.height * min(1, self.height * self._split.xi)
        rounding = 5e-17 * self.green.depth / size if self.green.depth < np.inf else 0.0
        return LatticeSum(self.lattice, cells, *self._split.outside(summand, cells, rounding))


class ChainSummation(Summation):
    """Over every site of a chain."""

    tail_directions = 2

    @property
    def direct_radius(self) -> float:
        return tail_radius(self.green, self.height, self.reach, self.lattice.spacing)

    def tail(self, summand: Summand, radius: float) -> LatticeSum:
        first = len(half_within(self.lattice, radius)) + 1
        series = ChainTail.of(summand.real_space, self.lattice.spacing, first, self.green.decay)
        return _without_stencil(self.lattice, summand, series)


class ListedSummation(Summation):
    """Over a list of neighbours, all of which are summed directly."""

    tail_directions = 0

    @property
    def direct_radius(self) -> float:
        return np.inf

    def tail(self, summand: Summand, radius: float) -> LatticeSum:
        return _without_stencil(self.lattice, summand, None)


def summation_over(
    green: Green, sites: Neighbourhood, height: float, reach: float, relative_tolerance: float
) -> Summation:
    """The summation that suits these sites."""
    arguments = green, sites.lattice, height, reach, relative_tolerance
    if not sites.endless:
        return ListedSummation(*arguments)
    if dimensions(sites.lattice) == 1:
        return ChainSummation(*arguments)
    return PlaneSummation(*arguments)


def require_summable(geometry: Geometry, sites: Neighbourhood) -> None:
    """Refuse an endless sum that diverges in this fluid, or whose cilia are too tall to sum."""
    if not sites.endless:
        return
    green, is_chain = geometry.green, dimensions(sites.lattice) == 1
    if not green.summable:
        reason = green.why_not_summable + f", and {_DIVERGENCES[is_chain]}" * green.isotropic
        raise InputError(
            f"the fluid {green.name} has no sum over an endless lattice: {reason}; give the "
            "carpet `neighbours`, or use a FiniteArray"
        )
    limits.require_at_most(
        "the fluid's range (twice its depth, times any viscosity_ratio above 1) over the spacing",
        green.far_length / sites.lattice.spacing,
        _LONGEST_IN_SPACINGS[is_chain],
        "give the carpet `neighbours`, or use a Wall for a far ceiling and, on a chain, a Channel "
        "for a very viscous one",
    )
    if green.depth < np.inf:
        deep = green.depth / sites.lattice.spacing
        limits.require_at_most("depth / spacing", deep, _DEEPEST, "use a Wall, which is as good")
    limits.require_at_most(
        "height / spacing",
        round(geometry.height / sites.lattice.spacing, 9),
        limits.HEIGHT_IN_SPACINGS,
        "lower height or widen the spacing",
    )


def _without_stencil(lattice: Lattice, summand: Summand, spectrum: ChainTail | None) -> LatticeSum:
    return LatticeSum(lattice, np.zeros((1, 2), int), np.zeros((1, summand.components)), spectrum)
