"""What every theory can say about the waves of one carpet."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ciliasym._base.arrays import Booleans, Complexes, Integers, Reals
from ciliasym._model.stroke.functions import OfAngle

ROUGH_TOLERANCE = 1e-5  # of `rate_scale`


class ZoneMap(NamedTuple):
    """ω of each of `lattice.wavevectors(shape)`, and its largest Re σ over that grid's q ≠ 0."""

    omega: Reals
    growth: Reals
    converged: Booleans
    clearance: Reals | None = None  # where cilia may meet


class Means(NamedTuple):
    """The means over a beat of an observable's components and, last, of the pace."""

    values: Reals
    errors: Reals


class TimeAverage(NamedTuple):
    """The mean of an observable over a period of each wave, and a way to judge its error.

    `reference()` gives the indices of some of the waves, and the `Means` that theory "averaged"
    finds for them, with their errors. It is a function because that can cost more than `values`
    did, or fail. It is None where `values` are right to the theory's tolerance.
    """

    values: Reals
    reference: Callable[[], tuple[Integers, Means]] | None = None


class Waves(Protocol):
    """The travelling waves of one carpet under one theory."""

    @property
    def tolerance(self) -> float:
        """The numerical error allowed in ω and σ."""

    @property
    def search_points(self) -> int:
        """How many q along each side of the zone a search can afford to start from."""

    @property
    def rough(self) -> "Waves":
        """The same theory, quick enough to search all q with: coarser if need be."""

    def frequency(self, k: Reals) -> Reals:
        """ω at wavevectors (N, 2)."""

    def exponent(self, k: Reals, q: Reals) -> Complexes:
        """σ for pairs of wavevectors, each (N, 2)."""

    def growth_rate(self, k: Reals, q: Reals) -> Reals:
        """The larger of Re σ at q and at −q. They differ only where branches of "exact" meet."""

    def array_growth(self, k: Reals, shape: tuple[int, int]) -> float:
        """The largest Re σ of one wave over the q ≠ 0 of a periodic array."""

    def zone_map(self, shape: tuple[int, int]) -> ZoneMap:
        """The frequency and the growth of every wave of a periodic array."""


class LoneWaves(Waves, Protocol):
    """Those of cilia that push as they would alone, so that a force follows from one angle."""

    def time_average(self, observable: OfAngle, k: Reals) -> TimeAverage:
        """The mean of `observable` over a period of each wave (N, 2)."""
